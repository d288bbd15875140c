//! Iteration on the values of an idempotent algebra.

use core::borrow::Borrow;

use super::{ByHook, Comparison, Equations, Labels, Patience, Worklist};
use crate::algebras::Semiring;
use crate::graph::{Error, VertexId};

impl<A: Semiring, W: Borrow<A::Value>, C: Comparison<A>> Equations<'_, A, W, C> {
    /// Adds the `initial` values to `labels`, and lets their vertices wait.
    pub(in crate::engine) fn start_iteration(
        &self,
        labels: &mut impl Labels<A::Value>,
        worklist: &mut Worklist<'_>,
        initial: &[(VertexId, A::Value)],
    ) {
        let has_hook = <ByHook as Comparison<A>>::is_possible(self.algebra);
        for (root, value) in initial {
            if labels.change(*root, |sum| self.grow(sum, value, has_hook)) {
                worklist.push(*root);
            }
        }
    }

    /// Passes each change on, and tells whether all values have settled.
    pub(in crate::engine) fn iterate(
        &self,
        labels: &mut impl Labels<A::Value>,
        worklist: &mut Worklist<'_>,
        patience: Patience,
    ) -> Result<bool, Error<VertexId>> {
        let links = self.shape.links(self.direction);
        let has_hook = <ByHook as Comparison<A>>::is_possible(self.algebra);
        let has_settled = worklist.drain(patience, |vertex, worklist| {
            for &(next, arc) in &links.leaving[vertex] {
                let sent = self.extend(labels.value(vertex), arc);
                if labels.change(next, |sum| self.grow(sum, &sent, has_hook)) {
                    worklist.push(next);
                }
            }
            Ok(self.algebra.checkpoint()?)
        })?;
        self.algebra.checkpoint()?;
        Ok(has_settled)
    }

    /// Adds `term` to `sum`, and tells whether that changed it.
    #[inline(always)]
    fn grow(&self, sum: &mut A::Value, term: &A::Value, has_hook: bool) -> bool {
        if has_hook {
            return self.algebra.add_and_compare(sum, term) != Some(false);
        }
        let grown = self.algebra.add(sum, term);
        let has_grown = !self.is_same(&grown, sum);
        if has_grown {
            *sum = grown;
        }
        has_grown
    }
}
