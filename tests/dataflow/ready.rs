//! The ready analyses on random programs, against their definitions and against real runs.

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::Rng;
use semipath::algebras::{Changes, Distance};
use semipath::dataflow::{self, Access, Computation, Constants, ControlFlow, CounterRanges};
use semipath::graph::{Edge, EdgeList};
use semipath_testkit::{cases, graphs, oracle, rng};

const VARIABLES: usize = 3;

/// `target = operands[0] + operands[1] + constant`.
#[derive(Clone, Copy, Debug)]
struct Assign {
    target: usize,
    operands: Operands,
    constant: i64,
}

type Operands = [Option<usize>; 2];

struct Program {
    edges: Vec<(u32, u32)>,
    code: Vec<Vec<Assign>>,
}

impl Program {
    fn new((count, edges): graphs::Shape, seed: u64) -> Self {
        let mut rng = rng(seed);
        let assign = |rng: &mut rand::rngs::SmallRng| Assign {
            target: rng.random_range(0..VARIABLES),
            operands: [(); 2].map(|()| {
                Some(rng.random_range(0..2 * VARIABLES)).filter(|&operand| operand < VARIABLES)
            }),
            constant: rng.random_range(-1..=1),
        };
        Self {
            edges,
            code: (0..count)
                .map(|_| (0..rng.random_range(0..4)).map(|_| assign(&mut rng)).collect())
                .collect(),
        }
    }

    fn flow(&self) -> ControlFlow<u32> {
        ControlFlow::new(EdgeList::new(self.code.len(), &self.edges), 0).unwrap()
    }

    fn code(&self, block: u32) -> impl DoubleEndedIterator<Item = Assign> {
        self.code[block as usize].iter().copied()
    }

    fn exits(&self, block: u32) -> impl Iterator<Item = (usize, u32)> {
        self.edges
            .iter()
            .enumerate()
            .filter(move |(_, edge)| edge.0 == block)
            .map(|(index, edge)| (index, edge.1))
    }

    /// An edge with an odd index is taken only while variable 0 is even.
    fn allows(edge: usize, first_variable: i64) -> bool {
        edge.is_multiple_of(2) || first_variable % 2 == 0
    }

    /// Every `(block, state)` at the entry of a block, on the paths from `start`.
    fn states<S: Ord + Copy>(
        &self,
        start: (u32, S),
        step: impl Fn(S, (u32, usize), Assign) -> S,
    ) -> BTreeSet<(u32, S)> {
        let (mut seen, mut open) = (BTreeSet::from([start]), vec![start]);
        while let Some((block, state)) = open.pop() {
            let after = self
                .code(block)
                .enumerate()
                .fold(state, |state, (place, assign)| step(state, (block, place), assign));
            open.extend(
                self.exits(block).map(|(_, next)| (next, after)).filter(|&item| seen.insert(item)),
            );
        }
        seen
    }

    /// What the paths from `start` do first: `Some(true)` if `is_use`, `Some(false)` if `is_end`, or
    /// `None` if they leave the function without either.
    fn futures(
        &self,
        start: u32,
        is_use: impl Fn(Assign) -> bool,
        is_end: impl Fn(Assign) -> bool,
    ) -> BTreeSet<Option<bool>> {
        let step = |state: Option<bool>, assign| {
            state.or((is_use(assign) || is_end(assign)).then(|| is_use(assign)))
        };
        let after = self
            .states((start, None), |state, _, assign| step(state, assign))
            .into_iter()
            .map(|(block, state)| (block, self.code(block).fold(state, step)));
        after
            .filter(|&(block, state)| state.is_some() || self.exits(block).next().is_none())
            .map(|(_, state)| state)
            .collect()
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_four_set_analyses_follow_their_definitions(shape in graphs::nonempty_graph(7), seed: u64) {
        let program = Program::new(shape, seed);
        let flow = program.flow();
        let live = dataflow::liveness(&flow, |block| program.code(block).flat_map(|assign| assign.operands.into_iter().flatten().map(Access::Read).chain([Access::Write(assign.target)])))?;
        let reaching = dataflow::reaching_definitions(&flow, |block| program.code(block).enumerate().map(move |(place, assign)| ((block, place), assign.target)))?;
        let computations = |block| program.code(block).flat_map(|assign| [Computation::Evaluate(assign.operands), Computation::Write(assign.target)]);
        let available = dataflow::available_expressions(&flow, computations, |operands: Operands| operands.into_iter().flatten())?;
        let busy = dataflow::very_busy_expressions(&flow, computations, |operands: Operands| operands.into_iter().flatten())?;

        for block in 0..program.code.len() as u32 {
            let mut definitions = BTreeSet::new();
            for variable in 0..VARIABLES {
                let futures = program.futures(block, |assign| assign.operands.contains(&Some(variable)), |assign| assign.target == variable);
                prop_assert_eq!(live.entry_has(block, variable)?, futures.contains(&Some(true)));
                let last_sites = program.states((0, None), |last, site, assign| if assign.target == variable { Some(site) } else { last });
                definitions.extend(last_sites.into_iter().filter(|state| state.0 == block).filter_map(|(_, site)| Some((site?, variable))));
            }
            prop_assert_eq!(reaching.entry(block)?.collect::<BTreeSet<_>>(), definitions);
            for expression in program.code.iter().flatten().map(|assign| assign.operands) {
                let spoils = |assign: Assign| expression.contains(&Some(assign.target));
                let pasts = program.states((0, false), |is_fresh, _, assign| (is_fresh || assign.operands == expression) && !spoils(assign));
                prop_assert_eq!(available.entry_has(block, expression)?, !pasts.contains(&(block, false)));
                let futures = program.futures(block, |assign| assign.operands == expression, spoils);
                prop_assert_eq!(busy.entry_has(block, expression)?, futures.iter().all(|&future| future == Some(true)));
            }
        }
    }

    #[test]
    fn constants_and_counter_ranges_hold_on_real_runs(shape in graphs::nonempty_graph(8), seed: u64) {
        let program = Program::new(shape, seed);
        let flow = program.flow();
        let evaluate = |assign: Assign, value: &dyn Fn(usize) -> Option<i64>| assign.operands.into_iter().flatten().try_fold(assign.constant, |sum, operand| Some(sum.wrapping_add(value(operand)?)));
        let run_block = |block, known: &mut Constants<usize, i64>| program.code(block).for_each(|assign| known.set(assign.target, evaluate(assign, &|variable| known.get(variable))));
        let constants = dataflow::constant_propagation(&flow, run_block, |edge: Edge<u32>, known| known.get(0).is_none_or(|value| Program::allows(edge.index, value)))?;
        let changes = |block| program.code(block).fold(Changes::default(), |changes, assign| changes.then(&Changes::by(assign.target, assign.constant)));
        let ranges = flow.analyse(&CounterRanges::new(changes))?;

        let mut rng = rng(seed);
        for _ in 0..10 {
            let (mut block, mut values, mut counters) = (0, [(); VARIABLES].map(|()| rng.random_range(0..9)), [0i128; VARIABLES]);
            for _ in 0..40 {
                prop_assert!(constants.entry[block].as_ref().unwrap().iter().all(|(&variable, &value)| values[variable] == value));
                for (counter, &change) in counters.iter().enumerate() {
                    let range = ranges.entry[block].as_ref().unwrap().of(&counter);
                    prop_assert!(range.least.is_none_or(|least| least <= change) && range.most.is_none_or(|most| change <= most));
                }
                for assign in program.code(block) {
                    values[assign.target] = evaluate(assign, &|variable| Some(values[variable])).unwrap();
                    counters[assign.target] += i128::from(assign.constant);
                }
                let exits: Vec<_> = program.exits(block).filter(|exit| Program::allows(exit.0, values[0])).collect();
                let Some(exit) = exits.get(rng.random_range(0..exits.len().max(1))) else { break };
                block = exit.1;
            }
        }

        // The ranges are also tight.
        let lengths: Vec<_> = program.edges.iter().map(|&(from, to)| (from, to, changes(from).of(&0).least.unwrap() as i64)).collect();
        for (ranges, least) in ranges.entry.values().zip(oracle::distances(program.code.len(), &lengths, 0)) {
            prop_assert_eq!(ranges.as_ref().map(|ranges| ranges.of(&0).least), (least != Distance::Unreachable).then_some(least.finite().map(i128::from)));
        }
    }
}

#[test]
fn a_constant_survives_a_loop_and_a_branch_that_is_never_taken() {
    let flow =
        ControlFlow::new(EdgeList::new(4, &[(0, 1), (1, 2), (2, 1), (1, 1), (1, 3)]), 0).unwrap();
    let run_block = |block, known: &mut Constants<char, i32>| match block {
        0 => known.set('x', Some(7)),
        2 => known.set('x', Some(8)),
        _ => {}
    };
    let constants = dataflow::constant_propagation(&flow, run_block, |edge, known| {
        edge.to != 2 || known.get('x') != Some(7)
    })
    .unwrap();
    assert_eq!(
        (&constants.entry[2], constants.exit[3].as_ref().unwrap().get('x')),
        (&None, Some(7))
    );
}
