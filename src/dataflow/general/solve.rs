//! Solving an analysis by the method that is named or that the engine chooses.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::iterate::{Applied, Composed};
use super::{Analysis, Composable, Lattice, Outcome, Solution, Summaries};
use crate::algebras::{Direction, Laws};
use crate::dataflow::ControlFlow;
use crate::engine::choose;
use crate::engine::eliminate::Planned;
use crate::engine::iterate::{FactIteration, Patience, Sides, Transfers};
use crate::graph::{Components, Error, Vertex, VertexId, VertexMap, VisitOrder};
use crate::support::{IdVec, prefetch};
use crate::{Method, Strategy};

const NO_SEARCH: &str = "facts have no best path to search for";

pub(super) fn plain<A: Analysis + ?Sized>(
    flow: &ControlFlow<A::Block>,
    analysis: &A,
    method: Method,
) -> Outcome<A> {
    let transfers = Applied { graph: &flow.graph, analysis };
    match (method, A::WIDENS.solver) {
        (Method::Search, _) => Err(Error::UnsuitedMethod(NO_SEARCH)),
        (Method::Elimination, _) => {
            Err(Error::UnsuitedMethod("only a `Composable` analysis can be eliminated"))
        }
        (Method::Auto | Method::Iteration, Some(widening)) => widening(flow, analysis),
        (Method::Auto, None) => {
            let chosen = choose::for_facts(Laws::IDEMPOTENT, flow.graph.shape());
            iterate(flow, analysis, &transfers, chosen)
        }
        (Method::Pass | Method::Iteration, _) => iterate(flow, analysis, &transfers, method),
    }
}

pub(super) fn composable<C: Composable>(
    flow: &ControlFlow<C::Block>,
    analysis: &C,
    method: Method,
) -> Outcome<C> {
    let transfers = Composed { graph: &flow.graph, analysis };
    match method {
        Method::Search => Err(Error::UnsuitedMethod(NO_SEARCH)),
        Method::Iteration if !C::LAWS.contains(Laws::IDEMPOTENT) => {
            Err(Error::MissingLaw(Laws::IDEMPOTENT))
        }
        Method::Pass | Method::Iteration => iterate(flow, analysis, &transfers, method),
        Method::Auto if flow.strategy == Strategy::Auto => {
            match automatic(flow, analysis, &transfers) {
                // The functions may not say that they are idempotent, where the facts are.
                Err(Error::FillLimit { .. }) if joins_idempotently(analysis) => {
                    iterate(flow, analysis, &transfers, Method::Iteration)
                }
                outcome => outcome,
            }
        }
        Method::Auto | Method::Elimination => eliminate(flow, analysis, flow.planned()?),
    }
}

fn automatic<C: Composable>(
    flow: &ControlFlow<C::Block>,
    analysis: &C,
    transfers: &Composed<'_, C>,
) -> Outcome<C> {
    let shape = flow.graph.shape();
    let method = choose::for_facts(C::LAWS, shape);
    if method == Method::Elimination {
        return eliminate(flow, analysis, flow.planned()?);
    }
    let mut run = Run::start(flow, shape.visit_order(), analysis, transfers);
    let plan = choose::iterate_or_plan(shape, &flow.plans, &mut |patience| run.go_on(patience));
    match plan.map_err(|error| flow.graph.name(error))? {
        None => Ok(run.finish(method)),
        Some(planned) => eliminate(flow, analysis, planned),
    }
}

pub(crate) fn joins_idempotently<L: Lattice>(lattice: &L) -> bool {
    !lattice.join_and_compare(&mut lattice.boundary(), &lattice.boundary())
}

/// By [`Method::Pass`] or [`Method::Iteration`].
fn iterate<L: Lattice + ?Sized, T: Transfers<Fact = L::Fact>>(
    flow: &ControlFlow<L::Block>,
    lattice: &L,
    transfers: &T,
    method: Method,
) -> Outcome<L> {
    let shape = flow.graph.shape();
    let searched;
    let mut order = shape.visit_order();
    if method == Method::Pass && !order.is_topological() {
        searched = VisitOrder::of_components(shape);
        order = &searched;
        if !order.is_topological() {
            return Err(Error::UnsuitedMethod("a pass cannot sum a cycle"));
        }
    }
    let mut run = Run::start(flow, order, lattice, transfers);
    run.go_on(Patience::Utmost).map_err(|error| flow.graph.name(error))?;
    Ok(run.finish(method))
}

#[cold]
fn eliminate<C: Composable>(
    flow: &ControlFlow<C::Block>,
    analysis: &C,
    planned: &Arc<Planned>,
) -> Outcome<C> {
    let arriving = Summaries::new(flow, planned, analysis).and_then(|it| it.arriving());
    let arriving = arriving.map_err(|error| flow.graph.name(error))?;
    Ok(flow.solution(analysis, arriving, Method::Elimination))
}

/// The engine's iteration, with a function's seeds.
struct Run<'a, V, T: Transfers> {
    flow: &'a ControlFlow<V>,
    transfers: &'a T,
    iteration: FactIteration<'a, T>,
    /// Going backward, endless loops are sought only once some block has been missed.
    may_lack_seeds: bool,
}

impl<'a, V: Vertex, T: Transfers> Run<'a, V, T> {
    #[inline]
    fn start<L: Lattice<Fact = T::Fact> + ?Sized>(
        flow: &'a ControlFlow<V>,
        order: &'a VisitOrder,
        lattice: &L,
        transfers: &'a T,
    ) -> Self {
        prefetch(flow.graph.numbering.vertices());
        let mut iteration = FactIteration::new(flow.graph.shape(), order, transfers);
        match T::DIRECTION {
            Direction::Forward => iteration.seed(flow.entry, lattice.boundary()),
            Direction::Backward => {
                let is_exit = flow.exits();
                for exit in is_exit.ids().filter(|&block| is_exit[block]) {
                    iteration.seed(exit, lattice.boundary());
                }
            }
        }
        Self { flow, transfers, iteration, may_lack_seeds: T::DIRECTION == Direction::Backward }
    }

    /// Tells whether all facts have settled.
    #[inline]
    fn go_on(&mut self, patience: Patience) -> Result<bool, Error<VertexId>> {
        if !self.iteration.run(patience)? {
            return Ok(false);
        }
        if !self.may_lack_seeds || self.iteration.has_reached_all() {
            return Ok(true);
        }
        self.may_lack_seeds = false;
        let is_exit = self.flow.exits();
        for block in self.flow.last_blocks().into_iter().filter(|&block| !is_exit[block]) {
            self.iteration.seed(block, self.transfers.bottom());
        }
        self.iteration.run(patience)
    }

    #[inline]
    fn finish(self, method: Method) -> Solution<V, T::Fact> {
        self.flow.solution_of(self.iteration.finish(), T::DIRECTION, method)
    }
}

impl<V: Vertex> ControlFlow<V> {
    /// `arriving` is `None` at a block that no fact reaches.
    pub(super) fn solution<A: Analysis<Block = V>>(
        &self,
        analysis: &A,
        arriving: IdVec<VertexId, Option<A::Fact>>,
        method: Method,
    ) -> Solution<V, A::Fact> {
        let is_reached: IdVec<VertexId, bool> = arriving.iter().map(Option::is_some).collect();
        let or_bottom = |fact: Option<A::Fact>| fact.unwrap_or_else(|| analysis.bottom());
        let arriving: IdVec<VertexId, A::Fact> =
            Vec::from(arriving).into_iter().map(or_bottom).collect();
        let mut leaving = arriving.clone();
        for block in is_reached.ids().filter(|&block| is_reached[block]) {
            analysis.apply_block(self.graph.vertex(block), &mut leaving[block]);
        }
        let sides = Sides { arriving: arriving.into(), leaving: leaving.into(), is_reached };
        self.solution_of(sides, A::DIRECTION, method)
    }

    #[inline]
    fn solution_of<F>(
        &self,
        sides: Sides<F>,
        direction: Direction,
        method: Method,
    ) -> Solution<V, F> {
        let (entry, exit) = match direction {
            Direction::Forward => (sides.arriving, sides.leaving),
            Direction::Backward => (sides.leaving, sides.arriving),
        };
        let numbering = &self.graph.numbering;
        Solution {
            entry: VertexMap::new(numbering, entry),
            exit: VertexMap::new(numbering, exit),
            reached: VertexMap::in_order(numbering, sides.is_reached),
            direction,
            method,
        }
    }

    /// Where facts start. Going backward, an endless loop starts from `bottom` at every block.
    pub(super) fn seeds<L: Lattice + ?Sized>(&self, lattice: &L) -> Vec<(VertexId, L::Fact)> {
        if L::DIRECTION == Direction::Forward {
            return alloc::vec![(self.entry, lattice.boundary())];
        }
        let is_exit = self.exits();
        let seed =
            |block| (block, if is_exit[block] { lattice.boundary() } else { lattice.bottom() });
        self.last_blocks().into_iter().map(seed).collect()
    }

    /// For each block, whether it has no successor.
    fn exits(&self) -> IdVec<VertexId, bool> {
        let mut is_exit = IdVec::filled(true, self.block_count());
        for arc in self.graph.digraph.arcs.iter() {
            is_exit[arc.tail] = false;
        }
        is_exit
    }

    /// The exits, and the blocks of the loops that cannot be left.
    fn last_blocks(&self) -> Vec<VertexId> {
        let successors = self.graph.digraph.neighbours(Direction::Forward);
        Components::new(&successors).closed(&successors).flatten().copied().collect()
    }
}
