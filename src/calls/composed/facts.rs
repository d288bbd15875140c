//! The facts at the blocks, over all contexts.

use alloc::vec::Vec;

use super::fact_system::{Return, Source, Step, Way, edge_of};
use super::summaries::SummaryQueries;
use super::{FactSystem, Rules, Summaries};
use crate::Method;
use crate::algebras::{AdjoinZero, Direction, Laws};
use crate::calls::Exit;
use crate::calls::code::Target;
use crate::calls::structure::{Function, Structure, named_call};
use crate::dataflow::{Composable, Functions, Solution, joins_idempotently};
use crate::engine::recursion::{
    Cycle, Equations, Linear, LinearTerm, Operand, Solver, Unknown, Values, solve_linear,
};
use crate::graph::{ArcId, Error, VertexId, VertexMap};

/// All that has been found for one analysis. A fact of `None` is no path.
pub(in crate::calls) struct Composed<C: Composable> {
    pub(super) summaries: Summaries<C::Value>,
    facts: Solver<Option<C::Fact>>,
}

impl<C: Composable<Value: PartialEq>> Composed<C> {
    pub(in crate::calls) fn new(structure: &Structure<C::Block>) -> Self {
        let facts = Solver::new(&structure.fact_system(C::DIRECTION).schedule, None);
        Self { summaries: Summaries::new(&structure.functions.code), facts }
    }

    pub(in crate::calls) fn on<'a, R>(
        &'a mut self,
        structure: &'a Structure<C::Block>,
        analysis: &'a C,
    ) -> FactQueries<'a, C, R> {
        let summaries = self.summaries.on(&structure.graph, &structure.functions.code, analysis);
        let system = structure.fact_system(C::DIRECTION);
        FactQueries {
            solver: &mut self.facts,
            equations: FactEquations { structure, system, analysis, summaries },
        }
    }
}

pub(in crate::calls) struct FactQueries<'a, C: Composable, R> {
    solver: &'a mut Solver<Option<C::Fact>>,
    pub(super) equations: FactEquations<'a, C, R>,
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> FactQueries<'_, C, R> {
    #[inline]
    pub(super) fn get(
        &mut self,
        unknown: Option<Unknown>,
    ) -> Result<Option<C::Fact>, Error<VertexId>> {
        let Some(unknown) = unknown else { return Ok(None) };
        self.solver.get(&self.equations.system.schedule, &mut self.equations, unknown).cloned()
    }

    #[inline]
    pub(super) fn entry(&mut self, block: VertexId) -> Result<Option<C::Fact>, Error<VertexId>> {
        self.get(self.equations.system.whole(block))
    }

    pub(in crate::calls) fn solution(
        &mut self,
    ) -> Result<Solution<C::Block, C::Fact>, Error<C::Block>> {
        let Structure { graph, functions, .. } = self.equations.structure;
        let (entry, exit) = self.both_ends().map_err(|error| graph.name(error))?;
        let is_idempotent = C::LAWS.contains(Laws::IDEMPOTENT);
        Ok(Solution {
            entry: VertexMap::in_order(&graph.numbering, entry.into()),
            exit: VertexMap::in_order(&graph.numbering, exit.into()),
            reached: VertexMap::in_order(&graph.numbering, functions.is_reached.clone()),
            direction: C::DIRECTION,
            method: if is_idempotent { Method::Iteration } else { Method::Elimination },
        })
    }

    fn both_ends(&mut self) -> Result<(Vec<C::Fact>, Vec<C::Fact>), Error<VertexId>> {
        let FactEquations { structure, system, analysis, .. } = self.equations;
        self.equations.summaries.solve_calls()?;
        self.solver.solve_below(&system.schedule, &mut self.equations, system.schedule.len())?;
        let blocks = structure.functions.code.blocks();
        let mut entries = Vec::with_capacity(blocks.len());
        let mut exits = Vec::with_capacity(blocks.len());
        for block in blocks {
            let entry = self.entry(block)?;
            let exit = match (C::DIRECTION, &entry) {
                (_, None) => None,
                (Direction::Forward, Some(entry)) => self.after(block, entry.clone())?,
                (Direction::Backward, Some(_)) => Some(self.needed_after(block)?),
            };
            entries.push(entry.unwrap_or_else(|| analysis.bottom()));
            exits.push(exit.unwrap_or_else(|| analysis.bottom()));
        }
        Ok((entries, exits))
    }

    /// Going forward, the fact after `block` and the return of its call.
    #[inline]
    fn after(
        &mut self,
        block: VertexId,
        entry: C::Fact,
    ) -> Result<Option<C::Fact>, Error<VertexId>> {
        let mut way = Way::Stop;
        if !self.equations.structure.functions.code.callees[block].is_empty() {
            let Some(call) = self.equations.summaries.system().call(block, Exit::Return) else {
                return Ok(None);
            };
            way = Way::Past(call, None);
        }
        self.equations.apply(Step::Through(block, way), entry)
    }

    /// The same going backward.
    fn needed_after(&mut self, block: VertexId) -> Result<C::Fact, Error<VertexId>> {
        let FactEquations { structure, system, analysis, .. } = self.equations;
        let mut sum = analysis.bottom();
        for way in structure.functions.code.moves[block]
            .iter()
            .filter(|it| it.call.is_none_or(|it| it == Exit::Return))
        {
            let next = match way.to {
                Target::Block(_, head) => system.whole(head),
                Target::Exit(exit) => {
                    structure.functions.owners[block].and_then(|owner| system.exit(owner, exit))
                }
            };
            if let Some(mut fact) = self.get(next)? {
                self.equations.apply_edge(edge_of(way), &mut fact);
                analysis.join(&mut sum, &fact);
            }
        }
        Ok(sum)
    }

    /// After the functions within `function` have changed.
    pub(super) fn update(&mut self, function: Function) -> Result<(), Error<VertexId>> {
        let FactEquations { structure, system, .. } = self.equations;
        let body = &structure.functions.bodies[function];
        let sites = self.equations.summaries.update(body).inspect_err(|_| self.solver.forget())?;
        let changed = body.iter().chain(&sites).flat_map(|&block| &system.users()[block]);
        self.solver.revise(&system.schedule, &mut self.equations, changed.copied())?;
        Ok(())
    }
}

pub(super) struct FactEquations<'a, C: Composable, R> {
    pub(super) structure: &'a Structure<C::Block>,
    pub(super) system: &'a FactSystem,
    pub(super) analysis: &'a C,
    pub(super) summaries: SummaryQueries<'a, C, R>,
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> FactEquations<'_, C, R> {
    /// Shows `visit` the functions of `step`, in the direction of the analysis. Returns false if it has no path.
    #[inline(always)]
    fn for_each_function(
        &mut self,
        step: Step,
        mut visit: impl FnMut(&C::Value),
    ) -> Result<bool, Error<VertexId>> {
        let analysis = self.analysis;
        let graph = &self.structure.graph;
        let of_edge = |edge: Option<ArcId>| analysis.edge(graph.find_edge(edge?)?);
        let mut in_order = |first: Option<&C::Value>, second, third| {
            let (first, third) =
                if C::DIRECTION == Direction::Forward { (first, third) } else { (third, first) };
            first.inspect(|it| visit(it));
            Option::<&C::Value>::inspect(second, |it| visit(it));
            third.inspect(|it| visit(it));
        };
        match step {
            Step::Identity => {}
            Step::Through(block, way) => {
                let own = analysis.lend_block(graph.vertex(block));
                match way {
                    Way::Stop => in_order(Some(&own), None, None),
                    Way::Edge(edge) => in_order(Some(&own), None, of_edge(Some(edge)).as_ref()),
                    Way::Past(call, edge) => {
                        let Some(call) = self.summaries.get(call)? else { return Ok(false) };
                        in_order(Some(&own), Some(call), of_edge(edge).as_ref());
                    }
                    Way::Into(callee) => {
                        in_order(
                            Some(&own),
                            None,
                            R::call(analysis, named_call(graph, block, callee)).as_ref(),
                        );
                    }
                }
            }
            Step::Back(place) => {
                let Return { site, callee, exit, edge } = self.system.returns[place as usize];
                let returning = R::ret(analysis, named_call(graph, site, callee), exit);
                in_order(returning.as_ref(), None, of_edge(edge).as_ref());
            }
        }
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        step: Step,
        mut fact: C::Fact,
    ) -> Result<Option<C::Fact>, Error<VertexId>> {
        let analysis = self.analysis;
        let has_path =
            self.for_each_function(step, |function| analysis.apply(function, &mut fact))?;
        Ok(has_path.then_some(fact))
    }

    /// The function of `step`.
    pub(super) fn weight(&mut self, step: Step) -> Result<Option<C::Value>, Error<VertexId>> {
        let analysis = self.analysis;
        let mut product = analysis.one();
        let has_path =
            self.for_each_function(step, |function| analysis.mul_assign(&mut product, function))?;
        Ok(has_path.then_some(product))
    }

    pub(super) fn apply_edge(&self, edge: Option<ArcId>, fact: &mut C::Fact) {
        if let Some(function) =
            edge.and_then(|arc| self.analysis.edge(self.structure.graph.edge(arc)))
        {
            self.analysis.apply(&function, fact);
        }
    }
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> Equations for FactEquations<'_, C, R> {
    type Value = Option<C::Fact>;

    #[inline]
    fn least(&self) -> Self::Value {
        None
    }

    #[inline(always)]
    fn evaluate(
        &mut self,
        unknown: Unknown,
        values: &Values<Self::Value>,
    ) -> Result<Self::Value, Error<VertexId>> {
        let mut sum = None;
        for term in &self.system.terms[unknown] {
            let fact = match term.source {
                Source::Unknown(read) => values[read].clone(),
                Source::Boundary => Some(self.analysis.boundary()),
                Source::Bottom => Some(self.analysis.bottom()),
            };
            let Some(fact) = fact else { continue };
            match (&mut sum, self.apply(term.step, fact)?) {
                (Some(sum), Some(fact)) => self.analysis.join(sum, &fact),
                (None, first) => sum = first,
                (_, None) => {}
            }
        }
        self.analysis.checkpoint()?;
        Ok(sum)
    }

    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, Self::Value>) -> Result<(), Error<VertexId>> {
        solve_linear(&Functions(AdjoinZero(self.analysis)), self, cycle)
    }
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> Linear<Option<C::Value>>
    for FactEquations<'_, C, R>
{
    fn origin(&self, unknown: Unknown) -> VertexId {
        self.system.block(&self.structure.functions, unknown)
    }

    fn terms(
        &mut self,
        unknown: Unknown,
    ) -> Result<Vec<LinearTerm<Option<C::Value>, Self::Value>>, Error<VertexId>> {
        let mut terms = Vec::new();
        for term in &self.system.terms[unknown] {
            let operand = match term.source {
                Source::Unknown(read) => Operand::Unknown(read),
                Source::Boundary => Operand::Constant(Some(self.analysis.boundary())),
                Source::Bottom => Operand::Constant(Some(self.analysis.bottom())),
            };
            terms.push(LinearTerm { operand, weight: self.weight(term.step)? });
        }
        Ok(terms)
    }

    fn seems_idempotent(&self) -> bool {
        joins_idempotently(self.analysis)
    }
}
