//! Affine relations across recursive calls, which needs the caller's locals to be merged with the callee's summary:
//!
//! ```text
//! main() { n = input(); calls = 0; r = f(n); print(r) }
//! f(n)   { if … { return n } else { calls += 1; r = f(n - 1); return r + 3 } }
//! ```
//!
//! However deep it goes, `r = n + 2*calls` in `main`.

use semipath::affine::{Linear, Space, Transformer, Transformers};
use semipath::algebras::{ClosedSemiring, Direction, Laws, Semiring, Undefined, WithoutZero};
use semipath::calls::{Call, Exit, Interprocedural, Program, Role};
use semipath::dataflow::{Composable, Lattice};
use semipath::graph::EdgeList;

/// Every function has the locals `N` and `R`, and returns `R`.
const N: u32 = 0;
const R: u32 = 1;
const CALLS: u32 = 2;

struct Relations;

impl WithoutZero for Relations {
    type Value = Transformer;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> Transformer {
        Transformer::identity()
    }
    fn add(&self, a: &Transformer, b: &Transformer) -> Transformer {
        Transformers.add(a, b)
    }
    fn mul(&self, a: &Transformer, b: &Transformer) -> Transformer {
        a.then(b)
    }
    fn star(&self, a: &Transformer) -> Result<Transformer, Undefined> {
        Transformers.star(a)
    }
}

impl Lattice for Relations {
    type Block = u32;
    type Fact = Space;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Space {
        Space::default()
    }
    fn boundary(&self) -> Space {
        Space::any(3)
    }
    fn join(&self, space: &mut Space, other: &Space) {
        space.join(other);
    }
}

// main: 0 reads and calls, 1 prints.    f: 2 tests, 3 returns n, 4 counts and calls, 5 returns r + 3.
impl Composable for Relations {
    fn block(&self, block: u32) -> Transformer {
        let [n, r, calls] = [N, R, CALLS].map(Linear::variable);
        match block {
            0 => Transformer::assign([(N, None), (CALLS, Some(0.into()))]),
            3 => Transformer::assign([(R, Some(n))]),
            4 => Transformer::assign([(CALLS, Some(calls + 1))]),
            5 => Transformer::assign([(R, Some(r + 3))]),
            _ => Transformer::identity(),
        }
    }

    fn apply(&self, transformer: &Transformer, space: &mut Space) {
        transformer.apply(space);
    }
}

impl Interprocedural for Relations {
    /// The parameter gets the argument, and the callee's other local is unknown.
    fn call(&self, call: Call<u32>) -> Option<Transformer> {
        let argument = Linear::variable(N) - i64::from(call.site == 4);
        Some(Transformer::assign([(N, Some(argument)), (R, None)]))
    }

    /// The result and the global come from the callee. The caller's `n` is as it was, and stays related to them.
    fn merge(&self, _: Call<u32>, _: Exit, through: &Transformer) -> Option<Transformer> {
        Some(through.restoring(|variable| variable == N))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let jumps = EdgeList::new(6, &[(0, 1), (2, 3), (2, 4), (4, 5)]);
    let program = Program::new(jumps, [0], |block| match block {
        0 | 4 => Role::calling([2]),
        1 | 3 | 5 => Role::Exit(Exit::Return),
        _ => Role::Plain,
    })?;
    let printed = program.analyse(Relations).entry(1)?.ok_or("nothing is printed")?;

    let [n, r, calls] = [N, R, CALLS].map(Linear::variable);
    let difference = printed.value_of(&(&r - n - calls * 2));
    println!("r - n - 2*calls = {difference:?}, and r = {:?}", printed.value_of(&r));
    assert_eq!((difference, printed.value_of(&r)), (Some(0), None));
    Ok(())
}

#[test]
fn the_example_holds() {
    main().unwrap();
}
