//! An analysis as the flows that the engine tabulates, and the engine's events as its steps.

use alloc::vec::Vec;

use super::exploded::{Exploded, Site};
use super::{Ifds, Step, StepKind};
use crate::algebras::Direction;
use crate::calls::structure::{Structure, named_call};
use crate::engine::recursion::tabulation::{Event, Flows, LinkId, Operation, Procedure};
use crate::graph::VertexId;

pub(super) struct Named<'a, A: Ifds> {
    pub(super) structure: &'a Structure<A::Block>,
    pub(super) exploded: &'a Exploded,
    pub(super) analysis: &'a A,
}

impl<A: Ifds> Named<'_, A> {
    #[inline(always)]
    fn name(&self, block: VertexId) -> A::Block {
        self.structure.graph.vertex(block)
    }

    #[inline(always)]
    fn block(&self, operation: Operation) -> Option<VertexId> {
        match operation {
            Operation::Flow(block) => Some(block),
            Operation::Call(call) => Some(self.exploded.sites[call].block),
            Operation::Pass | Operation::End => None,
        }
    }

    #[inline(always)]
    fn call_flow(&self, link: LinkId, fact: A::Fact, out: &mut Vec<A::Fact>) {
        let (site, callee) = self.exploded.links[link];
        self.analysis.call_flow(named_call(&self.structure.graph, site.block, callee), fact, out);
    }

    #[inline(always)]
    fn return_flow(&self, link: LinkId, fact: A::Fact, out: &mut Vec<A::Fact>) {
        if let (Site { block, exit: Some(exit), .. }, callee) = self.exploded.links[link] {
            self.analysis.return_flow(
                named_call(&self.structure.graph, block, callee),
                exit,
                fact,
                out,
            );
        }
    }

    pub(super) fn step(&self, event: Event, fact: A::Fact) -> Step<A::Block, A::Fact> {
        let at = |operation| self.block(operation).expect("only blocks have events");
        let links = &self.exploded.links;
        let (kind, block) = match event {
            Event::Boundary(root) => (StepKind::Boundary, self.structure.functions.entry(root)),
            Event::Made(operation) => (StepKind::Source, at(operation)),
            Event::Flows(operation) => (StepKind::Flow, at(operation)),
            Event::Enters(link) => (StepKind::Enter(self.name(links[link].1)), links[link].0.block),
            Event::Leaves(link) => (StepKind::Leave(self.name(links[link].1)), links[link].0.block),
        };
        Step { kind, block: self.name(block), fact }
    }
}

impl<A: Ifds> Flows for Named<'_, A> {
    type Fact = A::Fact;

    #[inline(always)]
    fn flow(&self, operation: Operation, fact: A::Fact, out: &mut Vec<A::Fact>) {
        match operation {
            Operation::Flow(block) => self.analysis.normal_flow(self.name(block), fact, out),
            Operation::Call(call) => {
                let Site { block, exit: Some(exit), has_body, has_external } =
                    self.exploded.sites[call]
                else {
                    return;
                };
                if has_body {
                    self.analysis.call_to_return_flow(self.name(block), exit, fact, out);
                }
                if has_external {
                    self.analysis.external_flow(self.name(block), exit, fact, out);
                }
            }
            Operation::Pass | Operation::End => out.push(fact),
        }
    }

    #[inline]
    fn sources(&self, operation: Operation, out: &mut Vec<A::Fact>) {
        if let Some(block) = self.block(operation) {
            self.analysis.sources(self.name(block), out);
        }
    }

    #[inline(always)]
    fn enter(&self, link: LinkId, fact: A::Fact, out: &mut Vec<A::Fact>) {
        match A::DIRECTION {
            Direction::Forward => self.call_flow(link, fact, out),
            Direction::Backward => self.return_flow(link, fact, out),
        }
    }

    #[inline(always)]
    fn leave(&self, link: LinkId, fact: A::Fact, out: &mut Vec<A::Fact>) {
        match A::DIRECTION {
            Direction::Forward => self.return_flow(link, fact, out),
            Direction::Backward => self.call_flow(link, fact, out),
        }
    }

    fn boundary(&self, root: Procedure, out: &mut Vec<A::Fact>) {
        self.analysis.boundary(self.name(self.structure.functions.entry(root)), out);
    }
}
