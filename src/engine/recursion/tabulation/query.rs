//! Finding the points that a query needs, and reading its answer.

use alloc::vec::Vec;
use core::mem::replace;

use super::sets::{Contexts, List, ZERO, members};
use super::{Flows, LinkId, Point, Procedure, Run};
use crate::support::ids;

/// A side of a point, in the direction in which facts travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    /// Not for a call.
    Output,
}

impl<P: Flows> Run<'_, P> {
    /// Solves every point, which is quicker than asking for each.
    pub(crate) fn solve_all(&mut self) {
        let unneeded = ids(self.graph.places.len()).filter(|&point| !self.state.is_needed[point]);
        let new: Vec<Point> = unneeded.collect();
        self.start(&new);
        for procedure in self.graph.calls.names.ids() {
            if !replace(&mut self.state.procedures[procedure].has_all_calls, true) {
                self.seed_boundary(procedure);
            }
        }
        self.settle_below(usize::MAX);
    }

    /// Solves `point` in all its contexts, and only the points that lead to it.
    #[inline]
    pub(super) fn require(&mut self, point: Point) {
        if !self.state.is_needed[point]
            || !self.state.procedures[self.graph.owners[point]].has_all_calls
        {
            self.solve_towards(point);
        }
    }

    fn solve_towards(&mut self, goal: Point) {
        let graph = self.graph;
        let mut wanted = alloc::vec![goal];
        let mut procedures = alloc::vec![graph.owners[goal]];
        while let Some(procedure) = procedures.pop() {
            if !replace(&mut self.state.procedures[procedure].has_all_calls, true) {
                self.seed_boundary(procedure);
                for site in graph.incoming[procedure].iter().map(|&link| graph.site(link)) {
                    wanted.push(site);
                    procedures.push(graph.owners[site]);
                }
            }
        }
        let mut new = Vec::new();
        while let Some(point) = wanted.pop() {
            if !replace(&mut self.state.is_needed[point], true) {
                new.push(point);
                for &before in &graph.predecessors[point] {
                    wanted.push(before);
                    wanted.extend(graph.links_at(before).filter_map(|link| graph.links[link].end));
                }
            }
        }
        for &point in &new {
            self.state.is_needed[point] = false;
        }
        self.start(&new);
        self.settle_below(usize::MAX);
    }

    /// Makes `new` points needed, and brings them what has so far been kept from them.
    fn start(&mut self, new: &[Point]) {
        let mut frontier = Vec::new();
        if new.len() < self.graph.places.len() {
            for &point in new {
                let needed =
                    self.graph.predecessors[point].iter().filter(|&&it| self.state.is_needed[it]);
                frontier.extend(needed.map(|&before| (before, point)));
            }
        }
        for &point in new {
            self.state.is_needed[point] = true;
        }
        for (before, point) in frontier {
            let output = self.output(before);
            self.send(&[point], output);
        }
        for &point in new {
            self.seed(point);
            if self.graph.places[point]
                .row
                .is_some_and(|row| !self.state.rows[row].fresh.is_empty())
            {
                self.state.wake(point);
            }
        }
    }

    /// The facts on one `side` of `point`, in order, in any context.
    #[inline]
    pub(crate) fn facts(&mut self, point: Point, side: Side) -> Vec<P::Fact> {
        let items = self.items(point, side);
        let mut facts: Vec<_> = items.iter().map(|item| item.fact).collect();
        if items.last().is_some_and(|last| last.word > 0) {
            facts.sort();
            facts.dedup();
        }
        self.recycle(items);
        facts
    }

    /// The same under one call stack, which starts in `root`. Each call on it comes as its links into the next.
    pub(crate) fn facts_under(
        &mut self,
        root: Procedure,
        stack: &[Vec<LinkId>],
        point: Point,
        side: Side,
    ) -> Vec<P::Fact> {
        self.require(point);
        let mut contexts = self.state.procedures[root].boundary.clone();
        contexts.insert(ZERO);
        for links in stack {
            let mut inner = Contexts::default();
            inner.insert(ZERO);
            for &link in links {
                let (callee, Some(start)) =
                    (self.graph.links[link].callee, self.graph.links[link].start)
                else {
                    continue;
                };
                let mut entering = Vec::new();
                for fact in self.facts_in(self.graph.site(link), Side::Input, &contexts) {
                    self.flows.enter(link, fact, &mut entering);
                }
                for fact in entering {
                    inner.insert(self.state.procedures[callee].context(start, fact, &mut 0));
                }
            }
            contexts = inner;
        }
        self.facts_in(point, side, &contexts)
    }

    /// Each fact at `end`, after a fact at `start` that it comes from, or `None` if it is made on the way.
    pub(crate) fn pairs(&mut self, start: Point, end: Point) -> Vec<(Option<P::Fact>, P::Fact)> {
        let items = self.items(end, Side::Input);
        let known = &self.state.procedures[self.graph.owners[end]].contexts;
        let mut origins = alloc::vec![None; known.len() + 1];
        origins[ZERO] = Some(None);
        for &((at, fact), context) in known {
            origins[context as usize] = (at == start).then_some(Some(fact));
        }
        let mut pairs = Vec::new();
        for item in &items {
            let own = members(item.word, item.contexts).filter_map(|context| origins[context]);
            pairs.extend(own.map(|origin| (origin, item.fact)));
        }
        pairs.sort();
        pairs
    }

    fn facts_in(&mut self, point: Point, side: Side, contexts: &Contexts) -> Vec<P::Fact> {
        let items = self.items(point, side);
        let holding = items.iter().filter(|item| item.contexts & contexts.word(item.word) != 0);
        let mut facts: Vec<_> = holding.map(|item| item.fact).collect();
        facts.sort();
        facts.dedup();
        self.recycle(items);
        facts
    }

    #[inline]
    fn items(&mut self, point: Point, side: Side) -> List<P::Fact> {
        self.require(point);
        match side {
            Side::Input => self.input(point),
            Side::Output => self.output(point),
        }
    }
}
