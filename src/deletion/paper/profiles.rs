//! Any costs: the paper's algebra of nondominated triples, evaluated by the engine.
//!
//! Series is the product and parallel the sum. The product does not distribute, since `ac ⊕ bc`
//! would cut and pay for two copies of `c`. [`Problem::series_parallel`] promises to use
//! every value just once, so it needs no such law.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use super::terminals::TwoTerminal;
use crate::algebras::Semiring;
use crate::deletion::problem::{Cuts, DeletionProblem};
use crate::engine::Problem;
use crate::graph::{Ends, VertexId};
use crate::search::{Budget, Effort};
use crate::support::{IdVec, define_id};

/// Costs make this a knapsack problem, so the profiles that are stored and the steps that are taken
/// have a limit: so many at least, and so many more for each arc.
const MAX_PROFILES: (usize, usize) = (1 << 22, 16);
const MAX_STEPS: (usize, usize) = (1 << 28, 1 << 9);
/// The most pairs of profiles in one composition.
const MAX_PAIRS: usize = 1 << 22;

pub(super) fn solve(
    problem: &DeletionProblem,
    graph: &TwoTerminal,
    budget: &Budget,
) -> Option<Cuts> {
    let TwoTerminal { shape, lengths, source, sink } = graph;
    let allowance = |(least, more): (usize, usize)| least + more.saturating_mul(lengths.len());
    let algebra = ParetoFrontiers {
        problem,
        max_profiles: allowance(MAX_PROFILES).min(u32::MAX as usize - MAX_PAIRS),
        store: RefCell::new(ProfileStore {
            frontiers: IdVec::default(),
            profiles: Vec::new(),
            candidates: Vec::new(),
            effort: Effort::new(budget, allowance(MAX_STEPS) as u64),
        }),
    };
    let weights = shape.arcs.enumerated().map(|(arc, &ends)| algebra.arc(ends, lengths[arc]));
    let paths = Problem::new(shape, &algebra, weights.collect()).ok()?;
    match paths.series_parallel(*source, *sink).ok()? {
        Composed::Piece(whole) => Some(algebra.store.borrow().cheapest_cuts(whole, problem)),
        _ => None,
    }
}

/// In place of a length: the end is cut, or there is no such path. It is less than any length.
const NONE: i64 = -1;

/// All that the rest of the graph can tell of a choice of cuts in a piece. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Profile {
    /// With the ends.
    cost: u64,
    from_source: i64,
    to_sink: i64,
    /// From the source to the sink.
    through: i64,
    /// The place of the profile that it has in each half of the piece.
    halves: [u32; 2],
}

impl Profile {
    fn dominates(&self, other: &Self) -> bool {
        (self.cost <= other.cost)
            & (self.from_source <= other.from_source)
            & (self.to_sink <= other.to_sink)
            & (self.through <= other.through)
    }
}

/// The length of two paths end to end.
fn joined(first: i64, second: i64) -> i64 {
    if first == NONE || second == NONE { NONE } else { first + second }
}

define_id! {
    struct FrontierId;
}

/// The nondominated profiles of a piece, cheapest first.
#[derive(Clone, Debug)]
struct Frontier {
    ends: Ends,
    profiles: Range<u32>,
    /// `None` for an arc.
    halves: Option<[FrontierId; 2]>,
}

struct ProfileStore {
    frontiers: IdVec<FrontierId, Frontier>,
    profiles: Vec<Profile>,
    candidates: Vec<Profile>,
    effort: Effort,
}

impl ProfileStore {
    fn profiles(&self, frontier: FrontierId) -> Range<usize> {
        let Range { start, end } = self.frontiers[frontier].profiles;
        start as usize..end as usize
    }

    /// Makes a frontier of the candidates that no other dominates. `None` if the steps run out.
    fn keep_best(&mut self, ends: Ends, halves: Option<[FrontierId; 2]>) -> Option<FrontierId> {
        let start = self.profiles.len();
        self.candidates.sort_unstable();
        for candidate in self.candidates.drain(..) {
            let kept = &self.profiles[start..];
            let better = kept.iter().rev().position(|other| other.dominates(&candidate));
            self.effort.spend(better.unwrap_or(kept.len()) as u64).then_some(())?;
            self.profiles.extend(better.is_none().then_some(candidate));
        }
        let profiles = start as u32..self.profiles.len() as u32;
        Some(self.frontiers.push(Frontier { ends, profiles, halves }))
    }

    fn cheapest_cuts(&self, whole: FrontierId, problem: &DeletionProblem) -> Cuts {
        let mut cuts = problem.no_cuts();
        let mut waiting = alloc::vec![(whole, self.frontiers[whole].profiles.start)];
        while let Some((frontier, place)) = waiting.pop() {
            let (frontier, profile) = (&self.frontiers[frontier], self.profiles[place as usize]);
            if let Some(is_cut) = cuts.get_mut(frontier.ends.head.index()) {
                *is_cut = profile.to_sink == NONE;
            }
            waiting.extend(frontier.halves.into_iter().flatten().zip(profile.halves));
        }
        cuts
    }
}

#[derive(Clone, Copy, Debug)]
enum Composed {
    /// Two vertices with nothing between them.
    Zero,
    /// A single vertex.
    One,
    Piece(FrontierId),
    GivenUp,
}

struct ParetoFrontiers<'a> {
    problem: &'a DeletionProblem,
    max_profiles: usize,
    store: RefCell<ProfileStore>,
}

impl ParetoFrontiers<'_> {
    /// The cost of cutting `vertex`, which is nothing for the two added terminals.
    fn cut_cost(&self, vertex: VertexId) -> Option<u64> {
        self.problem.costs.get(vertex.index()).copied().unwrap_or(Some(0))
    }

    fn arc(&self, ends: Ends, length: u64) -> Composed {
        let (limit, stub) = (self.problem.limit as i64, self.problem.stub(length) as i64);
        let (tail, head, length) =
            (self.cut_cost(ends.tail), self.cut_cost(ends.head), length as i64);
        let ways = [
            (Some(0).filter(|_| length <= limit), length, length, length),
            (tail, NONE, stub, NONE),
            (head, stub, NONE, NONE),
            (tail.zip(head).map(|(tail, head)| tail + head), NONE, NONE, NONE),
        ];
        let mut store = self.store.borrow_mut();
        store.candidates.extend(ways.into_iter().filter_map(
            |(cost, from_source, to_sink, through)| {
                Some(Profile { cost: cost?, from_source, to_sink, through, halves: [0; 2] })
            },
        ));
        store.keep_best(ends, None).map_or(Composed::GivenUp, Composed::Piece)
    }

    /// What the two pieces both paid for a shared `vertex`; `None` if only one of them cuts it.
    fn paid_twice(&self, vertex: VertexId, one: i64, other: i64) -> Option<u64> {
        match (one == NONE, other == NONE) {
            (true, true) => self.cut_cost(vertex),
            (false, false) => Some(0),
            _ => None,
        }
    }

    fn series(&self, middle: VertexId, first: &Profile, second: &Profile) -> Option<Profile> {
        let shared = self.paid_twice(middle, first.to_sink, second.from_source)?;
        let fits = joined(first.to_sink, second.from_source) <= self.problem.limit as i64;
        fits.then(|| Profile {
            cost: first.cost + second.cost - shared,
            from_source: first.from_source.max(joined(first.through, second.from_source)),
            to_sink: second.to_sink.max(joined(first.to_sink, second.through)),
            through: joined(first.through, second.through),
            ..*first
        })
    }

    fn parallel(&self, ends: Ends, one: &Profile, other: &Profile) -> Option<Profile> {
        let shared = self.paid_twice(ends.tail, one.from_source, other.from_source)?
            + self.paid_twice(ends.head, one.to_sink, other.to_sink)?;
        Some(Profile {
            cost: one.cost + other.cost - shared,
            from_source: one.from_source.max(other.from_source),
            to_sink: one.to_sink.max(other.to_sink),
            through: one.through.max(other.through),
            ..*one
        })
    }

    /// Combines each profile of one piece with each of the other, by a `rule` that is also shown the
    /// ends of the first piece.
    fn compose(
        &self,
        halves: [FrontierId; 2],
        rule: impl Fn(Ends, &Profile, &Profile) -> Option<Profile>,
    ) -> Option<FrontierId> {
        let store = &mut *self.store.borrow_mut();
        let [first, second] = halves.map(|half| store.profiles(half));
        let [first_ends, second_ends] = halves.map(|half| store.frontiers[half].ends);
        let pairs = first.len().saturating_mul(second.len());
        let is_too_large = pairs > MAX_PAIRS || store.profiles.len() > self.max_profiles;
        store.effort.spend(if is_too_large { u64::MAX } else { pairs as u64 }).then_some(())?;
        for one in first {
            store.candidates.extend(second.clone().filter_map(|other| {
                let profile = rule(first_ends, &store.profiles[one], &store.profiles[other])?;
                Some(Profile { halves: [one as u32, other as u32], ..profile })
            }));
        }
        store.keep_best(Ends { tail: first_ends.tail, head: second_ends.head }, Some(halves))
    }
}

impl Semiring for ParetoFrontiers<'_> {
    type Value = Composed;

    fn zero(&self) -> Composed {
        Composed::Zero
    }
    fn one(&self) -> Composed {
        Composed::One
    }
    fn add(&self, a: &Composed, b: &Composed) -> Composed {
        match (*a, *b) {
            (Composed::Zero, other) | (other, Composed::Zero) => other,
            (Composed::Piece(a), Composed::Piece(b)) => self
                .compose([a, b], |ends, one, other| self.parallel(ends, one, other))
                .map_or(Composed::GivenUp, Composed::Piece),
            _ => Composed::GivenUp,
        }
    }
    fn mul(&self, a: &Composed, b: &Composed) -> Composed {
        match (*a, *b) {
            (Composed::Zero, _) | (_, Composed::Zero) => Composed::Zero,
            (Composed::One, other) | (other, Composed::One) => other,
            (Composed::Piece(a), Composed::Piece(b)) => self
                .compose([a, b], |ends, first, second| self.series(ends.head, first, second))
                .map_or(Composed::GivenUp, Composed::Piece),
            _ => Composed::GivenUp,
        }
    }
    fn is_zero(&self, value: &Composed) -> bool {
        matches!(value, Composed::Zero)
    }
}
