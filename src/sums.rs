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

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::algebras::{ClosedSemiring, Direction, Laws, Log, Semiring, Series};
use crate::graph::{
    ArcId, Digraph, Error, GraphView, Indexed, Vertex, VertexId, VertexMap, mark_reached,
};
use crate::support::{Groups, IdVec, SAFE_FACTORS};
use crate::{Factors, Plan, Planner};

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
    for &arc in &automaton.useful {
        let (ends, sum) =
            (automaton.graph.digraph.arcs[arc], &mut by_edge[automaton.graph.edge(arc).index]);
        algebra.add_product(sum, sides[0].at(ends.tail), sides[1].at(ends.head));
        automaton
            .graph
            .check_range([(ends.tail, &*sum)].into_iter(), |it| algebra.has_overflowed(it))?;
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
    for &arc in &automaton.useful {
        let ends = automaton.graph.digraph.arcs[arc];
        let through = sides[0].at(ends.tail) + automaton.weights[arc] + sides[1].at(ends.head);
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
    /// The arcs on a path between the two, which are all that the plan has.
    useful: Vec<ArcId>,
    plan: Plan<V>,
    need: Need,
}

struct Sums<V, A: ClosedSemiring> {
    total: A::Value,
    /// The paths from the initial vertices, and if they are needed those to the accepting ones.
    sides: Vec<VertexMap<V, A::Value>>,
    factors: Factors<V, A>,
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
        ends.iter_mut().for_each(|list| list.retain(|end| !algebra.is_zero(&end.1)));
        let (Digraph { vertex_count, arcs }, counts) = (&graph.digraph, |&arc: &ArcId| {
            need == Need::Derivatives || !algebra.is_zero(&weights[arc])
        });
        let [after, before] = [Direction::Forward, Direction::Backward].map(|direction| {
            let neighbours = Groups::new(
                *vertex_count,
                arcs.ids().filter(counts).map(|arc| arcs[arc].along(direction)),
            );
            mark_reached(
                &neighbours,
                ends[usize::from(direction == Direction::Backward)].iter().map(|end| end.0),
            )
        });
        let useful = Vec::from_iter(
            arcs.ids()
                .filter(counts)
                .filter(|&arc| after[arcs[arc].tail] && before[arcs[arc].head]),
        );
        let trimmed = Digraph {
            vertex_count: *vertex_count,
            arcs: useful.iter().map(|&arc| arcs[arc]).collect(),
        };
        let planner = ends[0]
            .first()
            .map_or_else(Planner::new, |start| Planner::new().root(graph.vertex(start.0)));
        let plan = planner.plan_indexed(Arc::new(graph.with_arcs(trimmed)))?;
        Ok(Self { graph, weights, ends, useful, plan, need })
    }

    fn solve<A: ClosedSemiring>(
        &self,
        algebra: A,
        convert: impl Fn(&T) -> A::Value,
    ) -> Result<Sums<V, A>, Error<V>> {
        let weights = self.useful.iter().map(|&arc| convert(&self.weights[arc])).collect();
        let factors = Factors::new(self.plan.clone(), algebra, weights)?;
        let seeds = |side: usize| {
            self.ends[side].iter().map(|(id, value)| (self.graph.vertex(*id), convert(value)))
        };
        let (algebra, mut sides) = (factors.algebra(), alloc::vec![factors.solve(seeds(0))?]);
        sides.extend(
            (self.need != Need::Total).then(|| factors.solve_backward(seeds(1))).transpose()?,
        );
        let mut total = algebra.zero();
        for (id, value) in &self.ends[1] {
            algebra.add_product(&mut total, sides[0].at(*id), &convert(value));
            self.graph.check_range([(*id, &total)].into_iter(), |it| algebra.has_overflowed(it))?;
        }
        algebra.checkpoint()?;
        Ok(Sums { total, sides, factors })
    }
}

impl<V: Vertex> Automaton<V, f64> {
    fn solve_logarithms(&self) -> Result<(f64, Vec<VertexMap<V, f64>>), Error<V>> {
        let is_safe = |value: &f64| SAFE_FACTORS.contains(value);
        let plain = |weight: &f64| (-weight).exp();
        let mut given = self
            .useful
            .iter()
            .map(|&arc| &self.weights[arc])
            .chain(self.ends.iter().flatten().map(|end| &end.1));
        let is_sound = |sums: &Sums<V, Series>| {
            let ends = self.useful.iter().map(|&arc| self.graph.digraph.arcs[arc]);
            sums.factors.tags().iter().all(|tag| *tag == 0.0 || is_safe(tag))
                && sums.sides.iter().all(|side| {
                    ends.clone().all(|it| is_safe(side.at(it.tail)) && is_safe(side.at(it.head)))
                })
        };
        let solved = given.all(|weight| is_safe(&plain(weight))).then(|| self.solve(Series, plain));
        match solved {
            Some(Ok(sums)) if is_sound(&sums) => Ok((
                0.0 - sums.total.ln(),
                sums.sides.iter().map(|side| side.map(|value| -value.ln())).collect(),
            )),
            _ => self.solve(Log, Clone::clone).map(|sums| (sums.total, sums.sides)),
        }
    }
}
