//! A recursive path problem over ids, for any algebra.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt;

use super::{
    Cycle, Equations, Monomial, Polynomial, Schedule, Solver, Unknown, Values, solve_polynomial,
};
use crate::algebras::{ClosedSemiring, Direction, Semiring, Undefined};
use crate::engine::Problem;
use crate::graph::{ArcId, Error, Shape, VertexId, Visit, check_range};
use crate::support::{Groups, Id, IdVec};

/// The most terms that the equations may have, which take about 100 bytes each.
const MAX_TERMS: usize = 1 << 26;

/// What an arc of a [`RecursiveProblem`] weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight<T> {
    /// A value of the algebra.
    Value(T),
    /// The sum over all the paths between two vertices: a call, or a nonterminal. That sum is a *summary*.
    Paths {
        /// Where they start.
        from: VertexId,
        /// Where they end.
        to: VertexId,
    },
}

type Test<T> = Box<dyn Fn(&T, &T) -> bool + Send + Sync>;

/// A path problem in which an arc may stand for all the paths between two other vertices, which may take that arc
/// again. The answer is the least solution, which is the sum over all derivations.
///
/// A query solves only the summaries that it meets, by strong components, and keeps them. An idempotent algebra is
/// iterated while that is quick. After that, and in any other algebra, each round is an ordinary [`Problem`]. If the
/// algebra is [commutative](crate::algebras::Laws::COMMUTATIVE) the rounds are those of Newton's method, of which a
/// few dozen give a probability.
///
/// ```
/// use semipath::algebras::Series;
/// use semipath::engine::{RecursiveProblem, Weight};
/// use semipath::graph::Shape;
///
/// // A cell dies with probability 0.4, or else divides. How likely is its line to die out?
/// let [start, first, second, end] = [0, 1, 2, 3].map(Into::into);
/// let shape = Shape::new(4, [(start, end), (start, first), (first, second), (second, end)])?;
/// let line = Weight::Paths { from: start, to: end };
/// let weights = vec![Weight::Value(0.4), Weight::Value(0.6), line, line];
/// let mut cells = RecursiveProblem::new(&shape, Series, weights)?;
/// assert!((cells.between(start, end)? - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RecursiveProblem<A: Semiring> {
    algebra: A,
    weights: IdVec<ArcId, Weight<A::Value>>,
    has_settled: Option<Test<A::Value>>,
    system: System,
    solver: Solver<A::Value>,
}

/// An unknown for the paths from a vertex to an end of some summary, wherever that summary can pass the vertex.
struct System {
    shape: Shape,
    schedule: Schedule,
    /// The vertex and the end, by the schedule's name.
    pairs: IdVec<VertexId, (VertexId, VertexId)>,
    terms: Groups<Unknown, Term>,
    /// For each arc that stands for paths, their unknown.
    summaries: IdVec<ArcId, Option<Unknown>>,
    /// The unknowns that have a term for each arc.
    users: Groups<ArcId, Unknown>,
}

/// An arc, and then the paths from its head.
#[derive(Clone, Copy)]
struct Term {
    arc: ArcId,
    rest: Unknown,
}

impl<A: ClosedSemiring<Value: PartialEq>> RecursiveProblem<A> {
    /// `weights` are in the order of the arcs. It solves nothing yet. It takes O(n + m) if summaries with different
    /// ends pass different vertices, as functions do, and at most that for each end.
    ///
    /// # Errors
    /// [`Error::WrongLength`], [`Error::InvalidWeight`], [`Error::UnknownVertex`], [`Error::TooLarge`].
    pub fn new(
        shape: &Shape,
        algebra: A,
        weights: Vec<Weight<A::Value>>,
    ) -> Result<Self, Error<VertexId>> {
        if weights.len() != shape.arc_count() {
            return Err(Error::WrongLength { expected: shape.arc_count(), found: weights.len() });
        }
        let weights: IdVec<ArcId, _> = weights.into();
        let mut called = IdVec::filled(None, weights.len());
        for (arc, weight) in weights.enumerated() {
            match *weight {
                Weight::Value(ref value) => {
                    algebra.validate(value).map_err(|it| invalid(shape, arc, it))?
                }
                Weight::Paths { from, to } => {
                    shape.check_vertex(from.max(to))?;
                    called[arc] = Some((from, to));
                }
            }
        }
        let system = System::new(shape, &called)?;
        let solver = Solver::new(&system.schedule, algebra.zero());
        Ok(Self { algebra, weights, has_settled: None, system, solver })
    }

    /// Lets a recursion end once `has_settled(old, new)` holds of every value. By default they must be equal.
    #[must_use]
    pub fn settling(
        mut self,
        has_settled: impl Fn(&A::Value, &A::Value) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.has_settled = Some(Box::new(has_settled));
        self.solver.forget();
        self
    }

    /// The sum over the paths from `source` to `target`. It takes the summaries on those paths, and then an
    /// ordinary query in O(n + m) or more.
    ///
    /// # Errors
    /// As [`weight`](Self::weight), for each arc on those paths; those of a [`Problem`].
    pub fn between(
        &mut self,
        source: VertexId,
        target: VertexId,
    ) -> Result<A::Value, Error<VertexId>> {
        self.system.shape.check_vertex(source.max(target))?;
        let trimmed = self.system.shape.trimmed(&[source], &[target], |_| true);
        let arcs = trimmed.arc_origins().iter().flatten();
        let weights = arcs.map(|&arc| self.weight(arc)).collect::<Result<_, _>>()?;
        let paths = Problem::new(trimmed.shape(), &self.algebra, weights);
        paths.and_then(|it| it.between(source, target)).map_err(|error| trimmed.restore(error))
    }

    /// The value of `arc`, which may be a summary. With these, any query of a [`Problem`] can be put.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] if it depends on a recursion that has not settled after 1,024 rounds, and
    /// [`Error::StarFailed`] if on cycles that cannot be summed. Other queries are still answered.
    /// [`Error::UnknownEdge`], [`Error::Overflow`], [`Error::FillLimit`], [`Error::Interrupted`].
    pub fn weight(&mut self, arc: ArcId) -> Result<A::Value, Error<VertexId>> {
        let summary = match self.weights.get(arc.index()) {
            None => return Err(Error::UnknownEdge(arc.index())),
            Some(Weight::Value(value)) => return Ok(value.clone()),
            Some(Weight::Paths { .. }) => self.system.summaries[arc].expect("it has an unknown"),
        };
        let Self { algebra, weights, has_settled, system, solver } = self;
        let mut sums = Sums { algebra, weights, has_settled, system };
        let value = solver.get(&system.schedule, &mut sums, summary)?;
        check_range([(sums.origin(summary), value)], |it| algebra.has_overflowed(it))?;
        Ok(value.clone())
    }

    /// Gives a new value to an arc that has one. Of the summaries that are known, only the components that this
    /// changes are solved again.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`] or [`Error::InvalidWeight`], which change nothing; [`Error::Interrupted`].
    pub fn update(&mut self, arc: ArcId, value: A::Value) -> Result<(), Error<VertexId>> {
        let Self { algebra, weights, has_settled, system, solver } = self;
        let Weight::Value(old) =
            weights.get_mut(arc.index()).ok_or(Error::UnknownEdge(arc.index()))?
        else {
            return Err(invalid(
                &system.shape,
                arc,
                Undefined::new("it stands for paths, and can have no value"),
            ));
        };
        algebra.validate(&value).map_err(|cause| invalid(&system.shape, arc, cause))?;
        *old = value;
        let mut sums = Sums { algebra, weights, has_settled, system };
        solver.revise(&system.schedule, &mut sums, system.users[arc].iter().copied())?;
        Ok(())
    }
}

fn invalid(shape: &Shape, arc: ArcId, cause: Undefined) -> Error<VertexId> {
    Error::InvalidWeight { edge: shape.edge(arc), cause }
}

impl System {
    fn new(
        shape: &Shape,
        called: &IdVec<ArcId, Option<(VertexId, VertexId)>>,
    ) -> Result<Self, Error<VertexId>> {
        let mut by_end: BTreeMap<VertexId, Vec<(VertexId, ArcId)>> = BTreeMap::new();
        for (arc, ends) in called.enumerated() {
            if let Some((from, to)) = *ends {
                by_end.entry(to).or_default().push((from, arc));
            }
        }

        let mut pairs: IdVec<VertexId, (VertexId, VertexId)> = IdVec::default();
        let mut summaries = IdVec::filled(None, called.len());
        // Each as the name of its unknown, its arc, and the name of the rest.
        let mut terms = Vec::new();
        // The last end that each vertex was found to reach, and its last name.
        let mut reaches = IdVec::filled(None, shape.vertex_count());
        let mut names: IdVec<VertexId, Option<VertexId>> =
            IdVec::filled(None, shape.vertex_count());
        for (end, calls) in by_end {
            reaches[end] = Some(end);
            let _ = shape.breadth_first(Direction::Backward, [end], |_, _, far| {
                if reaches[far].replace(end) == Some(end) { Visit::Prune } else { Visit::Expand }
            });
            let mut expanded = pairs.len();
            let mut name_of =
                |vertex: VertexId, pairs: &mut IdVec<VertexId, (VertexId, VertexId)>| {
                    let known = names[vertex].filter(|&name| pairs[name].1 == end);
                    *names[vertex].insert(known.unwrap_or_else(|| pairs.push((vertex, end))))
                };
            for (from, arc) in calls {
                summaries[arc] = Some(name_of(from, &mut pairs));
            }
            while let Some(&(vertex, _)) = pairs.get(expanded) {
                for &(head, arc) in shape.leaving(vertex, Direction::Forward) {
                    if reaches[head] == Some(end) {
                        terms.push((VertexId::new(expanded), arc, name_of(head, &mut pairs)));
                    }
                }
                expanded += 1;
            }
            if terms.len() > MAX_TERMS {
                return Err(Error::TooLarge { what: "arcs within summaries", limit: MAX_TERMS });
            }
        }

        let reads = terms.iter().flat_map(|&(name, arc, rest)| {
            [Some(rest), summaries[arc]].into_iter().flatten().map(move |read| (name, read))
        });
        let schedule = Schedule::new(pairs.len(), reads, pairs.ids());
        let unknown = |name| schedule.unknown(name);
        let listed = terms
            .iter()
            .map(|&(name, arc, rest)| (unknown(name), Term { arc, rest: unknown(rest) }));
        Ok(Self {
            shape: shape.clone(),
            terms: Groups::new(schedule.len(), listed.clone()),
            users: Groups::new(called.len(), listed.map(|(user, term)| (term.arc, user))),
            summaries: summaries.iter().map(|name| name.map(unknown)).collect(),
            pairs,
            schedule,
        })
    }

    /// Whether its paths include the empty one.
    fn is_at_end(&self, unknown: Unknown) -> bool {
        let (vertex, end) = self.pairs[self.schedule.names[unknown]];
        vertex == end
    }
}

struct Sums<'a, A: Semiring> {
    algebra: &'a A,
    weights: &'a IdVec<ArcId, Weight<A::Value>>,
    has_settled: &'a Option<Test<A::Value>>,
    system: &'a System,
}

impl<A: Semiring> Sums<'_, A> {
    fn weight<'a>(&'a self, arc: ArcId, values: &'a Values<A::Value>) -> &'a A::Value {
        match &self.weights[arc] {
            Weight::Value(value) => value,
            Weight::Paths { .. } => &values[self.system.summaries[arc].expect("it has an unknown")],
        }
    }
}

impl<A: ClosedSemiring<Value: PartialEq>> Equations for Sums<'_, A> {
    type Value = A::Value;
    const EQUALITY_IS_COMPLETE: bool = A::EQUALITY_IS_COMPLETE;

    fn least(&self) -> A::Value {
        self.algebra.zero()
    }

    fn evaluate(
        &mut self,
        unknown: Unknown,
        values: &Values<A::Value>,
    ) -> Result<A::Value, Error<VertexId>> {
        let mut sum =
            if self.system.is_at_end(unknown) { self.algebra.one() } else { self.algebra.zero() };
        for term in &self.system.terms[unknown] {
            self.algebra.add_product(&mut sum, self.weight(term.arc, values), &values[term.rest]);
        }
        self.algebra.checkpoint()?;
        Ok(sum)
    }

    fn has_settled(&self, old: &A::Value, new: &A::Value) -> bool {
        self.has_settled.as_ref().map_or_else(|| old == new, |test| test(old, new))
    }

    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, A::Value>) -> Result<(), Error<VertexId>> {
        solve_polynomial(self.algebra, self, cycle)
    }
}

impl<A: ClosedSemiring<Value: PartialEq>> Polynomial for Sums<'_, A> {
    fn origin(&self, unknown: Unknown) -> VertexId {
        self.system.pairs[self.system.schedule.names[unknown]].0
    }

    fn terms(
        &self,
        unknown: Unknown,
        values: &Values<A::Value>,
        is_open: &dyn Fn(Unknown) -> bool,
        terms: &mut Vec<Monomial<A::Value>>,
    ) -> bool {
        if self.system.is_at_end(unknown) {
            terms.push(Monomial { coefficient: self.algebra.one(), summary: None, rest: None });
        }
        for term in &self.system.terms[unknown] {
            let summary = self.system.summaries[term.arc].filter(|&summary| is_open(summary));
            let coefficient = match summary {
                Some(_) => self.algebra.one(),
                None => self.weight(term.arc, values).clone(),
            };
            terms.push(Monomial { coefficient, summary, rest: Some(term.rest) });
        }
        true
    }
}

impl<A: Semiring> fmt::Debug for RecursiveProblem<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecursiveProblem")
            .field("shape", &self.system.shape)
            .finish_non_exhaustive()
    }
}
