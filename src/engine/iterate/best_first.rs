//! Dijkstra's method, for a selective algebra in which no weight improves a path.

use alloc::collections::BinaryHeap;
use core::cmp::Ordering;

use super::{Search, Trails};
use crate::algebras::{Interruption, Semiring, Undefined};
use crate::graph::{ArcId, Error, Indexed, Vertex, VertexId};
use crate::support::{Id, IdVec, RadixHeap};

type Found<T> = (IdVec<VertexId, T>, Trails);

pub(crate) fn check_only_worsens<V: Vertex, A: Semiring<Value: PartialEq>>(
    graph: &Indexed<V>,
    algebra: &A,
    weights: &[A::Value],
) -> Result<(), Error<V>> {
    let one = algebra.one();
    weights.iter().position(|weight| algebra.prefers(weight, &one)).map_or(Ok(()), |arc| {
        let cause = Undefined::new("it improves a path, which a best-first search cannot allow");
        Err(Error::InvalidWeight { edge: graph.edge(ArcId::new(arc)), cause })
    })
}

impl<A: Semiring<Value: PartialEq>> Search<'_, A> {
    /// [`try_best_first`](Self::try_best_first) in one of this crate's own algebras.
    pub(crate) fn best_first(
        &self,
        initial: &[(VertexId, A::Value)],
        target: Option<VertexId>,
    ) -> Found<A::Value> {
        self.try_best_first(initial, target).expect("the algebra has no checkpoint")
    }

    /// Stops once `target` is settled. The values of worse vertices are then only bounds.
    pub(crate) fn try_best_first(
        &self,
        initial: &[(VertexId, A::Value)],
        target: Option<VertexId>,
    ) -> Result<Found<A::Value>, Interruption> {
        let ranked = self
            .algebra
            .rank(&self.algebra.one())
            .and_then(|_| self.settle(RadixHeap::new(), initial, target));
        ranked
            .or_else(|| self.settle(BinaryHeap::new(), initial, target))
            .expect("any two values can be compared")
    }

    /// `None` if the queue cannot order some value.
    fn settle<'a>(
        &'a self,
        mut queue: impl Queue<'a, A>,
        initial: &[(VertexId, A::Value)],
        target: Option<VertexId>,
    ) -> Option<Result<Found<A::Value>, Interruption>> {
        let algebra = self.algebra;
        let mut values = self.starting_values(initial);
        let mut trails = Trails::new(values.len());
        for (vertex, value) in initial.iter().filter(|(_, value)| *value != algebra.zero()) {
            queue.insert(algebra, value, *vertex)?;
        }
        while let Some(vertex) = queue.take_current(algebra, &values) {
            if Some(vertex) == target {
                break;
            }
            let value = values[vertex].clone();
            for &(next, arc) in &self.links.leaving[vertex] {
                let candidate = self.extend(&value, arc);
                if algebra.prefers(&candidate, &values[next]) {
                    queue.insert(algebra, &candidate, next)?;
                    values[next] = candidate;
                    trails.set_parent(next, Some(arc));
                }
            }
            if let Err(cause) = algebra.checkpoint() {
                return Some(Err(cause));
            }
        }
        Some(algebra.checkpoint().map(|()| (values, trails)))
    }
}

trait Queue<'a, A: Semiring> {
    fn insert(&mut self, algebra: &'a A, value: &A::Value, vertex: VertexId) -> Option<()>;

    /// The best vertex whose value has not improved since it was inserted.
    fn take_current(&mut self, algebra: &A, values: &IdVec<VertexId, A::Value>)
    -> Option<VertexId>;
}

impl<A: Semiring> Queue<'_, A> for RadixHeap<VertexId> {
    #[inline(always)]
    fn insert(&mut self, algebra: &A, value: &A::Value, vertex: VertexId) -> Option<()> {
        algebra.rank(value).map(|rank| self.push(rank, vertex))
    }

    #[inline(always)]
    fn take_current(
        &mut self,
        algebra: &A,
        values: &IdVec<VertexId, A::Value>,
    ) -> Option<VertexId> {
        loop {
            let (rank, vertex) = self.pop()?;
            if algebra.rank(&values[vertex]) == Some(rank) {
                return Some(vertex);
            }
        }
    }
}

impl<'a, A: Semiring<Value: PartialEq>> Queue<'a, A> for BinaryHeap<Preferred<'a, A, VertexId>> {
    #[inline]
    fn insert(&mut self, algebra: &'a A, value: &A::Value, vertex: VertexId) -> Option<()> {
        self.push(Preferred { algebra, value: value.clone(), item: vertex });
        Some(())
    }

    #[inline]
    fn take_current(&mut self, _: &A, values: &IdVec<VertexId, A::Value>) -> Option<VertexId> {
        core::iter::from_fn(|| self.pop())
            .find(|entry| entry.value == values[entry.item])
            .map(|entry| entry.item)
    }
}

/// An entry of a heap that gives the best value first.
pub(crate) struct Preferred<'a, A: Semiring, T> {
    pub(crate) algebra: &'a A,
    pub(crate) value: A::Value,
    pub(crate) item: T,
}

impl<A: Semiring<Value: PartialEq>, T> Ord for Preferred<'_, A, T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.algebra.prefers(&self.value, &other.value) {
            true => Ordering::Greater,
            false if self.value == other.value => Ordering::Equal,
            false => Ordering::Less,
        }
    }
}

impl<A: Semiring<Value: PartialEq>, T> PartialOrd for Preferred<'_, A, T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<A: Semiring<Value: PartialEq>, T> PartialEq for Preferred<'_, A, T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<A: Semiring<Value: PartialEq>, T> Eq for Preferred<'_, A, T> {}
