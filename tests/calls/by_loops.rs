//! Worst-case cost across calls, against that of each function with its callees' costs put in.

use rand::Rng;
use semipath::Error;
use semipath::algebras::{Laws, LoopAlgebra, Semiring, Undefined};
use semipath::calls::{Exit, Program, Role};
use semipath::graph::EdgeList;
use semipath::loops::{Bound, Costs};
use semipath_testkit::{graphs, rng};

/// The greatest cost, with a bound for each header.
struct Worst(Vec<u64>);

impl Semiring for Worst {
    type Value = Option<u64>;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Option<u64> {
        None
    }
    fn one(&self) -> Option<u64> {
        Some(0)
    }
    fn add(&self, a: &Option<u64>, b: &Option<u64>) -> Option<u64> {
        *a.max(b)
    }
    fn mul(&self, a: &Option<u64>, b: &Option<u64>) -> Option<u64> {
        Some((*a)? + (*b)?)
    }
}

impl LoopAlgebra<u32> for Worst {
    fn close(&self, header: u32, round: &Option<u64>) -> Result<Option<u64>, Undefined> {
        Ok(Some(round.unwrap_or(0) * self.0[header as usize]))
    }
}

const SIZE: u32 = 8;
const COUNT: u32 = 4;

#[test]
fn costs_are_those_of_each_function_in_turn_before_and_after_updates() {
    for seed in 0..200 {
        let mut rng = rng(seed);
        // The last block of each function returns, and the one before it is dead.
        let body = |seed| {
            [
                graphs::reducible(SIZE as usize - 2, seed).1,
                vec![(SIZE - 3, SIZE - 1), (SIZE - 2, 2)],
            ]
            .concat()
        };
        let bodies = Vec::from_iter((0..COUNT).map(|_| body(rng.random())));
        let shifted = |(function, body): (u32, &Vec<(u32, u32)>)| {
            Vec::from_iter(
                body.iter().map(|edge| (SIZE * function + edge.0, SIZE * function + edge.1)),
            )
        };
        let edges = Vec::from_iter((0..).zip(&bodies).flat_map(shifted));
        // The blocks that go nowhere abort, so they must not count.
        let callee = |block: u32| {
            Some(block / SIZE + block % 3)
                .filter(|&it| it > block / SIZE && it < COUNT && block % SIZE < 5)
        };
        let role = |block| match callee(block) {
            _ if block % SIZE == SIZE - 1 => Role::Exit(Exit::Return),
            Some(callee) => Role::calling([SIZE * callee]),
            None => Role::Plain,
        };
        let program =
            Program::new(EdgeList::new((SIZE * COUNT) as usize, &edges), [0], role).unwrap();

        let [mut costs, mut bounds] =
            [(); 2].map(|()| Vec::from_iter((0..SIZE * COUNT).map(|_| rng.random_range(0..4))));
        let mut ours =
            program.summarise_loops(Worst(bounds.clone()), |it| Some(costs[it as usize])).unwrap();
        for _ in 0..3 {
            let mut expected = [0; COUNT as usize];
            for function in (0..COUNT).rev() {
                let (first, body) = (SIZE * function, &bodies[function as usize]);
                let ends = (0..SIZE - 1).filter(|&block| body.iter().all(|edge| edge.0 != block));
                let body =
                    Vec::from_iter(body.iter().copied().chain(ends.map(|block| (block, block))));
                let cost = |block: u32| {
                    costs[(first + block) as usize]
                        + callee(first + block).map_or(0, |it| expected[it as usize])
                };
                let bound = |header: u32| Bound::at_most(bounds[(first + header) as usize]);
                let alone =
                    Costs::new(EdgeList::new(SIZE as usize, &body), 0, cost, bound).unwrap();
                expected[function as usize] = alone.worst().unwrap().finite().unwrap();
            }
            assert_eq!(ours.summary(0, Exit::Return), Ok(Some(expected[0])), "seed {seed}");

            let [block, header] = [(); 2].map(|()| rng.random_range(0..costs.len()));
            (costs[block], bounds[header]) = (rng.random_range(0..9), rng.random_range(0..9));
            ours.update_block(block as u32, Some(costs[block])).unwrap();
            ours.update_loop(header as u32, |it| it.0[header] = bounds[header]).unwrap();
        }
    }
}

#[test]
fn a_recursion_with_a_cost_spoils_only_its_callers() {
    // 0 calls f, and 2 calls g.    f: 4 may call itself at 5.    g: 7 is a loop.
    let jumps = EdgeList::new(9, &[(0, 1), (2, 3), (4, 5), (4, 6), (5, 6), (7, 7), (7, 8)]);
    let role = |block| match block {
        0 | 5 => Role::calling([4]),
        2 => Role::calling([7]),
        4 | 7 => Role::Plain,
        _ => Role::Exit(Exit::Return),
    };
    let program = Program::new(jumps, [0, 2], role).unwrap();
    let mut costs = program.summarise_loops(Worst(vec![10; 9]), |_| Some(1)).unwrap();
    assert_eq!(costs.summary(0, Exit::Return), Err(Error::NoConvergence(4)));
    assert_eq!(
        (costs.summary(2, Exit::Return), costs.summary(2, Exit::Throw)),
        (Ok(Some(14)), Ok(None))
    );
}
