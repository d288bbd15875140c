//! The k best paths that repeat no vertex: Yen's algorithm (1971), with Lawler's saving (1972).

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::{BestPaths, Metric, Route};
use crate::algebras::Direction;
use crate::engine::iterate::Preferred;
use crate::engine::{Problem, Solved, Walk};
use crate::graph::{ArcId, Error, Vertex, VertexId};

/// The best of the paths that begin with the first `shared` of its arcs, and then take none of `banned`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    arcs: Vec<ArcId>,
    shared: usize,
    banned: Vec<ArcId>,
}

struct Yen<'a, V, M: Metric> {
    paths: &'a BestPaths<V, M>,
    problem: Problem<&'a M>,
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
        let graph = &self.graph;
        let weights = graph.digraph.arcs.ids().map(|arc| self.weight(arc)).collect();
        let problem = Problem::new(graph.shape(), &self.metric, weights);
        let problem = problem.map_err(|error| graph.name(error))?;
        problem.check_only_worsens().map_err(|error| graph.name(error))?;
        let ends = (graph.id(source)?, graph.id(target)?);
        let mut yen =
            Yen { paths: self, problem, ends, candidates: BinaryHeap::new(), latest: None };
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
        let graph = &self.paths.graph;
        let algebra = &self.paths.metric;
        let target = self.ends.1;
        let mut value = algebra.one();
        let mut spur = self.ends.0;
        let mut closed = banned.clone();
        for &arc in prefix {
            // A vertex of the prefix may be entered again, but leads nowhere.
            closed
                .extend(graph.shape().leaving(spur, Direction::Forward).iter().map(|link| link.1));
            algebra.mul_assign(&mut value, &self.problem.weights()[arc.index()]);
            spur = graph.digraph.arcs[arc].head;
        }
        let found =
            self.search_without(&closed, (spur, value)).map_err(|error| graph.name(error))?;
        if found[target] != algebra.zero() {
            let arcs = [prefix, &found.path(target).unwrap_or_default()].concat();
            let candidate = Candidate { arcs, shared: prefix.len(), banned };
            self.candidates.push(Preferred::new(algebra, found[target].clone(), candidate));
        }
        Ok(())
    }

    fn search_without(
        &mut self,
        closed: &[ArcId],
        start: (VertexId, M::Value),
    ) -> Result<Solved<M::Value>, Error<VertexId>> {
        self.problem.update(closed.iter().map(|&arc| (arc, self.paths.metric.zero())))?;
        let found = self.problem.search(Direction::Forward, [start], Some(self.ends.1));
        self.problem.update(closed.iter().map(|&arc| (arc, self.paths.weight(arc))))?;
        found
    }
}
