//! The total weight of a weighted automaton, cyclic or not, and its gradient.
//!
//! ```
//! use semipath::algebras::Series;
//! use semipath::graph::EdgeList;
//!
//! // a* b, with a = ½ and b = 3: the total is b / (1 − a).
//! let graph = EdgeList::new(2, &[(0, 0, 0.5), (0, 1, 3.0)]);
//! let sum = semipath::sums::gradient(graph, Series, |edge| edge.weight, [(0, 1.0)], [(1, 1.0)])?;
//! assert_eq!((sum.total, sum.by_edge), (6.0, vec![12.0, 2.0]));
//! # Ok::<(), semipath::Error<i32>>(())
//! ```
//!
//! Every function takes the weights of the `initial` and the `accepting` vertices. Only the vertices between
//! those count. Each fails with [`Error::StarFailed`] and a vertex where the sum diverges, and otherwise with
//! [`Error::InvalidWeight`], [`Error::InvalidValue`], [`Error::UnknownVertex`], [`Error::Overflow`] or
//! [`Error::FillLimit`].

use alloc::vec::Vec;

use crate::algebras::{ClosedSemiring, Direction, Laws, Log, Semiring, Series};
use crate::engine::Problem;
use crate::engine::iterate::ByHook;
use crate::graph::{
    ArcId, Derived, Error, GraphView, IdMap, Indexed, Vertex, VertexId, check_range,
};
use crate::support::{IdVec, SAFE_FACTORS};

/// A total, and how it depends on each edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient<T> {
    /// The sum over all paths.
    pub total: T,
    /// Its derivative by the weight of each edge, by [index](crate::graph::Edge::index).
    pub by_edge: Vec<T>,
}

/// The sum over all paths of the product of their weights.
///
/// # Errors
/// See the [module](self).
pub fn total<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    initial: impl IntoIterator<Item = (V, A::Value)>,
    accepting: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<A::Value, Error<V>> {
    let automaton = Automaton::new(graph, &algebra, weight, initial, accepting, Need::Total)?;
    Ok(automaton.solve(&algebra, Clone::clone)?.total)
}

/// The [`total`] with its derivatives, from one factoring: for each edge, the paths to its tail times those
/// from its head. An edge whose weight is zero has one too.
///
/// # Errors
/// [`Error::MissingLaw`] unless the algebra is commutative. Otherwise see the [module](self).
pub fn gradient<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    initial: impl IntoIterator<Item = (V, A::Value)>,
    accepting: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<Gradient<A::Value>, Error<V>> {
    if !A::LAWS.contains(Laws::COMMUTATIVE) {
        return Err(Error::MissingLaw(Laws::COMMUTATIVE));
    }
    let automaton = Automaton::new(graph, &algebra, weight, initial, accepting, Need::Derivatives)?;
    let Sums { total, sides, .. } = automaton.solve(&algebra, Clone::clone)?;
    let mut by_edge = alloc::vec![algebra.zero(); automaton.graph.edge_count()];
    for arc in automaton.useful() {
        let (ends, sum) =
            (automaton.graph.digraph.arcs[arc], &mut by_edge[automaton.graph.edge(arc).index]);
        algebra.add_product(sum, &sides[0][ends.tail], &sides[1][ends.head]);
        check_range([(ends.tail, &*sum)], |it| algebra.has_overflowed(it))
            .map_err(|error| automaton.graph.name(error))?;
    }
    algebra.checkpoint()?;
    Ok(Gradient { total, by_edge })
}

/// The [`total`] in the [`Log`] semiring, where weights are `−ln` of probabilities. Where all numbers stay
/// well within the range of a float it works on those, which is many times faster.
///
/// # Errors
/// See the [module](self).
pub fn log_total<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    weight: impl FnMut(G::Edge) -> f64,
    initial: impl IntoIterator<Item = (V, f64)>,
    accepting: impl IntoIterator<Item = (V, f64)>,
) -> Result<f64, Error<V>> {
    Ok(Automaton::new(graph, &Log, weight, initial, accepting, Need::Total)?.solve_logarithms()?.0)
}

/// The [`log_total`] with its derivatives as plain numbers. Each is how often its edge is taken, in the mean
/// over the paths. Without a path they are all 0.
///
/// # Errors
/// See the [module](self).
pub fn log_gradient<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    weight: impl FnMut(G::Edge) -> f64,
    initial: impl IntoIterator<Item = (V, f64)>,
    accepting: impl IntoIterator<Item = (V, f64)>,
) -> Result<Gradient<f64>, Error<V>> {
    let automaton = Automaton::new(graph, &Log, weight, initial, accepting, Need::Counts)?;
    let (total, sides) = automaton.solve_logarithms()?;
    let mut by_edge = alloc::vec![0.0; automaton.graph.edge_count()];
    for arc in automaton.useful() {
        let ends = automaton.graph.digraph.arcs[arc];
        let through = sides[0][ends.tail] + automaton.weights[arc] + sides[1][ends.head];
        by_edge[automaton.graph.edge(arc).index] += (total - through).exp();
    }
    Ok(Gradient { total, by_edge })
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    Total,
    /// The sums on both sides of each edge that is taken.
    Counts,
    /// Those of the edges whose weight is zero as well.
    Derivatives,
}

struct Automaton<V, T> {
    graph: Indexed<V>,
    weights: IdVec<ArcId, T>,
    /// The initial and the accepting vertices.
    ends: [Vec<(VertexId, T)>; 2],
    /// The arcs on a path between the two.
    trimmed: Derived,
    need: Need,
}

struct Sums<A: ClosedSemiring> {
    total: A::Value,
    /// The paths from the initial vertices, and if they are needed those to the accepting ones.
    sides: Vec<IdMap<A::Value>>,
    problem: Problem<A>,
}

impl<V: Vertex, T: Clone> Automaton<V, T> {
    fn new<G: GraphView<Vertex = V>>(
        graph: G,
        algebra: &impl Semiring<Value = T>,
        weight: impl FnMut(G::Edge) -> T,
        initial: impl IntoIterator<Item = (V, T)>,
        accepting: impl IntoIterator<Item = (V, T)>,
        need: Need,
    ) -> Result<Self, Error<V>> {
        let (graph, weights) = Indexed::with_weights(graph, weight)?;
        graph.validate_weights(algebra, &weights)?;
        let mut ends =
            [graph.checked_initial(algebra, initial)?, graph.checked_initial(algebra, accepting)?];
        for list in &mut ends {
            list.retain(|end| !algebra.is_zero(&end.1));
        }
        let [sources, targets] =
            ends.each_ref().map(|list| Vec::from_iter(list.iter().map(|it| it.0)));
        let counts = |arc| need == Need::Derivatives || !algebra.is_zero(&weights[arc]);
        let trimmed = graph.shape().trimmed(&sources, &targets, counts);
        Ok(Self { graph, weights, ends, trimmed, need })
    }

    fn useful(&self) -> impl Iterator<Item = ArcId> + Clone {
        self.trimmed.arc_origins().iter().flatten().copied()
    }

    fn solve<A: ClosedSemiring>(
        &self,
        algebra: A,
        convert: impl Fn(&T) -> A::Value,
    ) -> Result<Sums<A>, Error<V>> {
        let sums = self.solve_trimmed(algebra, convert);
        sums.map_err(|error| self.graph.name(self.trimmed.restore(error)))
    }

    fn solve_trimmed<A: ClosedSemiring>(
        &self,
        algebra: A,
        convert: impl Fn(&T) -> A::Value,
    ) -> Result<Sums<A>, Error<VertexId>> {
        let directions = match self.need {
            Need::Total => &[Direction::Forward][..],
            Need::Counts | Need::Derivatives => &[Direction::Forward, Direction::Backward],
        };
        let weights = self.useful().map(|arc| convert(&self.weights[arc])).collect();
        let mut problem = Problem::new(self.trimmed.shape(), algebra, weights)?;
        problem.prepare_as::<ByHook>(directions.len())?;
        let mut sides = Vec::new();
        for (&direction, ends) in directions.iter().zip(&self.ends) {
            let seeds = ends.iter().map(|(id, value)| (*id, convert(value)));
            sides.push(problem.solve_as::<ByHook>(direction, seeds)?.values);
        }
        let algebra = problem.algebra();
        let mut total = algebra.zero();
        for (id, value) in &self.ends[1] {
            algebra.add_product(&mut total, &sides[0][*id], &convert(value));
            check_range([(*id, &total)], |it| algebra.has_overflowed(it))?;
        }
        algebra.checkpoint()?;
        Ok(Sums { total, sides, problem })
    }
}

impl<V: Vertex> Automaton<V, f64> {
    fn solve_logarithms(&self) -> Result<(f64, Vec<IdMap<f64>>), Error<V>> {
        let plain = |weight: &f64| (-weight).exp();
        let weights = self.useful().map(|arc| &self.weights[arc]);
        let mut given = weights.chain(self.ends.iter().flatten().map(|end| &end.1));
        if given.all(|weight| SAFE_FACTORS.contains(&plain(weight)))
            && let Ok(sums) = self.solve(Series, plain)
            && self.stayed_in_range(&sums)
        {
            let logarithms = |side: &IdMap<f64>| {
                IdVec::from_iter(self.graph.digraph.vertex_ids().map(|id| -side[id].ln())).into()
            };
            return Ok((0.0 - sums.total.ln(), sums.sides.iter().map(logarithms).collect()));
        }
        let sums = self.solve(Log, Clone::clone)?;
        Ok((sums.total, sums.sides))
    }

    fn stayed_in_range(&self, sums: &Sums<Series>) -> bool {
        let is_safe = |value: &f64| SAFE_FACTORS.contains(value);
        let Some(factored) = sums.problem.factored() else { return false };
        let arcs = &self.trimmed.shape().arcs;
        let is_safe_side = |side: &IdMap<f64>| {
            arcs.iter().all(|it| is_safe(&side[it.tail]) && is_safe(&side[it.head]))
        };
        factored.tags().iter().all(|tag| *tag == 0.0 || is_safe(tag))
            && sums.sides.iter().all(is_safe_side)
    }
}
