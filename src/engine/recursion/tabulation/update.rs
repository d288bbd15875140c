//! Taking back what a change has made untrue.
//!
//! New facts spread as they always do. But a fact in a cycle may support itself, so to lose one, a whole strong
//! component of the call graph is cleared and solved again. If its summaries lose something, so are its callers. If
//! it no longer requests a context that nobody else does, so is that callee.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem::take;
use core::ops::Range;

use super::sets::{Contexts, Item, List, Row};
use super::{Flows, LinkId, Operation, Point, Procedure, Run};
use crate::support::Id;

/// What is still to be looked at.
#[derive(Default)]
struct Losses {
    /// The first procedures of the components that have read a summary that has shrunk.
    callers: BTreeSet<usize>,
    /// The contexts that some call no longer requests.
    contexts: BTreeMap<Procedure, Contexts>,
}

impl<P: Flows> Run<'_, P> {
    /// After the flow functions of `procedure` have changed.
    pub(crate) fn update(&mut self, procedure: Procedure) {
        let mut losses = Losses::default();
        losses.callers.insert(self.graph.calls.component(procedure).start);
        loop {
            // Summaries first, from the bottom up. Contexts then go from the top down, and change no summary.
            if let Some(first) = losses.callers.pop_first() {
                self.solve_again(self.graph.calls.component(Procedure::new(first)), &mut losses);
            } else if let Some((callee, mut lost)) = losses.contexts.pop_last() {
                let component = self.graph.calls.component(callee);
                lost.remove_all(&self.requested_from_outside(callee, &component));
                lost.remove_all(&self.state.procedures[callee].boundary);
                if !lost.is_empty() {
                    self.solve_again(component, &mut losses);
                }
            } else {
                break;
            }
        }
        self.settle_below(usize::MAX);
    }

    fn solve_again(&mut self, component: Range<usize>, losses: &mut Losses) {
        let graph = self.graph;
        let points = graph.points_of(component.clone());
        let mut old_summaries: Vec<(Point, List<P::Fact>)> = Vec::new();
        let mut old_requests: Vec<(LinkId, Contexts)> = Vec::new();
        for point in points.clone().map(Point::new) {
            match graph.places[point].row {
                Some(row) if graph.places[point].operation == Operation::End => {
                    old_summaries.push((point, take(&mut self.state.rows[row]).items));
                }
                Some(row) => {
                    let Row { items, fresh } = &mut self.state.rows[row];
                    items.clear();
                    fresh.clear();
                }
                None => {}
            }
            old_requests.extend(
                graph.links_at(point).map(|link| (link, take(&mut self.state.requested[link]))),
            );
        }

        for procedure in component.clone().map(Procedure::new) {
            losses.contexts.remove(&procedure);
            self.restart(procedure, &component);
        }
        for point in points.clone().map(Point::new) {
            if self.state.is_needed[point] {
                self.seed(point);
            }
        }
        self.settle_below(points.end);

        for (end, old) in old_summaries {
            let row = graph.places[end].row.expect("an end keeps its facts");
            let lost = lost_contexts(&old, &self.state.rows[row].items);
            for &link in &graph.incoming[graph.owners[end]] {
                let caller = graph.owners[graph.site(link)];
                if !component.contains(&caller.index()) && self.state.requested[link].meets(&lost) {
                    losses.callers.insert(graph.calls.component(caller).start);
                }
            }
        }
        for (link, mut lost) in old_requests {
            let callee = graph.links[link].callee;
            lost.remove_all(&self.state.requested[link]);
            if !lost.is_empty() && !component.contains(&callee.index()) {
                losses.contexts.entry(callee).or_default().add_all(&lost);
            }
        }
    }

    /// Starts the contexts that come into a cleared procedure from outside its component.
    fn restart(&mut self, procedure: Procedure, component: &Range<usize>) {
        let requested = self.requested_from_outside(procedure, component);
        for ((start, fact), context) in self.state.procedures[procedure].contexts.clone() {
            let item = Item::new(fact, context as usize);
            if requested.word(item.word) & item.contexts != 0 {
                self.deliver(start, &[item]);
            }
        }
        self.state.procedures[procedure].boundary.clear();
        if self.state.procedures[procedure].has_all_calls {
            self.seed_boundary(procedure);
        }
    }

    fn requested_from_outside(&self, procedure: Procedure, component: &Range<usize>) -> Contexts {
        let mut requested = Contexts::default();
        for &link in &self.graph.incoming[procedure] {
            if !component.contains(&self.graph.owners[self.graph.site(link)].index()) {
                requested.add_all(&self.state.requested[link]);
            }
        }
        requested
    }
}

/// The contexts in which `old` has a fact that `new` has not.
fn lost_contexts<F: Copy + Ord>(old: &[Item<F>], new: &[Item<F>]) -> Contexts {
    let mut lost = Contexts::default();
    for item in old {
        let place = new.binary_search_by_key(&item.key(), Item::key);
        let kept = place.map_or(0, |place| new[place].contexts);
        lost.add_word(item.word, item.contexts & !kept);
    }
    lost
}
