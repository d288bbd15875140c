// derive(
use semipath::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Label(u32);

fn main() {
    EdgeList::with_ids(2, Label, &[(Label(0), Label(1))]);
}
