//! The order in which to solve a system of equations.

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::{Components, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

define_id! {
    /// An unknown of a system. It comes after those that it reads, unless they are in its strong component.
    pub(crate) struct Unknown;
}

define_id! {
    /// A component with a cycle.
    struct CycleId;
}

/// Which unknowns read which, and their strong components. Each component is a stretch of unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) reads: Groups<Unknown, Unknown>,
    pub(crate) readers: Groups<Unknown, Unknown>,
    cycles: IdVec<CycleId, Range<usize>>,
    cycle_of: IdVec<Unknown, Option<CycleId>>,
    /// The members that read themselves or a later one.
    reading_ahead: Groups<CycleId, Unknown>,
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
        let cycles: IdVec<CycleId, _> = components.cyclic.into();
        for (place, members) in cycles.enumerated() {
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
        let mut ahead: Vec<Unknown> =
            pairs.iter().filter(|pair| pair.1 >= pair.0).map(|pair| pair.0).collect();
        ahead.dedup();
        let ahead = ahead
            .iter()
            .map(|&member| (cycle_of[member].expect("only a cycle reads ahead"), member));
        Self {
            reading_ahead: Groups::new(cycles.len(), ahead),
            reads: Groups::new(names.len(), pairs.iter().copied()),
            readers: Groups::new(names.len(), pairs.iter().map(|&(reader, read)| (read, reader))),
            cycles,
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
        self.cycle_of[unknown].map(|place| self.cycles[place].clone())
    }

    /// The members of the cycle of `unknown` that read themselves or a later one.
    #[inline]
    pub(super) fn reading_ahead(&self, unknown: Unknown) -> &[Unknown] {
        self.cycle_of[unknown].map_or(&[], |cycle| &self.reading_ahead[cycle])
    }

    #[inline]
    pub(crate) fn component(&self, unknown: Unknown) -> Range<usize> {
        self.cycle(unknown).unwrap_or(unknown.index()..unknown.index() + 1)
    }
}
