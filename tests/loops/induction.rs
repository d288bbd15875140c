//! Induction variables and trip counts, against runs of the code.

use rand::Rng;
use semipath::Error;
use semipath::affine::{self, Condition, Induction, Linear, Transformer, TripCount};
use semipath::dataflow::Comparison::{self, AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use semipath::graph::{Edge, EdgeList};
use semipath_testkit::karr::Statement;
use semipath_testkit::{cfg, graphs, on_small_stack, rng};

use crate::functions::Function;

const COMPARISONS: [Comparison; 6] = [Less, AtMost, Equal, NotEqual, AtLeast, Greater];
const BITS: u32 = 4;

#[derive(Clone, Debug)]
struct Test {
    left: Linear,
    comparison: Comparison,
    right: Linear,
    is_signed: bool,
}

fn value(expression: &Linear, state: &[i64]) -> i64 {
    let terms =
        expression.terms().map(|(variable, factor)| state[variable as usize].wrapping_mul(factor));
    terms.fold(expression.constant(), i64::wrapping_add)
}

impl Test {
    fn condition(&self) -> Condition {
        let new = if self.is_signed { Condition::signed } else { Condition::unsigned };
        new(self.left.clone(), self.comparison, self.right.clone(), BITS)
    }

    fn holds(&self, state: &[i64]) -> bool {
        let [left, right] = [&self.left, &self.right].map(|side| match value(side, state) & 15 {
            low @ 8.. if self.is_signed => low - 16,
            low => low,
        });
        match self.comparison {
            Less => left < right,
            AtMost => left <= right,
            Equal => left == right,
            NotEqual => left != right,
            AtLeast => left >= right,
            Greater => left > right,
        }
    }
}

/// `0: before;  1: while (!exit) { 2: body }  3: return`
fn while_loop(
    before: Transformer,
    exit: Condition,
    body: Transformer,
) -> Result<Induction<usize>, Error<usize>> {
    let blocks = [before, Transformer::identity(), body, Transformer::identity()];
    let graph = EdgeList::new(4, &[(0, 1), (1, 2), (2, 1), (1, 3)]);
    let condition = |edge: Edge<usize>| (edge.to == 3).then(|| exit.clone());
    Ok(affine::induction(graph, 0, |it| blocks[it].clone(), |_| None, condition)?.remove(0))
}

#[test]
fn every_counted_loop_of_four_bits_is_right_and_those_that_do_not_wrap_are_found() {
    let i = Linear::variable(0);
    for code in 0..16 * 16 * 16 * 6 * 2 {
        let (start, step, limit) = (code & 15, (code >> 4 & 15) - 8, code >> 8 & 15);
        let (is_signed, comparison) = (code >> 12 & 1 == 1, COMPARISONS[code as usize >> 13]);
        let test = Test { left: i.clone(), comparison, right: limit.into(), is_signed };
        let [before, body] =
            [start.into(), &i + step].map(|it| Transformer::assign([(0, Some(it))]));
        let found = while_loop(before, test.condition(), body).unwrap().trip_count;

        let rounds = (0..16).find(|round| test.holds(&[start + round * step]));
        let (range, first) = if is_signed { (-8..8, (start ^ 8) - 8) } else { (0..16, start) };
        let must_be_found =
            rounds.is_some_and(|it| comparison == Equal || range.contains(&(first + it * step)));
        match found {
            Some(TripCount::Exactly(found)) => {
                assert_eq!(Some(found as i64), rounds, "{test:?} {start} {step}")
            }
            Some(TripCount::AtMost(most)) => {
                assert!(!must_be_found && rounds.unwrap() <= most as i64)
            }
            _ => assert!(found.is_none() && !must_be_found, "{test:?} {start} {step}"),
        }
    }
}

const VARIABLES: u32 = 4;

/// Runs random code on `function`, and returns how many claims about steps and trip counts were put to the test.
fn check_runs(function: &Function, seed: u64) -> [usize; 2] {
    let mut rng = rng(seed);
    let mut code = Statement::for_blocks(function.blocks, VARIABLES, &mut rng);
    code.iter_mut().for_each(|block| block.truncate(1 + seed as usize % 2));
    let mut tests = Vec::new();
    for _ in 0..function.blocks {
        let [left, other] = [(); 2].map(|()| Linear::variable(rng.random_range(0..VARIABLES)));
        let right = if rng.random() { other } else { rng.random_range(-8..8).into() };
        tests.push(Test {
            left,
            comparison: COMPARISONS[rng.random_range(0..6)],
            right,
            is_signed: rng.random(),
        });
    }
    // A block with two edges or more takes its first exactly when its test holds.
    let mut leaving = vec![Vec::new(); function.blocks];
    for (index, edge) in function.edges.iter().enumerate() {
        leaving[edge.0 as usize].push(index);
    }
    let condition = |edge: Edge<u32>| match (
        &leaving[edge.from as usize][..],
        tests[edge.from as usize].condition(),
    ) {
        (&[first, _, ..], condition) if first == edge.index => Some(condition),
        ([_, _], condition) => Some(condition.negated()),
        _ => None,
    };
    let block = |block: u32| Statement::transformer(&code[block as usize]);
    let found =
        affine::induction(function.graph(), function.entry, block, |_| None, condition).unwrap();
    let loops = function.loops();
    assert_eq!(found.len(), loops.len());

    let mut tested = [0; 2];
    for _ in 0..8 {
        let mut state: Vec<i64> = (0..VARIABLES).map(|_| rng.random()).collect();
        // For each loop, the state in which it was entered and the rounds since.
        let mut entered = vec![(state.clone(), 0); loops.len()];
        let mut block = function.entry as usize;
        for _ in 0..200 {
            for Statement { target, value } in &code[block] {
                state[*target as usize] =
                    value.as_ref().map_or(rng.random(), |(terms, constant)| {
                        terms.iter().fold(*constant, |sum, term| {
                            sum.wrapping_add(state[term.0 as usize].wrapping_mul(term.1))
                        })
                    });
            }
            let edge = match &leaving[block][..] {
                [] => break,
                [first, others @ ..] if others.is_empty() || tests[block].holds(&state) => *first,
                [_, others @ ..] => others[rng.random_range(0..others.len())],
            };
            let next = function.edges[edge].1;
            for ((header, body), (start, rounds)) in loops.iter().zip(&mut entered) {
                let claims = found.iter().find(|it| it.header == *header).unwrap();
                if next == *header && !body[block] {
                    (*start, *rounds) = (state.clone(), 0);
                } else if next == *header {
                    *rounds += 1;
                    for (variable, step) in &claims.steps {
                        let added =
                            state[*variable as usize].wrapping_sub(start[*variable as usize]);
                        assert_eq!(added, value(step, start).wrapping_mul(*rounds), "seed {seed}");
                        tested[0] += 1;
                    }
                }
                let (least, most) = match &claims.trip_count {
                    Some(TripCount::Symbolic { most, .. }) => (0, value(most, start) as u64 & 15),
                    _ => (claims.bound().least, claims.bound().most.unwrap_or(u64::MAX)),
                };
                assert!(*rounds as u64 <= most || !body[block], "seed {seed}");
                if body[block] && !body[next as usize] {
                    assert!(*rounds as u64 >= least, "seed {seed}");
                    tested[1] += usize::from(claims.trip_count.is_some());
                }
            }
            block = next as usize;
        }
    }
    tested
}

#[test]
fn every_claim_holds_in_runs_of_random_and_real_functions() {
    let real: Vec<_> = Function::real(cfg::samples()).filter(|it| it.blocks < 150).collect();
    let random = (0..4000).map(|seed| Function::random(6, seed));
    let mut tested = [0; 2];
    for (seed, function) in (0..).zip(random.chain(real.iter().cycle().take(200).cloned())) {
        let [steps, trips] = check_runs(&function, seed);
        tested = [tested[0] + steps, tested[1] + trips];
    }
    assert!(tested[0] > 10_000 && tested[1] > 500, "{tested:?}");
}

#[test]
fn limits_that_are_not_constant_give_a_formula_or_cancel() {
    let [i, n, stride] = [0, 1, 2].map(Linear::variable);
    let exit = Condition::unsigned(i.clone(), AtLeast, n.clone(), 64);
    let adding = |step: Linear| Transformer::assign([(0, Some(&i + step))]);

    let counted = while_loop(Transformer::identity(), exit.clone(), adding(1.into())).unwrap();
    assert_eq!(counted.trip_count, Some(TripCount::Symbolic { most: &n - &i, bits: 64 }));

    let strided = while_loop(Transformer::identity(), exit.clone(), adding(&stride * 2)).unwrap();
    assert_eq!((strided.steps, strided.trip_count), (vec![(0, stride * 2)], None));

    let loaded = Transformer::assign([(0, None)]).then(&Transformer::assign([(1, Some(&i + 64))]));
    assert_eq!(
        while_loop(loaded, exit, adding(8.into())).unwrap().trip_count,
        Some(TripCount::AtMost(8))
    );

    let known_stride =
        Transformer::assign([(0, Some(0.into())), (1, Some(8.into())), (2, Some(3.into()))]);
    let exit = Condition::unsigned(i.clone(), AtLeast, n.clone(), 64);
    let found = while_loop(known_stride, exit, adding(Linear::variable(2))).unwrap();
    assert_eq!(found.trip_count, Some(TripCount::Exactly(3)));

    let too_wide = Condition::signed(i.clone(), Less, n, 65);
    let refused = while_loop(Transformer::identity(), too_wide, adding(1.into()));
    assert!(matches!(refused, Err(Error::InvalidWeight { edge: Edge { index: 3, .. }, .. })));
}

#[test]
fn each_loop_of_a_deep_nest_is_counted() {
    on_small_stack(|| {
        let depth = 500;
        let (count, edges) = graphs::nested_loops(depth as usize);
        // The counter of a loop has the number of its header, and is set on the edges into that.
        let edge = |edge: Edge<u32>| {
            let value = if edge.from < edge.to { 0.into() } else { Linear::variable(edge.to) + 1 };
            (edge.to <= depth).then(|| Transformer::assign([(edge.to, Some(value))]))
        };
        let exit = |edge: Edge<u32>| {
            Some(Condition::signed(
                Linear::variable(edge.from),
                AtLeast,
                i64::from(edge.from).into(),
                32,
            ))
        };
        let loops = affine::induction(
            EdgeList::new(count, &edges),
            0,
            |_| Transformer::identity(),
            edge,
            exit,
        )
        .unwrap();
        assert_eq!(loops.len(), depth as usize);
        assert!(loops.iter().all(|it| it.trip_count == Some(TripCount::Exactly(it.header.into()))));
    });
}

#[test]
fn a_long_row_of_loops_takes_little_memory() {
    let count = 4000;
    let edges = Vec::from_iter((0..count).flat_map(|it| [(it, it), (it, it + 1)]));
    let counting = |block: u32| Transformer::assign([(block, Some(Linear::variable(block) + 1))]);
    let used = allocation_counter::measure(|| {
        let graph = EdgeList::new(count as usize + 1, &edges);
        let loops = affine::induction(graph, 0, counting, |_| None, |_| None).unwrap();
        assert!(loops.iter().all(|it| it.steps == [(it.header, 1.into())]));
    });
    assert!(used.bytes_max < 40 << 20, "{}", used.bytes_max);
}
