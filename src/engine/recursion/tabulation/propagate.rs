//! Passing facts on until nothing is new.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem::{replace, take};

use super::sets::{Contexts, Gathered, Item, Row, ZERO, members, merge};
use super::{Flows, LinkId, Operation, Point, Procedure, Run, Tabulation};
use crate::support::Id;

pub(super) type List<F> = Vec<Item<F>>;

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
            if self.graph.places[point].operation == Operation::End {
                self.wake_callers(point);
                continue;
            }
            self.reread_summaries(point);
            let Some(row) = self.graph.places[point].row else { continue };
            let mut fresh = self.new_list();
            for entry in self.state.rows[row].iter_mut().filter(|entry| entry.fresh != 0) {
                fresh.push(Item { contexts: take(&mut entry.fresh), ..entry.item });
            }
            let mut output = fresh;
            if self.graph.places[point].operation != Operation::Pass {
                let applied = self.apply(point, &output, Sources::LeftOut);
                self.recycle(replace(&mut output, applied));
            }
            self.send(&self.graph.successors[point], output);
        }
    }

    /// Starts the facts that `point` makes, and those that its callees make.
    #[inline]
    pub(super) fn seed(&mut self, point: Point) {
        for link in self.graph.links_at(point) {
            self.state.requested[link].insert(ZERO);
            if self.summary(link).is_some_and(|summary| !summary.is_empty()) {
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
        let (mut pending, mut visits) =
            (take(&mut self.state.scratch.pending), take(&mut self.state.scratch.visits));
        let (mut targets, mut list) = (targets, list);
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
        if merge(&mut self.state.rows[row], items) {
            self.state.wake(point);
        }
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
            list.extend(self.state.rows[row].iter().map(|entry| entry.item));
        }
        while let Some(passed) = line.pop() {
            let output = self.apply(passed, &list, Sources::Included);
            self.recycle(replace(&mut list, output));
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

    /// The facts at the end of the callee.
    #[inline]
    pub(super) fn summary(&self, link: LinkId) -> Option<&Row<P::Fact>> {
        let row = self.graph.places[self.graph.links[link].end?].row?;
        Some(&self.state.rows[row])
    }

    /// Takes `input` into a callee, and adds to `output` what is so far known to come back.
    fn pass_through(
        &mut self,
        link: LinkId,
        input: &[Item<P::Fact>],
        sources: Sources,
        output: &mut Gathered<P::Fact>,
    ) {
        let mut sources = sources;
        for items in input.chunk_by(|a, b| a.word == b.word) {
            self.enter(link, items);
            if items[0].word == 0 && replace(&mut sources, Sources::LeftOut) == Sources::Included {
                self.note_entry(ZERO, 1 << ZERO);
            }
            self.leave(link, items[0].word, output);
        }
        if sources == Sources::Included {
            self.note_entry(ZERO, 1 << ZERO);
            self.leave(link, 0, output);
        }
    }

    /// Finds the contexts that `items` enter, and starts those that are new.
    #[inline]
    fn enter(&mut self, link: LinkId, items: &[Item<P::Fact>]) {
        let callee = self.graph.links[link].callee;
        let Some(start) = self.graph.links[link].start else { return };
        let mut facts = take(&mut self.state.scratch.facts);
        let mut started = self.gather();
        let mut guess = 0;
        for item in items {
            self.flows.enter(link, item.fact, &mut facts);
            for &fact in &facts {
                let context = self.state.procedures[callee].context(start, fact, &mut guess);
                if self.state.requested[link].insert(context) {
                    started.add(Item::new(fact, context));
                }
                self.note_entry(context, item.contexts);
            }
            facts.clear();
        }
        self.state.scratch.facts = facts;
        let started = started.finish();
        if !started.is_empty() {
            self.deliver(start, &started);
        }
        self.recycle(started);
    }

    #[inline(always)]
    fn note_entry(&mut self, context: usize, callers: u64) {
        let scratch = &mut self.state.scratch;
        if scratch.callers.len() <= context {
            scratch.callers.resize(2 * context + 1, 0);
        }
        let known = if scratch.entered.insert(context) { 0 } else { scratch.callers[context] };
        scratch.callers[context] = known | callers;
    }

    /// Adds what comes back from the contexts that were entered, which those of the caller in `word` did.
    #[inline]
    fn leave(&mut self, link: LinkId, word: u32, output: &mut Gathered<P::Fact>) {
        let Tabulation { rows, scratch, .. } = &mut *self.state;
        let end = self.graph.links[link].end.and_then(|end| self.graph.places[end].row);
        for Item { word: own_word, fact, contexts } in
            end.iter().flat_map(|&row| &rows[row]).map(|it| it.item)
        {
            let entered = members(own_word, contexts & scratch.entered.word(own_word));
            let contexts = entered.fold(0, |all, context| all | scratch.callers[context]);
            if contexts != 0 {
                self.flows.leave(link, fact, &mut scratch.facts);
                for &fact in &scratch.facts {
                    output.add(Item { word, fact, contexts });
                }
                scratch.facts.clear();
            }
        }
        scratch.entered.clear();
    }

    fn reread_summaries(&mut self, point: Point) {
        if !self.graph.links_at(point).any(|link| self.state.is_stale[link]) {
            return;
        }
        let input = self.input(point);
        let mut output = self.gather();
        for link in self.graph.links_at(point) {
            if take(&mut self.state.is_stale[link]) {
                self.pass_through(link, &input, Sources::Included, &mut output);
            }
        }
        self.recycle(input);
        self.send(&self.graph.successors[point], output.finish());
    }

    fn wake_callers(&mut self, end: Point) {
        let mut grown = Contexts::default();
        for entry in
            &mut self.state.rows[self.graph.places[end].row.expect("an end keeps its facts")]
        {
            grown.add_word(entry.item.word, take(&mut entry.fresh));
        }
        for &link in &self.graph.incoming[self.graph.owners[end]] {
            if self.state.requested[link].meets(&grown) && self.graph.links[link].end == Some(end) {
                self.state.is_stale[link] = true;
                self.state.wake(self.graph.site(link));
            }
        }
    }

    fn take_sources(&mut self, list: &mut Gathered<P::Fact>) {
        for fact in self.state.scratch.facts.drain(..) {
            list.add(Item::new(fact, ZERO));
        }
    }

    #[inline]
    fn new_list(&mut self) -> List<P::Fact> {
        let mut list = self.state.scratch.lists.pop().unwrap_or_default();
        list.clear();
        list
    }

    #[inline]
    fn gather(&mut self) -> Gathered<P::Fact> {
        Gathered::reusing(self.new_list())
    }

    #[inline]
    pub(super) fn recycle(&mut self, list: List<P::Fact>) {
        self.state.scratch.lists.push(list);
    }
}
