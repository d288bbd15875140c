//! Every shipped algebra obeys its laws, and the checker names the law that a broken one breaks.

use std::fmt::Debug;
use std::sync::Mutex;

use num_bigint::BigUint;
use num_rational::BigRational;
use proptest::prelude::*;
use semipath_algebras::check::LawChecker;
use semipath_algebras::*;

#[track_caller]
fn assert_lawful<A: ClosedSemiring<Value: Debug + PartialEq + 'static>>(
    algebra: A,
    values: impl Strategy<Value = A::Value> + 'static,
) {
    assert_eq!(LawChecker::new(algebra, values).check(), Ok(()));
}

fn distances() -> impl Strategy<Value = Distance<i32>> + Clone {
    prop_oneof![9 => (-4..12).prop_map(Distance::Finite), 1 => Just(Distance::Unbounded), 1 => Just(Distance::Unreachable)]
}

fn rationals() -> impl Strategy<Value = BigRational> + Clone {
    (-6..6, 1..5).prop_map(|(top, bottom): (i32, i32)| BigRational::new(top.into(), bottom.into()))
}

fn transfers() -> impl Strategy<Value = Option<Transfer>> + Clone {
    let set = || {
        prop::collection::vec(prop_oneof![0..3usize, Just(200)], 0..4).prop_map(BitSet::from_iter)
    };
    (set(), set()).prop_map(|(generated, killed)| Some(Transfer::new(generated, killed)))
}

fn matrices<T: Debug + Clone>(cells: impl Strategy<Value = T>) -> impl Strategy<Value = Matrix<T>> {
    prop::collection::vec(cells, 9)
        .prop_map(|cells| Matrix::from_fn(3, |row, column| cells[3 * row + column].clone()))
}

#[test]
fn best_path_algebras() {
    assert_lawful(Boolean, any::<bool>());
    assert_lawful(MinPlus::new(), distances());
    assert_lawful(MaxPlus::new(), distances());
    assert_lawful(
        MinPlus::new(),
        (-8..8).prop_map(|quarters| Distance::Finite(f64::from(quarters) / 4.0)),
    );
    assert_lawful(MinPlus::new(), any::<u8>().prop_map(Distance::Finite));
    assert_lawful(Widest::new(), (0..9).prop_map(Width::Finite));
    assert_lawful(Reliability, (0..=8).prop_map(|eighths| f64::from(eighths) / 8.0));
}

#[test]
fn sums_and_fronts() {
    let close = |a: &f64, b: &f64| a == b || (a - b).abs() < 1e-7 * (1.0 + a.abs());
    assert_eq!(LawChecker::with_equality(Series, 0.0..1.5, close).check(), Ok(()));
    let logarithms = prop_oneof![4 => -1.0..6.0, 1 => 700.0..5000.0, 1 => Just(f64::INFINITY)];
    assert_eq!(LawChecker::with_equality(Log, logarithms, close).check(), Ok(()));
    assert_lawful(Expectation(Field::new()), (rationals(), rationals()));
    let fronts = Pareto::<u32, 3>::new(1000);
    let points = prop::collection::vec([0..6u32, 0..6, 0..6], 0..5);
    let front = move |points: Vec<_>| {
        points.into_iter().fold(fronts.zero(), |sum, it: [u32; 3]| fronts.add(&sum, &it.into()))
    };
    assert_lawful(fronts, points.prop_map(front));
}

#[test]
fn numeric_algebras() {
    assert_lawful(
        Counts::new(),
        prop_oneof![
            any::<u8>().prop_map(Count::Finite),
            Just(Count::Overflow),
            Just(Count::Infinite)
        ],
    );
    assert_lawful(
        Counts::new(),
        any::<u64>().prop_map(|count| Count::Finite(BigUint::from(count))),
    );
    assert_eq!(
        LawChecker::new(Field::new(), rationals()).inverses(|x| -x, BigRational::recip).check(),
        Ok(())
    );
    let close = |a: &f64, b: &f64| (a - b).abs() < 1e-9;
    assert_eq!(
        LawChecker::with_equality(Reals::new(), -0.9..0.9, close)
            .inverses(|x| -x, |x| 1.0 / x)
            .check(),
        Ok(())
    );
}

#[test]
fn dataflow_algebras() {
    let change = || (0..2u8, -3..4i64).prop_map(|(counter, amount)| Changes::by(counter, amount));
    let changes = [change(), change(), change()]
        .prop_map(|[a, b, c]| Some(Counters::new().add(&a, &b.then(&c))));
    assert_lawful(AdjoinZero(Counters::new()), changes);
    for meet in [Meet::Union, Meet::Intersection] {
        assert_eq!(LawChecker::new(GenKill(meet), transfers()).bounded(1).check(), Ok(()));
    }
}

#[test]
fn combinators() {
    assert_lawful(Product(MinPlus::new(), Boolean), (distances(), any::<bool>()));
    assert_lawful(Opposite(GenKill(Meet::Union)), transfers());
    assert_lawful(Matrices::new(MinPlus::new(), 3), matrices(distances()));
    assert_eq!(
        LawChecker::new(Matrices::new(Field::new(), 3), matrices(rationals())).cases(32).check(),
        Ok(())
    );
    assert_lawful(
        Witnessed::new(MinPlus::new()),
        (distances(), any::<char>()).prop_map(|(length, label)| Witness::edge(length, label)),
    );
    assert_lawful(AdjoinZero(Doctored::<0>), (0..9u8).prop_map(Some));

    let relations = Bounded::new(Matrices::new(Boolean, 3), 2);
    assert_eq!(
        LawChecker::new(relations, matrices(prop::bool::weighted(0.3))).bounded(2).check(),
        Ok(())
    );
    let three_best = KBest::new(MinPlus::new(), 3);
    let lists = |least| {
        prop::collection::vec(least..9, 0..=3).prop_map(move |lengths: Vec<i32>| {
            three_best.add(&vec![], &lengths.into_iter().map(Distance::Finite).collect())
        })
    };
    assert_lawful(three_best, lists(-2));
    assert_eq!(LawChecker::new(Bounded::new(three_best, 2), lists(0)).bounded(2).check(), Ok(()));
}

/// Expressions over two symbols, as programs for a stack machine.
fn expressions<A: ClosedSemiring<Value: Debug>>(
    algebra: &'static A,
    symbols: [A::Value; 2],
) -> impl Strategy<Value = A::Value> {
    prop::collection::vec((0..4, 0..9usize, 0..9usize), 0..6).prop_map(move |program| {
        let mut values = [vec![algebra.one()], symbols.to_vec()].concat();
        for (operation, a, b) in program {
            let (a, b) = (&values[a % values.len()], &values[b % values.len()]);
            values.push(match operation {
                0 => algebra.add(a, b),
                1 => algebra.star(a).unwrap(),
                _ => algebra.mul(a, b),
            });
        }
        values.pop().unwrap()
    })
}

#[test]
fn regexes_obey_the_laws_of_languages() {
    let algebra: &Regexes = Box::leak(Box::default());
    let words: Vec<String> = (1..128u32)
        .map(|code| (0..code.ilog2()).map(|bit| ['a', '*'][(code >> bit & 1) as usize]).collect())
        .collect();
    let cache = Mutex::new(std::collections::HashMap::new());
    let language = |regex: &Regex| -> Vec<bool> {
        let matches = || {
            let pattern =
                regex::Regex::new(&format!("^{}$", algebra.text(*regex, 1 << 20).unwrap()))
                    .unwrap();
            words.iter().map(|word| pattern.is_match(word)).collect::<Vec<_>>()
        };
        cache.lock().unwrap().entry(*regex).or_insert_with(matches).clone()
    };
    let values = expressions(algebra, ["a", "*"].map(|word| algebra.word(word)));
    assert_eq!(
        LawChecker::with_equality(algebra, values, |a, b| language(a) == language(b))
            .cases(150)
            .check(),
        Ok(())
    );
}

#[test]
fn path_expressions_obey_the_laws_under_evaluation() {
    let algebra: &PathExpressions = Box::leak(Box::default());
    let meaning = Matrices::new(Counts::<u64>::new(), 3);
    let weight = |symbol: usize| {
        Matrix::from_fn(3, |row, column| {
            Count::Finite(if row < column { (2 + symbol * (row + 2 * column)) as u64 } else { 0 })
        })
    };
    let equal = |a: &Expression, b: &Expression| {
        algebra.evaluate(&[*a], meaning, weight) == algebra.evaluate(&[*b], meaning, weight)
    };
    let values = expressions(algebra, [0, 1].map(|number| algebra.symbol(number)));
    assert_eq!(LawChecker::with_equality(algebra, values, equal).cases(64).check(), Ok(()));
}

/// The most that a sum of small numbers can reach, capped at 255, with fault number `FAULT`.
struct Doctored<const FAULT: u8>;

impl<const FAULT: u8> WithoutZero for Doctored<FAULT> {
    type Value = u8;
    const LAWS: Laws =
        if FAULT == 1 { Laws::ABSORPTIVE } else { Laws::SELECTIVE.and(Laws::COMMUTATIVE) };

    fn one(&self) -> u8 {
        u8::from(FAULT == 2)
    }
    fn add(&self, a: &u8, b: &u8) -> u8 {
        match FAULT {
            3 => a.midpoint(*b),
            4 => *a,
            5 => a.saturating_add(*b),
            _ => *a.max(b),
        }
    }
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        match FAULT {
            6 => a.abs_diff(*b),
            7 => a ^ b,
            _ => a.saturating_add(*b),
        }
    }
    fn star(&self, a: &u8) -> Result<u8, Undefined> {
        Ok(match FAULT {
            8 => *a,
            9 => u8::MAX,
            _ if *a == 0 => 0,
            _ => u8::MAX,
        })
    }
}

fn violation<const FAULT: u8>() -> check::Violation {
    LawChecker::new(AdjoinZero(Doctored::<FAULT>), (0..9u8).prop_map(Some)).check().unwrap_err()
}

#[test]
fn a_broken_algebra_has_its_law_named() {
    let violations = [
        violation::<1>,
        violation::<2>,
        violation::<3>,
        violation::<4>,
        violation::<5>,
        violation::<6>,
        violation::<7>,
        violation::<8>,
        violation::<9>,
    ];
    assert_eq!(
        violations.map(|violation| violation().law),
        ["absorptive", "A7", "A1", "A2", "A3", "A5", "A8", "A10", "A11"]
    );
    assert_eq!(
        violation::<8>().to_string(),
        "law A10 fails: xⁱ ≤ x* for every i, but not for x = Some(1)"
    );
}

#[test]
fn wrong_claims_of_section_7_are_named() {
    let relations = Matrices::new(Boolean, 3);
    assert_eq!(
        LawChecker::new(relations, matrices(prop::bool::weighted(0.3)))
            .bounded(1)
            .check()
            .unwrap_err()
            .law,
        "AB"
    );
    assert_eq!(
        LawChecker::new(Field::new(), rationals())
            .inverses(Clone::clone, BigRational::recip)
            .check()
            .unwrap_err()
            .law,
        "A3I"
    );
    assert_eq!(
        LawChecker::new(Field::new(), rationals())
            .inverses(|x| -x, Clone::clone)
            .check()
            .unwrap_err()
            .law,
        "A10I"
    );
}

/// Monotone functions on the subsets of two things, as tables.
struct MonotoneFunctions;

impl WithoutZero for MonotoneFunctions {
    type Value = [usize; 4];
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> [usize; 4] {
        [0, 1, 2, 3]
    }
    fn add(&self, f: &[usize; 4], g: &[usize; 4]) -> [usize; 4] {
        self.one().map(|set| f[set] | g[set])
    }
    fn mul(&self, f: &[usize; 4], g: &[usize; 4]) -> [usize; 4] {
        f.map(|set| g[set])
    }
    fn star(&self, f: &[usize; 4]) -> Result<[usize; 4], Undefined> {
        let once = self.add(&self.one(), f);
        Ok(self.mul(&once, &once))
    }
}

#[test]
fn monotone_functions_obey_only_the_weak_axioms() {
    let functions = || {
        [0..4usize, 0..4, 0..4, 0..4]
            .prop_map(|[a, b, c, d]| Some([a & b & c & d, b & d, c & d, d]))
    };
    assert_eq!(
        LawChecker::new(AdjoinZero(MonotoneFunctions), functions()).check().unwrap_err().law,
        "A9D"
    );
    assert_eq!(
        LawChecker::new(AdjoinZero(MonotoneFunctions), functions()).monotone_only().check(),
        Ok(())
    );
}
