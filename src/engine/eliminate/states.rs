//! The values of a solve, and what a move does to them.

use alloc::vec::Vec;
use core::mem::needs_drop;
use core::ops::Range;

use crate::algebras::Action;
use crate::graph::Position;
use crate::support::{Id, write_and_read};

/// The bytes of the widest value that is copied in registers, and not by a call.
const WIDEST_COPY: usize = 128;

/// Where the initial values may be other than bottom.
#[derive(Clone, Copy)]
pub(crate) enum Starts<'a> {
    Anywhere,
    At(&'a [Position]),
}

impl Starts<'_> {
    /// A range that holds them all.
    pub(super) fn span(self) -> Range<usize> {
        let Self::At(positions) = self else { return 0..usize::MAX };
        let indices = positions.iter().map(|position| position.index());
        indices.clone().min().unwrap_or(0)..indices.max().map_or(0, |last| last + 1)
    }
}

/// Values under an action.
///
/// An operation on values that own memory costs far more than a branch. So for those it records
/// which are still bottom, passes none of them on, and overwrites them instead of joining.
pub(super) struct States<'a, X: Action> {
    action: &'a X,
    values: &'a mut [X::State],
    /// Empty for plain data.
    is_set: &'a mut [bool],
}

impl<'a, X: Action> States<'a, X> {
    const OWNS_MEMORY: bool = needs_drop::<X::State>();

    /// `marks` is working memory, and must be empty.
    #[inline(always)]
    pub(super) fn new(
        action: &'a X,
        values: &'a mut [X::State],
        starts: Starts,
        marks: &'a mut Vec<bool>,
    ) -> Self {
        if Self::OWNS_MEMORY {
            marks.resize(values.len(), matches!(starts, Starts::Anywhere));
            if let Starts::At(positions) = starts {
                positions.iter().for_each(|position| marks[position.index()] = true);
            }
        }
        Self { action, values, is_set: marks }
    }

    /// Those in `range`, numbered from 0.
    #[inline(always)]
    pub(super) fn window(&mut self, range: Range<usize>) -> States<'_, X> {
        let is_set = if Self::OWNS_MEMORY { &mut self.is_set[range.clone()] } else { &mut [] };
        States { action: self.action, values: &mut self.values[range], is_set }
    }

    #[inline(always)]
    pub(super) fn is_bottom(&self, at: usize) -> bool {
        Self::OWNS_MEMORY && !self.is_set[at] || self.action.is_bottom(&self.values[at])
    }

    /// `x(at) = x(at) ⊙ tag`.
    #[inline(always)]
    pub(super) fn scale(&mut self, at: usize, tag: &X::Weight) {
        if !Self::OWNS_MEMORY || self.is_set[at] {
            self.action.apply_assign(&mut self.values[at], tag);
        }
    }

    /// Passes from each of `sources` to one other place, whose value can then stay in a register.
    #[inline(always)]
    pub(super) fn gather<'t>(
        &mut self,
        to: usize,
        sources: impl Iterator<Item = (usize, &'t X::Weight)>,
    ) where
        X::Weight: 't,
    {
        if Self::OWNS_MEMORY {
            return sources.for_each(|(from, tag)| self.pass(from, to, tag));
        }
        let mut sum = self.values[to].clone();
        for (from, tag) in sources {
            self.action.join_applied(&mut sum, &self.values[from], tag);
        }
        self.values[to] = sum;
    }

    /// `x(to) ⊕= x(from) ⊙ tag`, for two different places.
    #[inline(always)]
    pub(super) fn pass(&mut self, from: usize, to: usize, tag: &X::Weight) {
        if !Self::OWNS_MEMORY && size_of::<X::State>() > WIDEST_COPY {
            let (target, source) = write_and_read(self.values, to, from);
            self.action.join_applied(target, source, tag);
        } else if !Self::OWNS_MEMORY {
            // A copy cannot alias the target, which lets wide states be vectorised.
            let source = self.values[from].clone();
            self.action.join_applied(&mut self.values[to], &source, tag);
        } else if self.is_set[from] {
            let (target, source) = write_and_read(self.values, to, from);
            if core::mem::replace(&mut self.is_set[to], true) {
                self.action.join_applied(target, source, tag);
            } else {
                *target = self.action.apply(source, tag);
            }
        }
    }
}
