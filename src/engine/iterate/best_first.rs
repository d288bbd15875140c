//! Dijkstra's method, for a selective algebra in which no weight improves a path.

use alloc::collections::BinaryHeap;
use core::borrow::Borrow;
use core::cmp::Ordering;
use core::marker::PhantomData;

use super::{ByEq, Comparison, Equations, Labels};
use crate::algebras::{Interruption, Semiring};
use crate::graph::{VertexId, Visit};
use crate::support::RadixHeap;

impl<A: Semiring, W: Borrow<A::Value>, C: Comparison<A>> Equations<'_, A, W, C> {
    /// Shows `visit` each vertex with its final value, the best first. If it stops the search, the
    /// labels of worse vertices are only bounds. `labels` must be all zero.
    pub(in crate::engine) fn best_first(
        &self,
        labels: &mut impl Labels<A::Value>,
        initial: &[(VertexId, A::Value)],
        mut visit: impl FnMut(VertexId, &A::Value) -> Visit,
    ) -> Result<(), Interruption> {
        let links = self.shape.links(self.direction);
        let mut queue = Queue::<A, C>::new(self.algebra);
        for (root, value) in initial {
            if self.prefers(value, labels.value(*root)) {
                queue.push(value, *root, labels);
                labels.change(*root, |label| {
                    label.clone_from(value);
                    true
                });
            }
        }
        while let Some(vertex) = queue.pop(labels) {
            if !labels.settle(vertex) {
                continue;
            }
            self.algebra.checkpoint()?;
            let value = labels.value(vertex).clone();
            match visit(vertex, &value) {
                Visit::Expand => {}
                Visit::Prune => continue,
                Visit::Stop => break,
            }
            for &(next, arc) in &links.leaving[vertex] {
                let candidate = self.extend(&value, arc);
                if self.prefers(&candidate, labels.value(next)) {
                    queue.push(&candidate, next, labels);
                    labels.improve(next, candidate, arc);
                }
            }
        }
        self.algebra.checkpoint()
    }
}

/// A radix heap while every value has a rank, and from then on a binary heap. A vertex whose label
/// improves is pushed again, and its old entry is dropped when it comes up.
struct Queue<'a, A: Semiring, C> {
    algebra: &'a A,
    is_ranked: bool,
    ranked: RadixHeap<VertexId>,
    compared: BinaryHeap<Preferred<'a, A, VertexId, C>>,
}

impl<'a, A: Semiring, C: Comparison<A>> Queue<'a, A, C> {
    #[inline(always)]
    fn new(algebra: &'a A) -> Self {
        Self { algebra, is_ranked: true, ranked: RadixHeap::new(), compared: BinaryHeap::new() }
    }

    #[inline(always)]
    fn push(&mut self, value: &A::Value, vertex: VertexId, labels: &impl Labels<A::Value>) {
        if self.is_ranked {
            match self.algebra.rank(value) {
                Some(rank) => return self.ranked.push(rank, vertex),
                None => self.give_up_ranks(labels),
            }
        }
        self.compared.push(Preferred::new(self.algebra, value.clone(), vertex));
    }

    /// The best vertex whose label has not improved since it was pushed.
    #[inline(always)]
    fn pop(&mut self, labels: &impl Labels<A::Value>) -> Option<VertexId> {
        if self.is_ranked {
            return self.pop_ranked(labels);
        }
        loop {
            let entry = self.compared.pop()?;
            if C::is_same(self.algebra, &entry.value, labels.value(entry.item)) {
                return Some(entry.item);
            }
        }
    }

    #[inline(always)]
    fn pop_ranked(&mut self, labels: &impl Labels<A::Value>) -> Option<VertexId> {
        loop {
            let (rank, vertex) = self.ranked.pop()?;
            if self.algebra.rank(labels.value(vertex)) == Some(rank) {
                return Some(vertex);
            }
        }
    }

    #[cold]
    fn give_up_ranks(&mut self, labels: &impl Labels<A::Value>) {
        self.is_ranked = false;
        while let Some(vertex) = self.pop_ranked(labels) {
            self.compared.push(Preferred::new(self.algebra, labels.value(vertex).clone(), vertex));
        }
    }
}

/// An entry of a heap that gives the best value first.
pub(crate) struct Preferred<'a, A: Semiring, T, C = ByEq> {
    algebra: &'a A,
    pub(crate) value: A::Value,
    pub(crate) item: T,
    comparison: PhantomData<C>,
}

impl<'a, A: Semiring, T, C> Preferred<'a, A, T, C> {
    #[inline(always)]
    pub(crate) fn new(algebra: &'a A, value: A::Value, item: T) -> Self {
        Self { algebra, value, item, comparison: PhantomData }
    }
}

impl<A: Semiring, T, C: Comparison<A>> Ord for Preferred<'_, A, T, C> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if C::prefers(self.algebra, &self.value, &other.value) {
            Ordering::Greater
        } else if self == other {
            Ordering::Equal
        } else {
            Ordering::Less
        }
    }
}

impl<A: Semiring, T, C: Comparison<A>> PartialOrd for Preferred<'_, A, T, C> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<A: Semiring, T, C: Comparison<A>> PartialEq for Preferred<'_, A, T, C> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        C::is_same(self.algebra, &self.value, &other.value)
    }
}

impl<A: Semiring, T, C: Comparison<A>> Eq for Preferred<'_, A, T, C> {}
