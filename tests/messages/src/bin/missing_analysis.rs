// implement `Analysis` for it, which needs only `apply_block`
use semipath::prelude::*;

struct Held;

impl Lattice for Held {
    type Block = u32;
    type Fact = bool;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> bool {
        false
    }
    fn boundary(&self) -> bool {
        false
    }
    fn join(&self, fact: &mut bool, other: &bool) {
        *fact |= other;
    }
}

fn main() {
    let flow = ControlFlow::new(EdgeList::new(2, &[(0u32, 1)]), 0).unwrap();
    flow.analyse(&Held).unwrap();
}
