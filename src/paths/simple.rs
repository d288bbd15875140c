//! The k best paths that repeat no vertex: Yen's algorithm (1971), with Lawler's saving (1972).

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::solver::Walk;
use super::{BestPaths, Metric, Route};
use crate::algebras::Direction;
use crate::engine::iterate::{Links, Preferred, Search, check_only_worsens};
use crate::graph::{ArcId, Error, Vertex, VertexId};
use crate::support::{Id, ids};

/// The best of the paths that begin with the first `shared` of its arcs, and then take none of `banned`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    arcs: Vec<ArcId>,
    shared: usize,
    banned: Vec<ArcId>,
}

struct Yen<'a, V, M: Metric> {
    paths: &'a BestPaths<V, M>,
    links: Links,
    weights: Vec<M::Value>,
    ends: (VertexId, VertexId),
    candidates: BinaryHeap<Preferred<'a, M, Candidate>>,
    /// The path that was given last. Its rivals are found only when another is asked for.
    latest: Option<Candidate>,
}

impl<V: Vertex, M: Metric> BestPaths<V, M> {
    /// The paths from `source` to `target` that repeat no vertex, best first. Each after the first takes one
    /// search for each edge of the one before.
    ///
    /// ```
    /// use semipath::graph::EdgeList;
    ///
    /// let graph = EdgeList::new(3, &[(0, 1, 1), (1, 0, 1), (1, 2, 1), (0, 2, 9)]);
    /// let shortest = semipath::paths::shortest(graph, |edge| edge.weight)?;
    /// let lengths = shortest.simple_routes(0, 2)?.map(|route| route.map(|it| it.value.finite()));
    /// assert_eq!(lengths.collect::<Result<Vec<_>, _>>()?, [Some(2), Some(9)]);
    /// # Ok::<(), semipath::Error<i32>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidWeight`] for an edge that improves a path, such as a negative length;
    /// [`Error::UnknownVertex`], [`Error::Interrupted`].
    pub fn simple_routes(
        &self,
        source: V,
        target: V,
    ) -> Result<impl Iterator<Item = Result<Route<V, M::Value>, Error<V>>>, Error<V>> {
        let graph = self.graph();
        let weights: Vec<_> = ids(graph.digraph.arcs.len()).map(|arc| self.weight(arc)).collect();
        check_only_worsens(graph, &self.metric, &weights)?;
        let (links, ends) = (
            Links::new(&graph.digraph, Direction::Forward),
            (graph.id(source)?, graph.id(target)?),
        );
        let mut yen =
            Yen { paths: self, links, weights, ends, candidates: BinaryHeap::new(), latest: None };
        yen.propose(&[], Vec::new())?;
        Ok(core::iter::from_fn(move || yen.next().transpose()))
    }
}

impl<V: Vertex, M: Metric> Yen<'_, V, M> {
    fn next(&mut self) -> Result<Option<Route<V, M::Value>>, Error<V>> {
        if let Some(Candidate { arcs, shared, mut banned }) = self.latest.take() {
            for spur in shared..arcs.len() {
                banned.push(arcs[spur]);
                self.propose(&arcs[..spur], core::mem::take(&mut banned))
                    .inspect_err(|_| self.candidates.clear())?;
            }
        }
        let Some(Preferred { value, item, .. }) = self.candidates.pop() else { return Ok(None) };
        let walk = Walk {
            start: self.ends.0,
            arcs: self.latest.insert(item).arcs.clone(),
            cycle: Vec::new(),
        };
        Ok(Some(self.paths.name(Direction::Forward, value, walk, self.ends.1)))
    }

    fn propose(&mut self, prefix: &[ArcId], banned: Vec<ArcId>) -> Result<(), Error<V>> {
        let (algebra, digraph, target) =
            (&self.paths.metric, &self.paths.graph().digraph, self.ends.1);
        let value = prefix
            .iter()
            .fold(algebra.one(), |value, arc| algebra.mul(&value, &self.weights[arc.index()]));
        let spur = prefix.last().map_or(self.ends.0, |&arc| digraph.arcs[arc].head);
        // A vertex of the prefix may be entered again, but leads nowhere.
        let used = prefix
            .iter()
            .flat_map(|&arc| &self.links.leaving[digraph.arcs[arc].tail])
            .map(|link| link.1);
        let off =
            |arc: ArcId| (arc, core::mem::replace(&mut self.weights[arc.index()], algebra.zero()));
        let saved = Vec::from_iter(used.chain(banned.iter().copied()).map(off));
        let found = Search { algebra, links: &self.links, weights: &self.weights }
            .try_best_first(&[(spur, value)], Some(target));
        saved.into_iter().for_each(|(arc, weight)| self.weights[arc.index()] = weight);
        let (values, trails) = found?;
        if values[target] != algebra.zero() {
            let arcs = [prefix, &trails.trace(digraph, Direction::Forward, target).1].concat();
            let item = Candidate { arcs, shared: prefix.len(), banned };
            self.candidates.push(Preferred { algebra, value: values[target].clone(), item });
        }
        Ok(())
    }
}
