//! Passing facts on until nothing is new.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem::{replace, take};

use super::sets::{Gathered, Item, List, Row, ZERO, merge};
use super::supergraph::Place;
use super::{Flows, Operation, Point, Procedure, Run, Tabulation};
use crate::support::Id;

/// Whether to add what a point makes from nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sources {
    Included,
    LeftOut,
}

impl<F> Tabulation<F> {
    #[inline]
    pub(super) fn wake(&mut self, point: Point) {
        if self.is_needed[point] && !replace(&mut self.is_waiting[point], true) {
            self.waiting.push(Reverse(point));
        }
    }
}

impl<P: Flows> Run<'_, P> {
    /// Visits the waiting points below `end`, lowest first, until there is none.
    pub(super) fn settle_below(&mut self, end: usize) {
        while let Some(&Reverse(point)) = self.state.waiting.peek().filter(|it| it.0.index() < end)
        {
            self.state.waiting.pop();
            self.state.is_waiting[point] = false;
            let Place { operation, row } = self.graph.places[point];
            if let Operation::Call(_) = operation {
                self.reread_summaries(point);
            }
            let Some(row) = row.filter(|&row| !self.state.rows[row].fresh.is_empty()) else {
                continue;
            };
            let mut list = take(&mut self.state.rows[row].fresh);
            match operation {
                Operation::End => self.wake_callers(point, &list),
                Operation::Pass => {}
                Operation::Flow(_) | Operation::Call(_) => {
                    let output = self.apply(point, &list, Sources::LeftOut);
                    self.recycle(replace(&mut list, output));
                }
            }
            self.send(&self.graph.successors[point], list);
        }
    }

    /// Starts the facts that `point` makes, and those that its callees make.
    #[inline]
    pub(super) fn seed(&mut self, point: Point) {
        for link in self.graph.links_at(point) {
            self.state.requested[link].insert(ZERO);
            if !self.state.summary(self.graph, link).is_empty() {
                self.state.is_stale[link] = true;
                self.state.wake(point);
            }
        }
        self.flows.sources(self.graph.places[point].operation, &mut self.state.scratch.facts);
        if !self.state.scratch.facts.is_empty() {
            let mut made = self.gather();
            self.take_sources(&mut made);
            self.send(&self.graph.successors[point], made.finish());
        }
    }

    /// Starts the facts that come into a root from outside.
    pub(super) fn seed_boundary(&mut self, procedure: Procedure) {
        for &start in &self.graph.roots[procedure] {
            let mut facts = Vec::new();
            self.flows.boundary(procedure, &mut facts);
            for fact in facts {
                let state = &mut self.state.procedures[procedure];
                let context = state.context(start, fact, &mut 0);
                state.boundary.insert(context);
                self.deliver(start, &[Item::new(fact, context)]);
            }
        }
    }

    /// Gives `list` to the needed ones of `targets`. It goes on at once through the points that keep nothing.
    pub(super) fn send(&mut self, targets: &[Point], list: List<P::Fact>) {
        // A visit names its list by its place in `pending`. The lists after that one are then done with.
        let mut pending = take(&mut self.state.scratch.pending);
        let mut visits = take(&mut self.state.scratch.visits);
        let mut targets = targets;
        let mut list = list;
        loop {
            for &target in targets {
                if list.is_empty() || !self.state.is_needed[target] {
                    continue;
                }
                match self.graph.places[target].row {
                    Some(_) => self.deliver(target, &list),
                    None => visits.push((target, pending.len())),
                }
            }
            pending.push(list);
            let Some((point, place)) = visits.pop() else { break };
            self.state.scratch.lists.extend(pending.drain(place + 1..));
            list = self.apply(point, &pending[place], Sources::LeftOut);
            targets = &self.graph.successors[point];
        }
        self.state.scratch.lists.append(&mut pending);
        (self.state.scratch.pending, self.state.scratch.visits) = (pending, visits);
    }

    /// Adds `items` to a point that keeps its facts.
    #[inline]
    pub(super) fn deliver(&mut self, point: Point, items: &[Item<P::Fact>]) {
        let row = self.graph.places[point].row.expect("the point keeps its facts");
        let mut new = self.new_list();
        let Row { items: known, fresh } = &mut self.state.rows[row];
        merge(known, items, |item| new.push(item));
        if new.is_empty() {
            return self.recycle(new);
        }
        if fresh.is_empty() {
            *fresh = new;
        } else {
            merge(fresh, &new, |_| ());
            self.recycle(new);
        }
        self.state.wake(point);
    }

    /// What comes out of `point` for `input`.
    #[inline]
    pub(super) fn apply(
        &mut self,
        point: Point,
        input: &[Item<P::Fact>],
        sources: Sources,
    ) -> List<P::Fact> {
        let operation = self.graph.places[point].operation;
        let mut output = self.gather();
        let mut facts = take(&mut self.state.scratch.facts);
        // Most facts pass as they are, and so stay in order. The others are sorted in afterwards.
        let mut others = self.new_list();
        for item in input {
            self.flows.flow(operation, item.fact, &mut facts);
            for &fact in &facts {
                if fact == item.fact && facts.len() == 1 {
                    output.push(*item);
                } else {
                    others.push(Item { fact, ..*item });
                }
            }
            facts.clear();
        }
        for &item in &others {
            output.add(item);
        }
        self.recycle(others);
        self.state.scratch.facts = facts;
        if sources == Sources::Included {
            self.flows.sources(operation, &mut self.state.scratch.facts);
            self.take_sources(&mut output);
        }
        for link in self.graph.links_at(point) {
            self.pass_through(link, input, sources, &mut output);
        }
        output.finish()
    }

    /// All that has arrived at `point`.
    pub(super) fn input(&mut self, point: Point) -> List<P::Fact> {
        let mut line = smallvec::SmallVec::<[Point; 16]>::new();
        let mut first = point;
        while let (None, &[only]) = (self.graph.places[first].row, &self.graph.predecessors[first])
        {
            line.push(only);
            first = only;
        }
        let mut list = self.new_list();
        if let Some(row) = self.graph.places[first].row {
            list.extend_from_slice(&self.state.rows[row].items);
        }
        while let Some(passed) = line.pop() {
            if self.graph.places[passed].operation != Operation::Pass {
                let output = self.apply(passed, &list, Sources::Included);
                self.recycle(replace(&mut list, output));
            }
        }
        list
    }

    /// All that comes out of `point`.
    pub(super) fn output(&mut self, point: Point) -> List<P::Fact> {
        let input = self.input(point);
        let output = self.apply(point, &input, Sources::Included);
        self.recycle(input);
        output
    }

    fn take_sources(&mut self, list: &mut Gathered<P::Fact>) {
        for fact in self.state.scratch.facts.drain(..) {
            list.add(Item::new(fact, ZERO));
        }
    }

    #[inline]
    pub(super) fn new_list(&mut self) -> List<P::Fact> {
        let mut list = self.state.scratch.lists.pop().unwrap_or_default();
        list.clear();
        list
    }

    #[inline]
    pub(super) fn gather(&mut self) -> Gathered<P::Fact> {
        Gathered::reusing(self.new_list())
    }

    #[inline]
    pub(super) fn recycle(&mut self, list: List<P::Fact>) {
        self.state.scratch.lists.push(list);
    }
}
