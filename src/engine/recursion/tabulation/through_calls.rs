//! Taking facts into a callee and out again, by its summary.

use core::mem::{replace, take};

use super::propagate::Sources;
use super::sets::{Context, Contexts, Gathered, Item, ZERO, in_word, members};
use super::{Flows, LinkId, Point, Run, Supergraph, Tabulation};

impl<F> Tabulation<F> {
    /// The facts at the end of the callee.
    #[inline]
    pub(super) fn summary(&self, graph: &Supergraph, link: LinkId) -> &[Item<F>] {
        let row = graph.links[link].end.and_then(|end| graph.places[end].row);
        row.map_or(&[], |row| &self.rows[row].items)
    }
}

impl<P: Flows> Run<'_, P> {
    /// Takes `input` into a callee, and adds to `output` what is so far known to come back.
    pub(super) fn pass_through(
        &mut self,
        link: LinkId,
        input: &[Item<P::Fact>],
        mut sources: Sources,
        output: &mut Gathered<P::Fact>,
    ) {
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
                let starting = Item::new(fact, context);
                let before = self.state.requested[link].add_word(starting.word, starting.contexts);
                if before & starting.contexts == 0 {
                    started.add(starting);
                    if before == 0 && starting.word > 0 {
                        self.state.procedures[callee].requesters.insert((starting.word, link));
                    }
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

    /// Notes that these contexts of the caller enter `context`.
    #[inline(always)]
    fn note_entry(&mut self, context: Context, callers: u64) {
        let scratch = &mut self.state.scratch;
        if scratch.callers.len() <= context {
            scratch.callers.resize(2 * context + 1, 0);
        }
        let bit = 1 << (context % 64);
        let is_new = scratch.entered.add_word((context / 64) as u32, bit) & bit == 0;
        let known = if is_new { 0 } else { scratch.callers[context] };
        scratch.callers[context] = known | callers;
    }

    /// Adds what comes back from the contexts that were entered, which those of the caller in `caller_word` did.
    #[inline]
    fn leave(&mut self, link: LinkId, caller_word: u32, output: &mut Gathered<P::Fact>) {
        let mut facts = take(&mut self.state.scratch.facts);
        let summary = self.state.summary(self.graph, link);
        let scratch = &self.state.scratch;
        for &(word, entered) in scratch.entered.words() {
            for result in in_word(summary, word).iter().filter(|it| it.contexts & entered != 0) {
                let contexts = members(word, result.contexts & entered)
                    .fold(0, |all, it| all | scratch.callers[it]);
                self.flows.leave(link, result.fact, &mut facts);
                for &fact in &facts {
                    output.add(Item { word: caller_word, fact, contexts });
                }
                facts.clear();
            }
        }
        self.state.scratch.facts = facts;
        self.state.scratch.entered.clear();
    }

    /// Passes all the facts of a call again through those of its links that are stale.
    pub(super) fn reread_summaries(&mut self, point: Point) {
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

    /// Makes stale the links that have requested a context in which `end` has `fresh` facts.
    pub(super) fn wake_callers(&mut self, end: Point, fresh: &[Item<P::Fact>]) {
        let graph = self.graph;
        let callee = self.graph.owners[end];
        let mut grown = Contexts::default();
        for item in fresh {
            grown.add_word(item.word, item.contexts);
        }
        let requesters = take(&mut self.state.procedures[callee].requesters);
        for &(word, contexts) in grown.words() {
            let mut wake = |link: LinkId| {
                if self.state.requested[link].word(word) & contexts != 0
                    && graph.links[link].end == Some(end)
                {
                    self.state.is_stale[link] = true;
                    self.state.wake(graph.site(link));
                }
            };
            if word == 0 {
                for &link in &graph.incoming[callee] {
                    wake(link);
                }
            } else {
                let in_word = (word, LinkId::default())..(word + 1, LinkId::default());
                for &(_, link) in requesters.range(in_word) {
                    wake(link);
                }
            }
        }
        self.state.procedures[callee].requesters = requesters;
    }
}
