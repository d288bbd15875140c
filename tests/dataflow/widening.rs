//! Intervals cover every concrete run, and dead edges carry nothing.

use proptest::prelude::*;
use rand::Rng;
use rand::seq::IndexedRandom;
use semipath::Error;
use semipath::algebras::Direction;
use semipath::dataflow::Comparison::{self, *};
use semipath::dataflow::{self, Analysis, Bounds, ControlFlow, Intervals, Lattice, Widening};
use semipath::graph::{Edge, EdgeList, EdgeMap};
use semipath_testkit::{cases, rng};

/// `target = left operator right`. Variable 3 stands for `constant`.
#[derive(Clone, Copy, Debug)]
struct Instruction {
    target: usize,
    operator: u8,
    operands: [usize; 2],
    constant: i64,
}

impl Instruction {
    fn random(rng: &mut impl Rng) -> Self {
        let constant = *[0, 1, 1, -1, 2, 10, -7, 100, i64::MAX, i64::MIN].choose(rng).unwrap();
        let operands = [rng.random_range(0..4), rng.random_range(1..6).min(3)];
        Self {
            target: rng.random_range(0..3),
            operator: rng.random_range(0..6),
            operands,
            constant,
        }
    }

    fn run(self, values: &mut [i64; 3]) {
        let [a, b] = self.operands.map(|it| values.get(it).copied().unwrap_or(self.constant));
        values[self.target] =
            [a.wrapping_add(b), a.wrapping_sub(b), a.wrapping_mul(b), a.wrapping_neg(), b, b]
                [usize::from(self.operator)];
    }

    fn interpret(self, known: &mut Intervals<usize>) {
        let [a, b] =
            self.operands.map(|it| if it < 3 { known.get(it) } else { self.constant.into() });
        known.set(self.target, [a + b, a - b, a * b, -a, b, b][usize::from(self.operator)]);
    }

    /// As a test of `target` against the second operand.
    fn comparison(self) -> Comparison {
        [Less, AtMost, Equal, NotEqual, AtLeast, Greater][usize::from(self.operator)]
    }

    fn holds(self, values: &[i64; 3]) -> bool {
        let (a, b) =
            (values[self.target], values.get(self.operands[1]).copied().unwrap_or(self.constant));
        [a < b, a <= b, a == b, a != b, a >= b, a > b][usize::from(self.operator)]
    }
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn intervals_cover_concrete_runs(count in 1..9u32, seed: u64) {
        let mut rng = rng(seed);
        // Two instructions and a test.
        let code: Vec<[Instruction; 3]> = (0..count).map(|_| [(); 3].map(|()| Instruction::random(&mut rng))).collect();
        let edges: Vec<_> = (0..2 * count).map(|it| (it / 2, rng.random_range(0..count))).collect();
        let ranges = dataflow::intervals(
            &ControlFlow::new(EdgeList::new(count as usize, &edges), 0).unwrap(),
            |block, known| code[block as usize][..2].iter().for_each(|it| it.interpret(known)),
            |edge, known| {
                let test = code[edge.from as usize][2];
                let comparison = if edge.index % 2 == 1 { test.comparison() } else { test.comparison().negated() };
                match test.operands[1] {
                    3 => known.assume(test.target, comparison, test.constant),
                    other => known.assume_between(test.target, comparison, other),
                }
            },
        ).unwrap();
        let mut cursor = ranges.cursor(|_| 0..2, |block, index: usize, known| known.iter_mut().for_each(|it| code[block as usize][index].interpret(it)));
        for _ in 0..8 {
            let (mut block, mut values) = (0, [(); 3].map(|()| rng.random::<i64>() >> rng.random_range(40..64)));
            for _ in 0..150 {
                for (index, instruction) in code[block as usize][..2].iter().enumerate() {
                    let known = cursor.before(block, index).unwrap().as_ref();
                    prop_assert!(known.is_some_and(|known| (0..3).all(|it| known.get(it).contains(values[it]))));
                    instruction.run(&mut values);
                }
                block = edges[2 * block as usize + usize::from(code[block as usize][2].holds(&values))].1;
            }
        }
    }
}

#[test]
fn nested_counters_get_their_exact_ranges() {
    // 0: i = 0   1: while (i < 100)   2: j = 0   3: while (j < i)   4: j += 1   5: i += 1   6: return
    let edges = [
        (0, 1, None),
        (1, 2, Some(Less)),
        (2, 3, None),
        (3, 4, Some(Less)),
        (4, 3, None),
        (3, 5, Some(AtLeast)),
        (5, 1, None),
        (1, 6, Some(AtLeast)),
    ];
    let graph = EdgeList::new(7, &edges);
    let tests = EdgeMap::new(graph, |edge| edge.weight);
    let ranges = dataflow::intervals(
        &ControlFlow::new(graph, 0).unwrap(),
        |block, known| match block {
            0 => known.set('i', 0),
            2 => known.set('j', 0),
            4 => known.set('j', known.get('j') + 1.into()),
            5 => known.set('i', known.get('i') + 1.into()),
            _ => {}
        },
        |edge, known| {
            tests[edge].is_none_or(|test| {
                if edge.from == 1 {
                    known.assume('i', test, 100)
                } else {
                    known.assume_between('j', test, 'i')
                }
            })
        },
    )
    .unwrap();
    let at = |block, variable| ranges.entry[block].as_ref().map(|known| known.get(variable));
    assert_eq!(
        [at(6, 'i'), at(2, 'i'), at(4, 'j')],
        [Bounds::new(100, 100), Bounds::new(0, 99), Bounds::new(0, 98)]
    );
}

/// Counts the blocks that have run, and takes no edge into block 2. Its widening does not jump.
struct Counting;

impl Lattice for Counting {
    type Block = u32;
    type Fact = u64;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> u64 {
        0
    }
    fn boundary(&self) -> u64 {
        0
    }
    fn join(&self, fact: &mut u64, other: &u64) {
        *fact = (*fact).max(*other);
    }
}

impl Analysis for Counting {
    fn apply_block(&self, _: u32, fact: &mut u64) {
        *fact += 1;
    }
    fn takes_edge(&self, edge: Edge<u32>, _: &u64) -> bool {
        edge.to != 2
    }
}

impl Widening for Counting {
    fn widen(&self, _: u32, fact: &mut u64, grown: &u64) {
        *fact = *grown;
    }
}

#[test]
fn a_dead_edge_carries_nothing() {
    let flow = ControlFlow::new(EdgeList::new(3, &[(0, 1), (0, 2), (2, 2), (2, 1)]), 0).unwrap();
    for solution in
        [flow.analyse(&Counting), flow.analyse_with_widening(&Counting)].map(Result::unwrap)
    {
        assert_eq!(
            (solution.entry[1], solution.exit[2], solution.reached[1], solution.reached[2]),
            (1, 0, true, false)
        );
    }
}

#[test]
fn an_analysis_that_does_not_settle_names_its_loop() {
    let flow = ControlFlow::new(EdgeList::new(4, &[(0, 3), (3, 1), (1, 3)]), 0).unwrap();
    assert_eq!(flow.analyse_with_widening(&Counting).err(), Some(Error::NoConvergence(3)));
}
