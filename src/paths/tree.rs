use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use once_cell::race::OnceBox;

use super::best::{AnySolver, with_solver};
use super::exact::ExactLength;
use super::ranked::{BestWalks, RankedWalks};
use super::{BestPaths, Metric, Route};
use crate::algebras::Direction;
use crate::engine::iterate::Trails;
use crate::graph::{ArcId, Edge, Error, IdMap, Vertex, VertexId};

/// The best paths between one end and every vertex.
///
/// Every method that takes a vertex fails with [`Error::UnknownVertex`] for one outside the graph.
pub struct Tree<V, M: Metric> {
    paths: BestPaths<V, M>,
    direction: Direction,
    roots: Vec<VertexId>,
    values: Values<M>,
    trails: OnceBox<Trails>,
}

pub(super) enum Values<M: Metric> {
    General(IdMap<M::Value>),
    Whole(IdMap<u32>),
    Exact(IdMap<ExactLength>),
}

impl<V: Vertex, M: Metric> Tree<V, M> {
    pub(super) fn new(
        paths: BestPaths<V, M>,
        direction: Direction,
        roots: Vec<VertexId>,
        values: Values<M>,
        trails: Option<Trails>,
    ) -> Self {
        let trails =
            trails.map_or_else(OnceBox::new, |trails| OnceBox::with_value(Box::new(trails)));
        Self { paths, direction, roots, values, trails }
    }

    /// The value of the best path for `vertex`, in O(1).
    ///
    /// # Errors
    /// See [`Tree`].
    #[inline]
    pub fn value(&self, vertex: V) -> Result<M::Value, Error<V>> {
        Ok(self.at(self.paths.graph.id(vertex)?))
    }

    /// Each vertex with its value, in the graph's order of vertices.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (V, M::Value)> {
        self.paths.graph.numbering.enumerated().map(|(id, &vertex)| (vertex, self.at(id)))
    }

    /// The best path for `vertex`, if there is any. If the values came from a sweep, the first call
    /// takes one search.
    ///
    /// # Errors
    /// See [`Tree`].
    pub fn route(&self, vertex: V) -> Result<Option<Route<V, M::Value>>, Error<V>> {
        let (end, trails) = (self.paths.graph.id(vertex)?, self.trails()?);
        let value = Some(self.at(end)).filter(|value| *value != self.paths.metric.zero());
        let walk = || with_solver!(self.paths, solver => solver.walk(trails, &self.roots, end));
        Ok(value.map(|value| self.paths.name(self.direction, value, walk(), end)))
    }

    /// The edge at `vertex` of its best path, in O(1) once the paths are known. These edges form the
    /// tree. There is none for a root, for a vertex without a path, or where a cycle takes over.
    ///
    /// # Errors
    /// See [`Tree`].
    pub fn last_edge(&self, vertex: V) -> Result<Option<Edge<V>>, Error<V>> {
        let graph = &self.paths.graph;
        Ok(self.trails()?.parent(graph.id(vertex)?).map(|arc| graph.edge(arc)))
    }

    /// Every path for `vertex`, best first: `.take(k)` gives the k best. Paths may repeat vertices,
    /// so there may be no end to them. Each takes O(l log m) for l edges, after O(m) in all. An
    /// unbounded value has only the one route that shows its cycle.
    ///
    /// # Errors
    /// See [`Tree`].
    pub fn routes(
        &self,
        vertex: V,
    ) -> Result<impl Iterator<Item = Route<V, M::Value>> + '_, Error<V>> {
        let (end, best) = (self.paths.graph.id(vertex)?, self.route(vertex)?);
        let (paths, metric) = (&self.paths, &self.paths.metric);
        let search = BestWalks {
            digraph: &paths.graph.digraph,
            arriving: paths.graph.digraph.links(self.direction.reversed()),
            roots: self.roots.clone(),
            trails: self.trails()?,
        };
        let (mut exact, mut general) = (None, None);
        if let (AnySolver::Exact(solver, _), Values::Exact(values)) = (&*paths.solver, &self.values)
        {
            let weight = |arc: ArcId| solver.weights()[arc.index()];
            exact = Some(RankedWalks::new(search, solver.algebra(), weight, |id| values[id]));
        } else {
            general =
                Some(RankedWalks::new(search, metric, |arc| paths.weight(arc), |id| self.at(id)));
        }
        let mut walk = move |rank| match &mut exact {
            Some(walks) => walks.walk(end, rank).map(|(length, walk)| (paths.round(length), walk)),
            None => general.as_mut()?.walk(end, rank),
        };
        // A value that is its own star is unbounded or unknown, and nothing ranks after it.
        let is_ranked = |value: &M::Value| {
            !metric.prefers(value, &metric.one()) || metric.star(value).as_ref() != Ok(value)
        };
        let has_rest = best.as_ref().is_some_and(|it| it.cycle.is_empty() && is_ranked(&it.value));
        let rest = (1..).map_while(move |rank| has_rest.then(|| walk(rank)).flatten());
        Ok(best.into_iter().chain(
            rest.map(move |(value, walk)| self.paths.name(self.direction, value, walk, end)),
        ))
    }

    #[inline]
    fn at(&self, vertex: VertexId) -> M::Value {
        match &self.values {
            Values::General(values) => values[vertex].clone(),
            Values::Whole(values) => self.paths.decode(values[vertex]),
            Values::Exact(values) => self.paths.round(values[vertex]),
        }
    }

    fn trails(&self) -> Result<&Trails, Error<V>> {
        let search = || with_solver!(self.paths, it => it.trails_from(self.direction, &self.roots));
        let trails = self.trails.get_or_try_init(|| search().map(Box::new));
        trails.map_err(|error| self.paths.graph.name(error))
    }
}

impl<V: Vertex, M: Metric<Value: fmt::Debug>> fmt::Debug for Tree<V, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
