//! Facts that are large or own memory. Copies and comparisons are saved wherever they can be:
//!
//! - The first fact to arrive at a vertex is copied, and only later ones are joined.
//! - A join is not compared if its vertex is waiting already, as on every forward arc of a first sweep.
//! - A vertex with one way in shares the fact that leaves its predecessor.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem::swap;

use super::{Sides, Transfers};
use crate::engine::iterate::{Patience, Worklist};
use crate::graph::{ArcId, Error, IdMap, Layout, Links, Position, VertexId};
use crate::support::{Id, IdVec, write_and_read};

pub(super) struct LargeFacts<'a, T: Transfers> {
    transfers: &'a T,
    links: &'a Links,
    places: IdVec<VertexId, Places>,
    facts: Vec<T::Fact>,
    scratch: T::Fact,
    visited_count: usize,
}

/// Where the two facts of a vertex are in `facts`, or [`NO_FACT`].
#[derive(Clone, Copy)]
struct Places {
    arriving: u32,
    leaving: u32,
    /// The arcs into it, and its seed.
    ways_in: u32,
}

const NO_FACT: u32 = u32::MAX;

impl<'a, T: Transfers> LargeFacts<'a, T> {
    #[inline]
    pub(super) fn new(links: &'a Links, transfers: &'a T) -> Self {
        let unreached = Places { arriving: NO_FACT, leaving: NO_FACT, ways_in: 0 };
        let mut places = IdVec::filled(unreached, links.leaving.key_count());
        for &(next, _) in links.leaving.items() {
            places[next].ways_in += 1;
        }
        let facts = Vec::with_capacity(2 * places.len() + 1);
        Self { transfers, links, places, facts, scratch: transfers.bottom(), visited_count: 0 }
    }

    #[inline]
    pub(super) fn seed(&mut self, vertex: VertexId, fact: T::Fact) {
        debug_assert!(self.places[vertex].arriving == NO_FACT);
        self.places[vertex].arriving = self.add(fact);
        self.places[vertex].ways_in += 1;
    }

    #[inline(always)]
    pub(super) fn run(
        &mut self,
        worklist: &mut Worklist<'_>,
        patience: Patience,
    ) -> Result<bool, Error<VertexId>> {
        worklist.drain(
            patience,
            #[inline(always)]
            |vertex, worklist| {
                if let Some(leaving) = self.pass_through(vertex) {
                    for &(next, arc) in &self.links.leaving[vertex] {
                        self.send(leaving, arc, next, worklist);
                    }
                }
                Ok(self.transfers.checkpoint()?)
            },
        )
    }

    pub(super) fn has_reached_all(&self) -> bool {
        self.visited_count == self.places.len()
    }

    #[inline]
    pub(super) fn finish(self) -> Sides<T::Fact> {
        let has_reached_all = self.has_reached_all();
        let Self { transfers, places, mut facts, .. } = self;
        let bottom = facts.len();
        if !has_reached_all {
            facts.push(transfers.bottom());
        }
        let position = |place: u32| Position::new(bottom.min(place as usize));
        let arriving = places.iter().map(|it| position(it.arriving)).collect();
        let leaving = places.iter().map(|it| position(it.leaving)).collect();
        let layout = |positions| Layout { positions: Some(positions), offset: 0, stride: 1 };
        let values = Arc::new(facts);
        Sides {
            arriving: IdMap { layout: layout(arriving), values: Arc::clone(&values) },
            leaving: IdMap { layout: layout(leaving), values },
            is_reached: places.iter().map(|it| it.arriving != NO_FACT).collect(),
        }
    }

    #[inline(always)]
    fn add(&mut self, fact: T::Fact) -> u32 {
        self.facts.push(fact);
        (self.facts.len() - 1) as u32
    }

    /// Applies the function of `vertex`. Returns the place of the result, unless that is as before.
    #[inline(always)]
    fn pass_through(&mut self, vertex: VertexId) -> Option<usize> {
        let Places { arriving, leaving, .. } = self.places[vertex];
        if leaving == NO_FACT {
            let mut fact = self.facts[arriving as usize].clone();
            self.transfers.apply_vertex(vertex, &mut fact);
            let leaving = self.add(fact);
            self.places[vertex].leaving = leaving;
            self.visited_count += 1;
            return Some(leaving as usize);
        }
        self.scratch.clone_from(&self.facts[arriving as usize]);
        self.transfers.apply_vertex(vertex, &mut self.scratch);
        let known = &mut self.facts[leaving as usize];
        if *known == self.scratch {
            return None;
        }
        swap(known, &mut self.scratch);
        Some(leaving as usize)
    }

    /// Sends the fact in the place `sent` along `arc`, and lets `next` wait if it learns anything.
    #[inline(always)]
    fn send(&mut self, sent: usize, arc: ArcId, next: VertexId, worklist: &mut Worklist<'_>) {
        let transfers = self.transfers;
        if !transfers.is_open(arc, &self.facts[sent]) {
            return;
        }
        let function = transfers.arc_function(arc);
        let Places { arriving, ways_in, .. } = self.places[next];
        let is_only_way = ways_in == 1;
        if is_only_way && function.is_none() {
            self.places[next].arriving = sent as u32;
        } else if arriving == NO_FACT || arriving as usize == sent {
            let mut fact = self.facts[sent].clone();
            if let Some(function) = function {
                transfers.apply_arc(function, &mut fact);
            }
            self.places[next].arriving = self.add(fact);
        } else {
            let (known, mut fact) = write_and_read(&mut self.facts, arriving as usize, sent);
            if let Some(function) = function {
                self.scratch.clone_from(fact);
                transfers.apply_arc(function, &mut self.scratch);
                if is_only_way {
                    swap(known, &mut self.scratch);
                    return worklist.push(next);
                }
                fact = &self.scratch;
            }
            if worklist.is_waiting(next) {
                return transfers.join(known, fact);
            }
            if !transfers.join_and_compare(known, fact) {
                return;
            }
        }
        worklist.push(next);
    }
}
