//! How a problem runs each method.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::borrow::Borrow;
use core::marker::PhantomData;

use super::eliminate::{Planned, at_once};
use super::iterate::{
    ByEq, Chains, Comparison, DenseLabels, Equations, Patience, Trails, Worklist,
};
use super::problem::require;
use super::{Method, Problem, Solved, choose, pass_in_order};
use crate::algebras::{ClosedSemiring, Direction, Laws, Opposite, Semiring, Undefined};
use crate::graph::{ArcId, Error, VertexId, Visit, check_range};
use crate::support::{Id, IdVec};

type Outcome<A> = Result<Solved<<A as Semiring>::Value>, Error<VertexId>>;

const HAS_A_CYCLE: Error<VertexId> = Error::UnsuitedMethod("a pass cannot sum a cycle");

impl<A: ClosedSemiring, W: Borrow<A::Value>> Problem<A, W> {
    /// [`solve`](Self::solve), for values that may have no `==`.
    pub(crate) fn solve_as<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (VertexId, A::Value)>,
    ) -> Outcome<A> {
        self.solve_checked::<C>(direction, &self.checked(initial)?)
    }

    fn solve_checked<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Outcome<A> {
        if let Some(factored) = self.factored() {
            let values = factored.solve(&self.algebra, direction, &mut initial.iter().cloned())?;
            return Ok(Solved::new(values, Method::Elimination));
        }
        match self.method {
            Method::Search => self.in_range(self.search_as::<C>(direction, initial, None)?),
            Method::Iteration => self.in_range(self.iterate::<C>(direction, initial)?),
            Method::Auto | Method::Pass | Method::Elimination => {
                match (self.solve_by_loops(direction, initial)?, self.method) {
                    (Some(solved), _) => Ok(solved),
                    (None, Method::Auto) => self.solve_tangled::<C>(direction, initial),
                    (None, Method::Pass) => Err(HAS_A_CYCLE),
                    (None, _) => self.eliminate(self.plans.any(&self.shape)?, direction, initial),
                }
            }
        }
    }

    /// `None` if the graph is tangled, or needs more than a pass that was asked for.
    fn solve_by_loops(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Result<Option<Solved<A::Value>>, Error<VertexId>> {
        let Some(loops) = self.shape.loops() else { return Ok(None) };
        let chosen = match (self.method, direction) {
            (Method::Elimination, _) => Method::Elimination,
            (_, Direction::Forward) => choose::for_loops(&self.algebra, loops, initial),
            (_, Direction::Backward) if loops.count() == 0 => Method::Pass,
            (_, Direction::Backward) => Method::Elimination,
        };
        if self.method == Method::Pass && chosen != Method::Pass {
            return Ok(None);
        }
        if direction == Direction::Forward {
            let values =
                at_once::solve(chosen, &self.shape, loops, &self.algebra, &self.weights, initial)?;
            return Ok(values.map(|values| Solved::new(values.into(), chosen)));
        }
        if chosen == Method::Elimination {
            return self.eliminate(self.plans.any(&self.shape)?, direction, initial).map(Some);
        }
        let mut values = IdVec::filled(self.algebra.zero(), self.shape.vertex_count);
        for (vertex, value) in initial {
            self.algebra.add_assign(&mut values[*vertex], value);
        }
        self.pass(direction, &mut values, |_, _| {})?;
        self.in_range(Solved::new(values.into(), Method::Pass)).map(Some)
    }

    /// The `const` tests keep methods that the laws rule out from being compiled.
    pub(super) fn solve_tangled<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Outcome<A> {
        let method = choose::for_tangle::<A, C>(&self.algebra);
        if const { A::LAWS.contains(Laws::SELECTIVE) } {
            if method == Method::Search {
                return self.in_range(self.search_as::<C>(direction, initial, None)?);
            }
        } else if const { A::LAWS.contains(Laws::IDEMPOTENT) } && method == Method::Iteration {
            return self.iterate_or_eliminate::<C>(direction, initial);
        }
        self.eliminate(self.plans.any(&self.shape)?, direction, initial)
    }

    fn iterate_or_eliminate<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Outcome<A> {
        let equations = self.equations::<C>(direction);
        let mut labels = DenseLabels::new(&self.algebra, self.shape.vertex_count, None);
        let mut worklist = Worklist::new(self.shape.visit_order(), direction);
        equations.start_iteration(&mut labels, &mut worklist, initial);
        let mut iterate = |patience| equations.iterate(&mut labels, &mut worklist, patience);
        match choose::iterate_or_plan(&self.shape, &self.plans, &mut iterate)? {
            None => self.in_range(Solved::of_labels(labels, Method::Iteration)),
            Some(planned) => self.eliminate(planned, direction, initial),
        }
    }

    fn eliminate(
        &self,
        planned: &Arc<Planned>,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Outcome<A> {
        let factored = self.factor(planned)?;
        let values = factored.solve(&self.algebra, direction, &mut initial.iter().cloned())?;
        Ok(Solved::new(values, Method::Elimination))
    }

    pub(super) fn search_as<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
        target: Option<VertexId>,
    ) -> Outcome<A> {
        if const { !A::LAWS.contains(Laws::SELECTIVE) } {
            Err(Error::MissingLaw(Laws::SELECTIVE))
        } else if const { A::LAWS.contains(Laws::ABSORPTIVE) } || self.only_worsens_as::<C>() {
            self.best_first::<C>(direction, initial, target)
        } else {
            let turns = choose::turns_of_correction(&self.shape, self.improving::<C>().count());
            let labels = self.equations::<C>(direction).label_correcting(initial, turns)?;
            Ok(Solved::of_labels(labels, Method::Search))
        }
    }
}

impl<A: Semiring, W: Borrow<A::Value>> Problem<A, W> {
    /// One pass over a graph without cycles, which turns the initial `values` into the solution. As each
    /// vertex gets its sum, `settle` sees it, and may change what the vertex hands on.
    ///
    /// # Errors
    /// [`Error::UnsuitedMethod`] if there is a cycle; [`Error::WrongLength`] unless there is a value for
    /// each vertex; [`Error::Interrupted`].
    #[inline]
    pub fn pass(
        &self,
        direction: Direction,
        values: &mut [A::Value],
        mut settle: impl FnMut(VertexId, &mut A::Value),
    ) -> Result<(), Error<VertexId>> {
        if values.len() != self.shape.vertex_count {
            let expected = self.shape.vertex_count;
            return Err(Error::WrongLength { expected, found: values.len() });
        }
        let components = self.shape.components();
        if !components.cyclic.is_empty() {
            return Err(HAS_A_CYCLE);
        }
        let sinks_first = components.postorder.iter().map(|vertex| vertex.index());
        let arriving = self.shape.links(direction.reversed());
        let entering = |place| {
            let links = arriving.leaving[VertexId::new(place)].iter();
            links.map(|&(from, arc)| (from.index(), self.weights[arc.index()].borrow()))
        };
        let settle = |place, sum: &mut A::Value| settle(VertexId::new(place), sum);
        match direction {
            Direction::Forward => {
                pass_in_order(&self.algebra, values, sinks_first.rev(), entering, settle)?;
            }
            Direction::Backward => {
                pass_in_order(&Opposite(&self.algebra), values, sinks_first, entering, settle)?;
            }
        }
        Ok(())
    }

    pub(super) fn equations<C>(&self, direction: Direction) -> Equations<'_, A, W, C> {
        let Self { algebra, shape, weights, .. } = self;
        Equations { algebra, shape, direction, weights, comparison: PhantomData }
    }

    /// No weight may improve a path.
    pub(super) fn best_first<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
        target: Option<VertexId>,
    ) -> Outcome<A> {
        let equations = self.equations::<C>(direction);
        let is_brief = self.is_updated && target.is_some();
        if choose::searches_in_rounds(&self.algebra, &self.shape, is_brief) {
            let chains = self.chains[direction as usize]
                .get_or_init(|| Box::new(Chains::new(&self.shape, &self.weights, direction)));
            if let Some(labels) = chains.search(&equations, initial, target) {
                return Ok(Solved::of_labels(labels?, Method::Search));
            }
        }
        let trails = Trails::new(&self.shape, direction);
        let mut labels = DenseLabels::new(&self.algebra, self.shape.vertex_count, Some(trails));
        let until_target =
            |vertex, _: &A::Value| if Some(vertex) == target { Visit::Stop } else { Visit::Expand };
        equations.best_first(&mut labels, initial, until_target)?;
        Ok(Solved::of_labels(labels, Method::Search))
    }

    pub(super) fn iterate<C: Comparison<A>>(
        &self,
        direction: Direction,
        initial: &[(VertexId, A::Value)],
    ) -> Outcome<A> {
        require::<A, VertexId>(Laws::IDEMPOTENT)?;
        let equations = self.equations::<C>(direction);
        let mut labels = DenseLabels::new(&self.algebra, self.shape.vertex_count, None);
        let mut worklist = Worklist::new(self.shape.visit_order(), direction);
        equations.start_iteration(&mut labels, &mut worklist, initial);
        equations.iterate(&mut labels, &mut worklist, Patience::Utmost)?;
        Ok(Solved::of_labels(labels, Method::Iteration))
    }

    fn only_worsens_as<C: Comparison<A>>(&self) -> bool {
        *self.only_worsens.get_or_init(|| Box::new(self.improving::<C>().next().is_none()))
    }

    /// The arcs whose weights improve a path.
    fn improving<C: Comparison<A>>(&self) -> impl Iterator<Item = ArcId> {
        let one = self.algebra.one();
        let arcs = (0..self.weights.len()).map(ArcId::new);
        arcs.filter(move |arc| C::prefers(&self.algebra, self.weights[arc.index()].borrow(), &one))
    }

    fn in_range(&self, solved: Solved<A::Value>) -> Outcome<A> {
        let values = self.shape.vertex_ids().map(|vertex| (vertex, &solved[vertex]));
        check_range(values, |value| self.algebra.has_overflowed(value))?;
        Ok(solved)
    }
}

impl<A: Semiring<Value: PartialEq>, W: Borrow<A::Value>> Problem<A, W> {
    /// For a selective algebra, whether no weight improves a path. After updates it may be false
    /// without need.
    pub(crate) fn only_worsens(&self) -> bool {
        A::LAWS.contains(Laws::ABSORPTIVE) || self.only_worsens_as::<ByEq>()
    }

    /// Names a weight that stands in the way of a best-first search.
    pub(crate) fn check_only_worsens(&self) -> Result<(), Error<VertexId>> {
        if self.only_worsens_as::<ByEq>() {
            return Ok(());
        }
        let Some(arc) = self.improving::<ByEq>().next() else { return Ok(()) };
        let cause = Undefined::new("it improves a path, which a best-first search cannot allow");
        Err(Error::InvalidWeight { edge: self.shape.edge(arc), cause })
    }
}
