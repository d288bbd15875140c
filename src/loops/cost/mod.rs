//! The worst-case and best-case cost of a function with bounded loops.
//!
//! An arc weighs what its head costs, and a loop is closed by multiplying its round by its bound.

mod amount;
mod counts;
mod formula;
mod polynomial;

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;
use smallvec::SmallVec;

use self::amount::{Amount, BEST, WORST};
pub use self::formula::Formula;
use self::polynomial::{Polynomial, Polynomials};
use crate::algebras::{Direction, Semiring, Undefined};
use crate::engine::structured::{Collapse, Collapsed, Tag};
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexId, VertexMap};
use crate::support::IdVec;

/// How many rounds a loop makes each time it is entered. A round ends with a jump back to the header, so the
/// header runs once more than this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    /// The fewest rounds.
    pub least: u64,
    /// The most rounds, if that is known.
    pub most: Option<u64>,
}

impl Bound {
    /// Any number of rounds.
    pub const NONE: Self = Self { least: 0, most: None };

    /// From none to `rounds`.
    pub const fn at_most(rounds: u64) -> Self {
        Self { least: 0, most: Some(rounds) }
    }

    /// Always `rounds`.
    pub const fn exactly(rounds: u64) -> Self {
        Self { least: rounds, most: Some(rounds) }
    }

    fn checked<V>(self, header: V) -> Result<Self, Error<V>> {
        if self.most.is_some_and(|most| most < self.least) {
            let cause = Undefined::new("its loop's fewest rounds are more than its most");
            return Err(Error::InvalidValue { vertex: header, cause });
        }
        Ok(self)
    }
}

/// An answer about the worst case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cost<V, T = u64> {
    /// Every loop has a bound, and this is the answer.
    Finite(T),
    /// The loop of this header can be entered, and has no bound.
    Unbounded(V),
    /// No path leads from the entry to an exit.
    NoExit,
}

impl<V, T> Cost<V, T> {
    /// The answer, if there is one.
    pub fn finite(self) -> Option<T> {
        match self {
            Self::Finite(answer) => Some(answer),
            Self::Unbounded(_) | Self::NoExit => None,
        }
    }
}

/// The cost of running a function, given that of each block and a [`Bound`] for each loop. A run leads from
/// the entry to an *exit*, which is a block without successors, and pays for both.
///
/// It gives what implicit path enumeration gives with those constraints, without an integer program.
///
/// ```
/// use semipath::graph::EdgeList;
/// use semipath::loops::{Bound, Cost, Costs};
///
/// // Block 1 heads a loop around that of block 2.
/// let function = EdgeList::new(4, &[(0, 1), (1, 2), (2, 2), (2, 1), (1, 3)]);
/// let cycles = [4, 1, 10, 2];
/// let mut costs = Costs::new(function, 0, |block: usize| cycles[block], |_| Bound::at_most(9))?;
/// assert_eq!((costs.best()?, costs.worst()?), (Some(7), Cost::Finite(916)));
/// assert_eq!(costs.worst_counts()?.finite().map(|runs| runs[2]), Some(90));
///
/// costs.set_bound(1, Bound::NONE)?;
/// assert_eq!(costs.worst()?, Cost::Unbounded(1));
/// let formula = costs.worst_formula(|header| (header == 1).then_some("n"))?;
/// assert_eq!(formula.finite().map(|it| it.to_string()).as_deref(), Some("7 + 101*n"));
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Costs<V> {
    graph: Indexed<V>,
    plan: Collapse,
    costs: IdVec<VertexId, u64>,
    /// By the loop's place in the plan.
    bounds: Vec<Bound>,
    /// The number of those without a most.
    unbounded_count: usize,
    /// The paths to each exit that the entry reaches.
    exits: SmallVec<[Tag; 4]>,
    worst: Collapsed<Amount>,
    /// Solved on first use. What such a cell holds cannot be changed, so the next update moves it on.
    best: OnceBox<Collapsed<Amount>>,
    updated_best: Option<Box<Collapsed<Amount>>>,
}

const INFALLIBLE: &str = "costs close every loop, and are never interrupted";

impl<V: Vertex> Costs<V> {
    /// `cost` is asked about each block, and `bound` about the header of each loop that `entry` reaches. It
    /// takes about as long as reading the graph.
    ///
    /// # Errors
    /// [`Error::IrreducibleLoop`], [`Error::UnknownVertex`]; [`Error::InvalidValue`] for a bound that no
    /// number meets.
    pub fn new(
        graph: impl GraphView<Vertex = V>,
        entry: V,
        cost: impl FnMut(V) -> u64,
        mut bound: impl FnMut(V) -> Bound,
    ) -> Result<Self, Error<V>> {
        let graph = Indexed::new(graph)?;
        let plan = Collapse::new(graph.shape(), graph.id(entry)?).map_err(|it| graph.name(it))?;
        let costs = graph.numbering.vertices().iter().copied().map(cost).collect();
        let mut bounds = Vec::with_capacity(plan.loops.len());
        for tags in &plan.loops {
            let header = graph.vertex(tags.header);
            bounds.push(bound(header).checked(header)?);
        }
        let unbounded_count = bounds.iter().filter(|bound| bound.most.is_none()).count();
        let exits = plan.paths_to_exits().collect();
        let worst = solve(&graph, &plan, &costs, &WORST, Amount::Finite, close_worst(&bounds));
        let best = OnceBox::new();
        let updated_best = None;
        Ok(Self { graph, plan, costs, bounds, unbounded_count, exits, worst, best, updated_best })
    }

    /// The greatest cost of a run. Takes time in the number of exits.
    ///
    /// # Errors
    /// [`Error::TotalOverflow`] if it is past `u64::MAX`.
    pub fn worst(&self) -> Result<Cost<V>, Error<V>> {
        if let Some(header) = self.unbounded_loops().next() {
            return Ok(Cost::Unbounded(header));
        }
        Ok(self.total(&WORST, &self.worst)?.map_or(Cost::NoExit, Cost::Finite))
    }

    /// The least cost of a run, or `None` if there is no run.
    ///
    /// # Errors
    /// [`Error::TotalOverflow`].
    pub fn best(&self) -> Result<Option<u64>, Error<V>> {
        if let Some(best) = &self.updated_best {
            return self.total(&BEST, best);
        }
        let best = self.best.get_or_init(|| {
            let close = close_best(&self.bounds);
            Box::new(solve(&self.graph, &self.plan, &self.costs, &BEST, Amount::Finite, close))
        });
        self.total(&BEST, best)
    }

    /// How often each block runs in one run of the greatest cost. Takes O(m).
    ///
    /// # Errors
    /// [`Error::TotalOverflow`]; [`Error::Overflow`] for a block that costs nothing and runs too often to count.
    pub fn worst_counts(&self) -> Result<Cost<V, VertexMap<V, u64>>, Error<V>> {
        if let Cost::Unbounded(header) = self.worst()? {
            return Ok(Cost::Unbounded(header));
        }
        let Some(&run) = self.exits.iter().max_by_key(|&&exit| self.worst[exit]) else {
            return Ok(Cost::NoExit);
        };
        let counts = self.counts_along(run).map_err(|error| self.graph.name(error))?;
        Ok(Cost::Finite(VertexMap::in_order(&self.graph.numbering, counts)))
    }

    /// The greatest cost of a run, where `symbol` gives some headers a symbol for their most rounds. The
    /// others keep their bounds. Loops may share a symbol. The formula's size and the time are linear.
    ///
    /// # Errors
    /// [`Error::TotalOverflow`] if a number in the formula is past `u64::MAX`.
    pub fn worst_formula<S: Ord + Clone>(
        &self,
        mut symbol: impl FnMut(V) -> Option<S>,
    ) -> Result<Cost<V, Formula<S>>, Error<V>> {
        let mut symbol_of_loop = Vec::with_capacity(self.bounds.len());
        for (header, bound) in self.headers().zip(&self.bounds) {
            let symbol = symbol(header);
            if symbol.is_none() && bound.most.is_none() {
                return Ok(Cost::Unbounded(header));
            }
            symbol_of_loop.push(symbol);
        }
        let mut symbols: Vec<S> = symbol_of_loop.iter().flatten().cloned().collect();
        symbols.sort();
        symbols.dedup();

        let algebra = Polynomials::new(symbols.len());
        let close = |place: usize, round: &Option<Polynomial>| {
            let round = round.as_ref().expect("a loop has a round");
            Ok(Some(match &symbol_of_loop[place] {
                Some(own) => algebra.times_symbol(round, symbols.partition_point(|it| it < own)),
                None => round.times(self.bounds[place].most.unwrap_or(0)),
            }))
        };
        let constant = |cost| Some(Polynomial::constant(cost));
        let tags = solve(&self.graph, &self.plan, &self.costs, &algebra, constant, close);
        let Some(total) = self.sum_over_exits(&algebra, &tags, constant) else {
            return Ok(Cost::NoExit);
        };
        Formula::new(symbols, algebra.into_atoms(), total)
            .map(Cost::Finite)
            .ok_or(Error::TotalOverflow)
    }

    /// The headers of the loops that can be entered and have no bound, inner loops first.
    pub fn unbounded_loops(&self) -> impl Iterator<Item = V> {
        let loops = self.headers().zip(&self.bounds);
        let unbounded = loops.filter(|(_, bound)| bound.most.is_none());
        unbounded.take(self.unbounded_count).map(|(header, _)| header)
    }

    /// Changes the cost of a block. Only what depends on it is computed again.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn set_cost(&mut self, block: V, cost: u64) -> Result<(), Error<V>> {
        let block = self.graph.id(block)?;
        self.costs[block] = cost;
        self.update(Some(block), None);
        Ok(())
    }

    /// Changes the bound of a loop. Only what depends on it is computed again.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`]; [`Error::InvalidValue`] for a bound that no number meets, or a block that
    /// heads no loop.
    pub fn set_bound(&mut self, header: V, bound: Bound) -> Result<(), Error<V>> {
        let Some(place) = self.plan.loop_of(self.graph.id(header)?) else {
            let cause = Undefined::new("it heads no loop that the entry reaches");
            return Err(Error::InvalidValue { vertex: header, cause });
        };
        let old = core::mem::replace(&mut self.bounds[place], bound.checked(header)?);
        self.unbounded_count += usize::from(bound.most.is_none());
        self.unbounded_count -= usize::from(old.most.is_none());
        self.update(None, Some(place));
        Ok(())
    }

    /// After a change to the cost of `block`, or to the bound of the loop with this `place`.
    fn update(&mut self, block: Option<VertexId>, place: Option<usize>) {
        let weights = block.into_iter().flat_map(|block| {
            let weight = Amount::Finite(self.costs[block]);
            let entering = self.graph.shape().leaving(block, Direction::Backward);
            entering.iter().map(move |&(_, arc)| (arc, weight))
        });
        let close = close_worst(&self.bounds);
        self.worst.update(&self.plan, &WORST, close, weights.clone(), place).expect(INFALLIBLE);
        if let Some(best) = self.best.get() {
            self.updated_best = Some(Box::new(best.clone()));
            self.best = OnceBox::new();
        }
        if let Some(best) = &mut self.updated_best {
            let close = close_best(&self.bounds);
            best.update(&self.plan, &BEST, close, weights, place).expect(INFALLIBLE);
        }
    }

    fn headers(&self) -> impl Iterator<Item = V> {
        self.plan.loops.iter().map(|tags| self.graph.vertex(tags.header))
    }

    fn total(
        &self,
        algebra: &impl Semiring<Value = Amount>,
        tags: &Collapsed<Amount>,
    ) -> Result<Option<u64>, Error<V>> {
        match self.sum_over_exits(algebra, tags, Amount::Finite) {
            Amount::NoPath => Ok(None),
            Amount::Finite(total) => Ok(Some(total)),
            Amount::TooLarge => Err(Error::TotalOverflow),
        }
    }

    fn sum_over_exits<A: Semiring>(
        &self,
        algebra: &A,
        tags: &Collapsed<A::Value>,
        weight: impl Fn(u64) -> A::Value,
    ) -> A::Value {
        let mut sum = algebra.zero();
        for &exit in &self.exits {
            algebra.add_assign(&mut sum, &tags[exit]);
        }
        // No arc has paid for the entry.
        algebra.mul(&weight(self.costs[self.plan.root]), &sum)
    }
}

#[inline]
fn solve<V: Vertex, A: Semiring>(
    graph: &Indexed<V>,
    plan: &Collapse,
    costs: &IdVec<VertexId, u64>,
    algebra: &A,
    weight: impl Fn(u64) -> A::Value,
    close: impl Fn(usize, &A::Value) -> Result<A::Value, Undefined>,
) -> Collapsed<A::Value> {
    let mut weights = Vec::with_capacity(plan.tag_count);
    weights.extend(graph.shape().arcs.iter().map(|ends| weight(costs[ends.head])));
    Collapsed::new(plan, algebra, close, weights).expect(INFALLIBLE)
}

/// A loop without a bound makes no round here, since the answer then names it and gives no number.
fn close_worst(bounds: &[Bound]) -> impl Fn(usize, &Amount) -> Result<Amount, Undefined> {
    |place, round| Ok(round.times(bounds[place].most.unwrap_or(0)))
}

fn close_best(bounds: &[Bound]) -> impl Fn(usize, &Amount) -> Result<Amount, Undefined> {
    |place, round| Ok(round.times(bounds[place].least))
}
