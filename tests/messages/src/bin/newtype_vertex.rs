// pass `EdgeList::with_ids(vertex_count, Block, &edges)`
use semipath::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Label(u32);

fn main() {
    ControlFlow::new(EdgeList::new(2, &[(Label(0), Label(1))]), Label(0)).unwrap();
}
