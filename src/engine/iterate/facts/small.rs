//! Facts of a few words. Every vertex starts at bottom and every arc is joined and compared, so that no
//! branch depends on the facts.

use alloc::sync::Arc;
use core::mem::replace;

use super::{Sides, Transfers};
use crate::engine::iterate::{Patience, Worklist};
use crate::graph::{Error, IdMap, Layout, Links, VertexId};
use crate::support::IdVec;

pub(super) struct SmallFacts<'a, T: Transfers> {
    transfers: &'a T,
    links: &'a Links,
    /// What arrives at each vertex, and what leaves it.
    facts: IdVec<VertexId, [T::Fact; 2]>,
    is_reached: IdVec<VertexId, bool>,
}

impl<'a, T: Transfers> SmallFacts<'a, T> {
    #[inline]
    pub(super) fn new(links: &'a Links, transfers: &'a T) -> Self {
        let vertices = || 0..links.leaving.key_count();
        let bottom = transfers.bottom();
        // A zeroed allocation would cost more than filling so few bytes does.
        let facts = vertices().map(|_| [bottom.clone(), bottom.clone()]).collect();
        let is_reached = vertices().map(|_| false).collect();
        Self { transfers, links, facts, is_reached }
    }

    #[inline]
    pub(super) fn seed(&mut self, vertex: VertexId, fact: T::Fact) {
        debug_assert!(!self.is_reached[vertex]);
        self.facts[vertex][0] = fact;
        self.is_reached[vertex] = true;
    }

    #[inline(always)]
    pub(super) fn run(
        &mut self,
        worklist: &mut Worklist<'_>,
        patience: Patience,
    ) -> Result<bool, Error<VertexId>> {
        let Self { transfers, links, .. } = *self;
        let facts: &mut [[T::Fact; 2]] = &mut self.facts;
        let is_reached: &mut [bool] = &mut self.is_reached;
        worklist.drain(
            patience,
            #[inline(always)]
            move |vertex, worklist| {
                let mut leaving = facts[vertex.index()][0].clone();
                transfers.apply_vertex(vertex, &mut leaving);
                for &(next, arc) in &links.leaving[vertex] {
                    if !transfers.is_open(arc, &leaving) {
                        continue;
                    }
                    let mut sent = leaving.clone();
                    if let Some(function) = transfers.arc_function(arc) {
                        transfers.apply_arc(function, &mut sent);
                    }
                    let has_changed =
                        transfers.join_and_compare(&mut facts[next.index()][0], &sent);
                    let was_reached = replace(&mut is_reached[next.index()], true);
                    worklist.push_if(has_changed | !was_reached, next);
                }
                facts[vertex.index()][1] = leaving;
                Ok(transfers.checkpoint()?)
            },
        )
    }

    pub(super) fn has_reached_all(&self) -> bool {
        !self.is_reached.contains(&false)
    }

    #[inline]
    pub(super) fn finish(self) -> Sides<T::Fact> {
        let values = Arc::new(alloc::vec::Vec::from(self.facts).into_flattened());
        let layout = |offset| Layout { positions: None, offset, stride: 2 };
        Sides {
            arriving: IdMap { layout: layout(0), values: Arc::clone(&values) },
            leaving: IdMap { layout: layout(1), values },
            is_reached: self.is_reached,
        }
    }
}
