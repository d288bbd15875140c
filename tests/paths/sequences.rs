//! Random sequences of public calls with awkward weights, each held against a fresh oracle.

use std::fmt::Debug;

use rand::Rng;
use rand::rngs::SmallRng;
use semipath::Planner;
use semipath::algebras::{Distance, Length, MinPlus, Overflow};
use semipath::graph::{Edge, EdgeList};
use semipath::paths::{self, BestPaths, Route};
use semipath_testkit::{STRATEGIES, graphs, oracle, rng};

/// The paths, and their edges with lengths in whole units.
#[derive(Clone)]
struct Subject<T: Length> {
    paths: BestPaths<u32, MinPlus<T>>,
    count: usize,
    edges: Vec<(u32, u32, i64)>,
    /// So many units as a length, if the type can hold it.
    convert: fn(i64) -> Option<T>,
}

impl<T: Length> Subject<T> {
    fn value(&self, exact: Distance<i64>) -> Distance<T> {
        match exact {
            Distance::Finite(units) => (self.convert)(units).map_or(
                Distance::Overflow(if units > 0 { Overflow::Above } else { Overflow::Below }),
                Distance::Finite,
            ),
            Distance::Unbounded => Distance::Unbounded,
            _ => Distance::Unreachable,
        }
    }

    /// The length of a walk that must lead from `from` to `to`.
    fn replay(&self, walk: &[Edge<u32>], from: u32, to: u32) -> i64 {
        let end = walk.iter().fold(from, |at, edge| {
            assert_eq!(
                (at, at, edge.to),
                (edge.from, self.edges[edge.index].0, self.edges[edge.index].1)
            );
            edge.to
        });
        assert_eq!(end, to);
        walk.iter().map(|edge| self.edges[edge.index].2).sum()
    }

    fn check_route(
        &self,
        route: Option<Route<u32, Distance<T>>>,
        from: u32,
        to: u32,
        exact: Distance<i64>,
    ) {
        let Some(route) = route else { return assert_eq!(exact, Distance::Unreachable) };
        let length = self.replay(&route.edges, from, to);
        self.check_value(route.value, exact);
        if exact == Distance::Unbounded {
            let on = route.cycle[0].from;
            assert!(self.replay(&route.cycle, on, on) < 0);
            assert!(on == from || route.edges.iter().any(|edge| edge.to == on));
        } else {
            assert!(route.cycle.is_empty());
            // Lengths that are all above the type's range tie.
            assert!(exact == length.into() || route.value == Distance::Overflow(Overflow::Above));
        }
    }

    fn check_value(&self, found: Distance<T>, exact: Distance<i64>) {
        assert_eq!(found, self.value(exact), "{:?}", self.edges);
    }

    fn check_pair(&self, from: u32, to: u32) {
        let (paths, exact) =
            (&self.paths, oracle::distances(self.count, &self.edges, from)[to as usize]);
        self.check_value(paths.between(from, to).unwrap(), exact);
        self.check_route(paths.route(from, to).unwrap(), from, to, exact);
        let batched = paths.from_each(&[from; 40]).last().unwrap();
        for (tree, end) in [(paths.from(from), to), (paths.to(to), from), (batched, to)] {
            let tree = tree.unwrap();
            self.check_value(tree.value(end).unwrap(), exact);
            self.check_route(tree.route(end).unwrap(), from, to, exact);
            let routes: Vec<_> =
                tree.routes(end).unwrap().take(4).filter(|it| it.cycle.is_empty()).collect();
            let lengths = routes.iter().map(|route| self.replay(&route.edges, from, to));
            routes
                .iter()
                .zip(lengths.clone())
                .for_each(|(it, length)| self.check_value(it.value, length.into()));
            assert!(
                lengths
                    .map(|length| (self.convert)(length).map_or(length.signum() << 62, |_| length))
                    .is_sorted()
            );
        }
    }
}

fn run<T: Length + Debug>(
    convert: fn(i64) -> Option<T>,
    draw: fn(&mut SmallRng) -> i64,
    first: i64,
) {
    for seed in 0..600 {
        let rng = &mut rng(seed);
        let count = rng.random_range(1..7);
        let (_, ends) = graphs::random(count, rng.random_range(1..=2 * count), seed);
        let mut edges: Vec<_> = ends.iter().map(|&(from, to)| (from, to, draw(rng))).collect();
        edges[0].2 = first;
        let length = |edge: Edge<u32, i64>| convert(edge.weight).unwrap();
        let paths = paths::shortest(EdgeList::new(count, &edges), length).unwrap();
        let mut subjects = vec![Subject { paths, count, edges, convert }];
        for _ in 0..12 {
            let chosen = rng.random_range(0..subjects.len());
            let subject = &mut subjects[chosen];
            match rng.random_range(0..6) {
                0 => subject.paths = subject.paths.prepare().unwrap(),
                1 => {
                    let planner = Planner::new().strategy(STRATEGIES[rng.random_range(0..4)]);
                    subject.paths = subject.paths.prepare_with(&planner).unwrap();
                }
                2 => {
                    subject.edges[1..].iter_mut().for_each(|edge| edge.2 = draw(rng));
                    let graph = EdgeList::new(count, &subject.edges);
                    subject.paths = subject.paths.reweighted(graph, length).unwrap();
                }
                3 => subjects.push(subjects[chosen].clone()),
                _ if ends.len() == 1 => {}
                _ => {
                    let (edge, units) = (rng.random_range(1..ends.len()), draw(rng));
                    let change = (edge, convert(units).unwrap());
                    assert!(subject.paths.update([change, (ends.len(), change.1)]).is_err());
                    subject.check_pair(ends[edge].0, ends[edge].1);
                    subject.paths.update([change]).unwrap();
                    subject.edges[edge].2 = units;
                }
            }
            let [from, to] = [(); 2].map(|()| rng.random_range(0..count as u32));
            subjects.iter().for_each(|subject| subject.check_pair(from, to));
        }
    }
}

#[test]
fn integers_near_overflow() {
    const AWKWARD: [i32; 11] =
        [0, 1, 1, 2, 3, -1, i32::MAX, i32::MAX - 1, 1 << 30, 1 << 29, i32::MIN];
    run(|units| i32::try_from(units).ok(), |rng| AWKWARD[rng.random_range(0..11)].into(), 1);
    run(|units| i8::try_from(units).ok(), |rng| rng.random_range(-50..128), 0);
}

/// One length stays negative, since without any the sums are plain floats.
#[test]
fn decimals_with_cycles_worth_zero() {
    run(|tenths| Some(tenths as f64 / 10.0), |rng| rng.random_range(-4..12), -11);
    run(|tenths| Some(tenths as f32 / 10.0), |rng| rng.random_range(-4..12), -3);
}

#[test]
fn floats_near_overflow() {
    let huge =
        |units: i64| Some(units as f64 * 2f64.powi(1020)).filter(|length| length.is_finite());
    run(huge, |rng| rng.random_range(-6..16), -15);
}

#[test]
fn binary_fractions_with_cycles_worth_zero() {
    run(|units| Some(units as f64 * 2f64.powi(-40)), |rng| rng.random_range(-4..12), -11);
}

#[test]
fn decimals_of_many_places_with_cycles_worth_zero() {
    let decimal = |units: i64| format!("{}e-25", units * 1_234_567_891).parse::<f64>().ok();
    run(decimal, |rng| rng.random_range(-4..12), -11);
}

/// The stranger leads nowhere or is the only way in, so it is on no cycle.
#[test]
fn one_edges_digits_do_not_change_the_meaning_of_the_others() {
    let strangers =
        [1.0 / 3.0, 0.123_456_789_012, 1e-12, 5.551_115_123_125_783e-17, 1e-200, 1e15, 1e30, 1e300];
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let count = rng.random_range(2..7);
        let (_, ends) = graphs::random(count, 2 * count, seed);
        let heights: Vec<i64> = (0..count).map(|_| rng.random_range(0..30)).collect();
        let mut tenths = Vec::new();
        for &(from, to) in &ends {
            let detour = [0, 0, 0, 0, 0, 1, 7, -1][rng.random_range(0..8)];
            tenths.push((from, to, heights[to as usize] - heights[from as usize] + detour));
        }
        let exact = oracle::distances(count, &tenths, 0);
        let (before, after) = (count as u32, count as u32 + 1);
        let stranger = strangers[rng.random_range(0..strangers.len())];
        let mut edges = vec![(before, 0, stranger), (0, after, -stranger)];
        edges.extend(tenths.iter().map(|&(from, to, length)| (from, to, length as f64 / 10.0)));

        let graph = EdgeList::new(count + 2, &edges);
        let plain = paths::shortest(graph, |edge| edge.weight).unwrap();
        let whole = |edge: Edge<u32, f64>| if edge.index < 2 { -1.0 } else { edge.weight };
        let mut updated = paths::shortest(graph, whole).unwrap().prepare().unwrap();
        updated.update([(0, stranger), (1, -stranger)]).unwrap();
        for paths in [plain.prepare().unwrap(), plain, updated] {
            for (to, &exact) in (0..).zip(&exact) {
                let expected = match exact {
                    Distance::Finite(tenths) => Distance::Finite(tenths as f64 / 10.0),
                    Distance::Unbounded => Distance::Unbounded,
                    _ => Distance::Unreachable,
                };
                assert_eq!(paths.between(0, to), Ok(expected), "{edges:?}");
                let Some(route) = paths.route(before, to).unwrap() else { continue };
                assert_eq!(route.value == Distance::Unbounded, !route.cycle.is_empty());
                // Behind a vast length, a gain of a tenth is past the last digit.
                if stranger < 1e35 || exact != Distance::Unbounded {
                    assert_eq!(route.cycle.is_empty(), exact != Distance::Unbounded, "{edges:?}");
                }
            }
        }
    }
}

#[test]
fn integers_of_thirty_digits_stay_exact() {
    let unit = 10i128.pow(20);
    let edges = [(0, 1, 12_345_678_901_234_567 * unit), (1, 2, -unit)];
    let paths = paths::shortest(EdgeList::new(3, &edges), |edge| edge.weight).unwrap();
    assert_eq!(paths.between(0, 2), Ok(Distance::Finite(12_345_678_901_234_566 * unit)));
}
