//! The order in which to solve a system of equations.

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::{Components, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

define_id! {
    /// An unknown of a system. It comes after those that it reads, unless they are in its strong component.
    pub(crate) struct Unknown;
}

/// Which unknowns read which, and their strong components. Each component is a stretch of unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) reads: Groups<Unknown, Unknown>,
    pub(crate) readers: Groups<Unknown, Unknown>,
    /// The components with a cycle, in order.
    cycles: Vec<Range<usize>>,
    /// The place among those of each unknown's component.
    cycle_of: IdVec<Unknown, Option<u32>>,
    /// The caller's name for each unknown.
    pub(crate) names: IdVec<Unknown, VertexId>,
    numbers: IdVec<VertexId, Option<Unknown>>,
}

impl Schedule {
    /// The caller names the unknowns by vertices below `count`, and gives each reader with what it reads.
    /// Those that `wanted` do not depend on are left out. What the first few depend on comes first.
    pub(crate) fn new(
        count: usize,
        reads: impl Iterator<Item = (VertexId, VertexId)> + Clone,
        wanted: impl Iterator<Item = VertexId>,
    ) -> Self {
        let reads = Groups::new(count, reads);
        let components = Components::reached_from(&reads, wanted);
        let names: IdVec<Unknown, VertexId> = components.postorder.into();
        let mut numbers = IdVec::filled(None, count);
        for (unknown, &name) in names.enumerated() {
            numbers[name] = Some(unknown);
        }
        let mut cycle_of = IdVec::filled(None, names.len());
        for (place, members) in (0..).zip(&components.cyclic) {
            for member in members.clone() {
                cycle_of[Unknown::new(member)] = Some(place);
            }
        }

        let mut pairs = Vec::with_capacity(reads.items().len());
        for (reader, &name) in names.enumerated() {
            pairs.extend(
                reads[name].iter().map(|&read| (reader, numbers[read].expect("it is reached"))),
            );
        }
        Self {
            reads: Groups::new(names.len(), pairs.iter().copied()),
            readers: Groups::new(names.len(), pairs.iter().map(|&(reader, read)| (read, reader))),
            cycles: components.cyclic,
            cycle_of,
            names,
            numbers,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// `None` if it was left out.
    #[inline]
    pub(crate) fn find(&self, name: VertexId) -> Option<Unknown> {
        self.numbers[name]
    }

    /// The unknown with this name, which must be wanted or be read by one that is.
    #[inline]
    pub(crate) fn unknown(&self, name: VertexId) -> Unknown {
        self.numbers[name].expect("the unknown is in the schedule")
    }

    /// The members of the component of `unknown`, if it has a cycle.
    #[inline]
    pub(crate) fn cycle(&self, unknown: Unknown) -> Option<Range<usize>> {
        self.cycle_of[unknown].map(|place| self.cycles[place as usize].clone())
    }

    #[inline]
    pub(crate) fn component(&self, unknown: Unknown) -> Range<usize> {
        self.cycle(unknown).unwrap_or(unknown.index()..unknown.index() + 1)
    }
}
