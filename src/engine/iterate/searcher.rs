//! Searches that cost only what they touch.

use alloc::boxed::Box;
use alloc::collections::{BinaryHeap, VecDeque};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use once_cell::race::OnceBox;

use super::best_first::{Preferred, check_only_worsens};
use super::search::{Links, Search};
use super::worklist::SPARE_SWEEPS;
use crate::algebras::{Direction, Laws, Semiring};
use crate::engine::sparse::SparseMap;
use crate::graph::{Error, GraphView, Indexed, Vertex};

/// What a best-first search does with a vertex whose value it has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Visit {
    /// Go on through its edges.
    Expand,
    /// Keep it, but take no path through it.
    Prune,
    /// Keep it, and end the search.
    Stop,
}

/// A weighted graph, kept for many local searches. Each leaves its result in a [`SparseMap`], and
/// takes time only for the vertices that it reaches and their edges. It borrows nothing.
///
/// ```
/// use semipath::SparseMap;
/// use semipath::algebras::{Direction::Forward, Distance, MinPlus};
/// use semipath::graph::EdgeList;
/// use semipath::iterate::{Searcher, Visit};
///
/// let road: Vec<(u32, u32)> = (1..100_000).map(|town| (town - 1, town)).collect();
/// let searcher = Searcher::new(EdgeList::new(100_000, &road), MinPlus::new(), |_| 7.into())?;
///
/// let mut near = SparseMap::new();
/// let until_502 = |town, _: &_| if town == 502 { Visit::Stop } else { Visit::Expand };
/// searcher.best_first(Forward, [(500, 0.into())], until_502, &mut near)?;
/// assert_eq!((near.len(), near.get(502)), (3, Some(&Distance::Finite(14))));
/// # Ok::<(), semipath::Error<u32>>(())
/// ```
#[derive(Clone)]
pub struct Searcher<V, A: Semiring> {
    graph: Arc<Indexed<V>>,
    algebra: A,
    weights: Vec<A::Value>,
    /// What stands in the way of a best-first search.
    only_worsens: Result<(), Error<V>>,
    /// By direction, each built on first use.
    links: [OnceBox<Links>; 2],
}

impl<V: Vertex, A: Semiring<Value: PartialEq>> Searcher<V, A> {
    /// Copies the graph and its weights, in O(n + m).
    ///
    /// # Errors
    /// [`Error::MissingLaw`] unless the algebra is [idempotent](Laws::IDEMPOTENT);
    /// [`Error::UnknownVertex`], [`Error::InvalidWeight`].
    pub fn new<G: GraphView<Vertex = V>>(
        graph: G,
        algebra: A,
        weight: impl FnMut(G::Edge) -> A::Value,
    ) -> Result<Self, Error<V>> {
        if !A::LAWS.contains(Laws::IDEMPOTENT) {
            return Err(Error::MissingLaw(Laws::IDEMPOTENT));
        }
        let (graph, weights) = Indexed::with_weights(graph, weight)?;
        graph.validate_weights(&algebra, &weights)?;
        let only_worsens = match A::LAWS.contains(Laws::SELECTIVE) {
            true => check_only_worsens(&graph, &algebra, &weights),
            false => Err(Error::MissingLaw(Laws::SELECTIVE)),
        };
        let (graph, weights) = (Arc::new(graph), weights.into());
        Ok(Self { graph, algebra, weights, only_worsens, links: Default::default() })
    }

    /// Shows `visit` each vertex with its final value, the best first, and leaves those that it was
    /// shown in `reached`, with their [paths](SparseMap::path). Takes O(log k) for each of the k edges
    /// that leave the expanded vertices.
    ///
    /// # Errors
    /// As [`best_first`](super::best_first).
    pub fn best_first(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        mut visit: impl FnMut(V, &A::Value) -> Visit,
        reached: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let (algebra, search) = (&self.algebra, self.search(direction));
        reached.fill(&self.graph, direction, |reached| {
            self.only_worsens.clone()?;
            self.load(initial, reached)?;
            let SparseMap { values, parents, .. } = reached;
            parents.resize(values.entries().len(), None);
            let entry = |item, value: &A::Value| Preferred { algebra, value: value.clone(), item };
            let mut queue: BinaryHeap<_> =
                values.entries().iter().map(|(vertex, value)| entry(*vertex, value)).collect();
            let (zero, mut settled) = (algebra.zero(), 0);
            while let Some(Preferred { value, item: vertex, .. }) = queue.pop() {
                let Some(place) = values.place(vertex).filter(|&place| place >= settled) else {
                    continue;
                };
                // The settled vertices are kept at the front, in order.
                values.swap(place, settled);
                parents.swap(place, settled);
                algebra.checkpoint()?;
                let wish = visit(self.graph.vertex(vertex), &values.entries()[settled].1);
                settled += 1;
                match wish {
                    Visit::Expand => {}
                    Visit::Prune => continue,
                    Visit::Stop => break,
                }
                for &(next, arc) in &search.links.leaving[vertex] {
                    let (candidate, known) = (search.extend(&value, arc), values.place(next));
                    let before = known.map_or(&zero, |place| &values.entries()[place].1);
                    if known.is_some_and(|place| place < settled)
                        || !algebra.prefers(&candidate, before)
                    {
                        continue;
                    }
                    queue.push(entry(next, &candidate));
                    if let Some(place) = known {
                        (*values.at_mut(place), parents[place]) = (candidate, Some(arc));
                    } else {
                        values.push(next, candidate);
                        parents.push(Some(arc));
                    }
                }
            }
            values.truncate(settled);
            Ok(algebra.checkpoint()?)
        })
    }

    /// Passes each change on until nothing changes, in rounds, and leaves in `reached` the vertices
    /// whose value is not zero.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] if k vertices have not settled after 2k + 65,536 rounds;
    /// [`Error::UnknownVertex`], [`Error::InvalidValue`], [`Error::Interrupted`].
    pub fn worklist(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        reached: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        let (algebra, search) = (&self.algebra, self.search(direction));
        reached.fill(&self.graph, direction, |reached| {
            self.load(initial, reached)?;
            let (values, zero) = (&mut reached.values, algebra.zero());
            let mut is_waiting = alloc::vec![true; values.entries().len()];
            let mut queue: VecDeque<_> = (0..is_waiting.len()).map(|place| (place, 0)).collect();
            while let Some((place, round)) = queue.pop_front() {
                let vertex = values.entries()[place].0;
                if round > 2 * is_waiting.len() as u64 + SPARE_SWEEPS {
                    return Err(Error::NoConvergence(self.graph.vertex(vertex)));
                }
                is_waiting[place] = false;
                for &(next, arc) in &search.links.leaving[vertex] {
                    let sent = search.extend(&values.entries()[place].1, arc);
                    let changed = match values.place(next) {
                        Some(known) => {
                            let before = values.at_mut(known);
                            let sum = algebra.add(before, &sent);
                            (sum != *before).then(|| *before = sum).map(|()| known)
                        }
                        None => (sent != zero).then(|| values.push(next, sent)),
                    };
                    is_waiting.resize(values.entries().len(), false);
                    if let Some(changed) = changed
                        && !core::mem::replace(&mut is_waiting[changed], true)
                    {
                        queue.push_back((changed, round + 1));
                    }
                }
                algebra.checkpoint()?;
            }
            Ok(algebra.checkpoint()?)
        })
    }

    fn search(&self, direction: Direction) -> Search<'_, A> {
        let links = self.links[direction as usize]
            .get_or_init(|| Box::new(Links::new(&self.graph.digraph, direction)));
        Search { algebra: &self.algebra, links, weights: &self.weights }
    }

    fn load(
        &self,
        initial: impl IntoIterator<Item = (V, A::Value)>,
        SparseMap { values, .. }: &mut SparseMap<V, A::Value>,
    ) -> Result<(), Error<V>> {
        for (vertex, value) in initial {
            let vertex = self.graph.checked_start(&self.algebra, vertex, &value)?;
            match values.place(vertex) {
                Some(place) => self.algebra.add_assign(values.at_mut(place), &value),
                None if value == self.algebra.zero() => {}
                None => _ = values.push(vertex, value),
            }
        }
        Ok(())
    }
}

impl<V: Vertex, A: Semiring> fmt::Debug for Searcher<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let vertices = self.graph.digraph.vertex_count;
        f.debug_struct("Searcher").field("vertices", &vertices).finish_non_exhaustive()
    }
}
