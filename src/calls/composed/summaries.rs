//! The functions of calls, and of the paths from each block to each exit.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::summary_system::Term;
use super::{Rules, SummarySystem};
use crate::algebras::{AdjoinZero, Direction};
use crate::calls::Exit;
use crate::calls::code::Code;
use crate::calls::structure::named_call;
use crate::dataflow::{Composable, Functions};
use crate::engine::recursion::{
    Cycle, Equations, Monomial, Polynomial, Solver, Unknown, Values, solve_polynomial,
};
use crate::graph::{Error, Indexed, VertexId};

/// Those that have been found. `None` is no path.
pub(in crate::calls) struct Summaries<T>(Solver<Option<T>>);

impl<T: Clone + PartialEq> Summaries<T> {
    pub(in crate::calls) fn new(code: &Code) -> Self {
        Self(Solver::new(&code.summary_system().schedule, None))
    }

    pub(in crate::calls) fn on<'a, C: Composable<Value = T>, R>(
        &'a mut self,
        graph: &'a Indexed<C::Block>,
        code: &'a Code,
        analysis: &'a C,
    ) -> SummaryQueries<'a, C, R> {
        let equations =
            SummaryEquations { graph, system: code.summary_system(), analysis, rules: PhantomData };
        SummaryQueries { solver: &mut self.0, equations }
    }
}

pub(in crate::calls) struct SummaryQueries<'a, C: Composable, R> {
    solver: &'a mut Solver<Option<C::Value>>,
    equations: SummaryEquations<'a, C, R>,
}

impl<'a, C: Composable<Value: PartialEq>, R: Rules<C>> SummaryQueries<'a, C, R> {
    pub(super) fn system(&self) -> &'a SummarySystem {
        self.equations.system
    }

    #[inline]
    pub(super) fn get(&mut self, unknown: Unknown) -> Result<Option<&C::Value>, Error<VertexId>> {
        Ok(self.solver.get(&self.equations.system.schedule, &mut self.equations, unknown)?.as_ref())
    }

    pub(in crate::calls) fn of_block(
        &mut self,
        block: VertexId,
        exit: Exit,
    ) -> Result<Option<&C::Value>, Error<VertexId>> {
        self.system().paths(block, exit).map_or(Ok(None), |unknown| self.get(unknown))
    }

    pub(super) fn solve_calls(&mut self) -> Result<(), Error<VertexId>> {
        let system = self.system();
        self.solver.solve_below(&system.schedule, &mut self.equations, system.end_of_calls)
    }

    /// After the functions of `blocks` have changed. Returns the blocks whose calls then have another function.
    pub(super) fn update(&mut self, blocks: &[VertexId]) -> Result<Vec<VertexId>, Error<VertexId>> {
        let system = self.system();
        let own = |&block: &VertexId| {
            Exit::ALL.map(|exit| [system.paths(block, exit), system.call(block, exit)])
        };
        let changed = blocks.iter().flat_map(own).flatten().flatten();
        let differing = self.solver.revise(&system.schedule, &mut self.equations, changed)?;
        Ok(differing
            .into_iter()
            .filter(|&it| system.is_call(it))
            .map(|it| system.block(it))
            .collect())
    }
}

struct SummaryEquations<'a, C: Composable, R> {
    graph: &'a Indexed<C::Block>,
    system: &'a SummarySystem,
    analysis: &'a C,
    rules: PhantomData<R>,
}

/// `first`, and then `second` in program order.
#[inline(always)]
fn then<C: Composable>(analysis: &C, first: &C::Value, second: &C::Value) -> C::Value {
    match C::DIRECTION {
        Direction::Forward => analysis.mul(first, second),
        Direction::Backward => analysis.mul(second, first),
    }
}

impl<'a, C: Composable<Value: PartialEq>, R: Rules<C>> SummaryEquations<'a, C, R> {
    /// The term without the paths that follow it, where the `summary` within it is given or is left out. Also tells
    /// whether it was merged.
    #[inline(always)]
    fn coefficient(&self, term: Term, summary: Option<&C::Value>) -> (Cow<'a, C::Value>, bool) {
        let analysis = self.analysis;
        let extend = |product: Cow<'a, C::Value>, factor: Option<&C::Value>| match factor {
            Some(factor) => Cow::Owned(then(analysis, &product, factor)),
            None => product,
        };
        match term {
            Term::Move { block, next, .. } => {
                let called = extend(analysis.lend_block(self.graph.vertex(block)), summary);
                let edge = next.and_then(|(arc, _)| analysis.edge(self.graph.find_edge(arc)?));
                (extend(called, edge.as_ref()), false)
            }
            Term::Body { site, callee, exit, .. } => {
                let call = named_call(self.graph, site, callee);
                let entered = match R::call(analysis, call) {
                    Some(entering) => extend(Cow::Owned(entering), summary),
                    None => Cow::Owned(summary.map_or_else(|| analysis.one(), Clone::clone)),
                };
                let through = extend(entered, R::ret(analysis, call, exit).as_ref());
                match R::merge(analysis, call, exit, &through) {
                    Some(merged) => (Cow::Owned(merged), true),
                    None => (through, false),
                }
            }
            Term::External { site, exit } => {
                let function = R::external(analysis, self.graph.vertex(site), exit);
                (Cow::Owned(function.unwrap_or_else(|| analysis.one())), false)
            }
        }
    }
}

/// The value of a factor that may be left out. `None` if it has no path, so that the term has none.
#[inline(always)]
fn factor<T>(unknown: Option<Unknown>, values: &Values<Option<T>>) -> Option<Option<&T>> {
    match unknown {
        Some(unknown) => values[unknown].as_ref().map(Some),
        None => Some(None),
    }
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> Equations for SummaryEquations<'_, C, R> {
    type Value = Option<C::Value>;
    const EQUALITY_IS_COMPLETE: bool = C::EQUALITY_IS_COMPLETE;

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
        for &term in &self.system.terms[unknown] {
            let [summary, rest] = term.reads();
            let Some((summary, rest)) = factor(summary, values).zip(factor(rest, values)) else {
                continue;
            };
            let (coefficient, _) = self.coefficient(term, summary);
            let product = match rest {
                Some(rest) => then(self.analysis, &coefficient, rest),
                None => coefficient.into_owned(),
            };
            match &mut sum {
                Some(sum) => self.analysis.add_assign(sum, &product),
                None => sum = Some(product),
            }
        }
        self.analysis.checkpoint()?;
        Ok(sum)
    }

    #[inline]
    fn has_settled(&self, old: &Self::Value, new: &Self::Value) -> bool {
        match (old, new) {
            (Some(old), Some(new)) => R::has_settled(self.analysis, old, new),
            _ => old.is_none() && new.is_none(),
        }
    }

    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, Self::Value>) -> Result<(), Error<VertexId>> {
        solve_polynomial(&Functions(AdjoinZero(self.analysis)), self, cycle)
    }
}

impl<C: Composable<Value: PartialEq>, R: Rules<C>> Polynomial for SummaryEquations<'_, C, R> {
    fn origin(&self, unknown: Unknown) -> VertexId {
        self.system.block(unknown)
    }

    fn terms(
        &self,
        unknown: Unknown,
        values: &Values<Self::Value>,
        is_open: &dyn Fn(Unknown) -> bool,
        terms: &mut Vec<Monomial<Self::Value>>,
    ) -> bool {
        for &term in &self.system.terms[unknown] {
            let [within, rest] = term.reads();
            let summary = within.filter(|&it| is_open(it));
            let constant = factor(within.filter(|_| summary.is_none()), values);
            let found = constant.map(|constant| self.coefficient(term, constant));
            if summary.is_some() && found.as_ref().is_some_and(|&(_, is_merged)| is_merged) {
                return false;
            }
            terms.push(Monomial { coefficient: found.map(|it| it.0.into_owned()), summary, rest });
        }
        true
    }
}
