//! All three stages in one call.
//!
//! A program that runs once is not worth writing. Where [`Plan::new`] would use the loop forest, the
//! same instructions go straight to the algebra instead.

use alloc::sync::Arc;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::factors::Factors;
use super::failures::{FailedStar, Failures, star};
use super::instruction::Slot;
use super::plan::Plan;
use super::states::{Starts, States};
use super::strategy::loops::{self, Unfinished};
use super::strategy::{Settings, Sink, Term};
use crate::algebras::{ClosedSemiring, Direction, Interruption, Laws, Multiply};
use crate::graph::{
    Digraph, Ends, Error, GraphView, Indexed, Loops, Position, Vertex, VertexId, VertexMap,
    first_error,
};
use crate::support::{Id, write_and_read};

/// Plans, factors and solves `x(v) = initial(v) ⊕ Σ x(tail e) ⊙ weight(e)`, summing over the edges
/// `e` into `v`. Keep a [`Plan`] or its [`Factors`] to solve more than once.
///
/// On an acyclic graph or an ordinary function it takes one depth-first search and a few operations
/// for each edge. Otherwise it costs what [`Strategy::Auto`](crate::Strategy::Auto) does.
///
/// # Errors
/// Those of [`Plan::new`], [`Plan::factor`] and [`Factors::solve`].
pub fn solve<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let (graph, weights) = Indexed::with_weights(graph, weight)?;
    solve_indexed(graph, algebra, weights.into(), initial)
}

/// As [`solve`], with a `weight` that can fail. It is not called again after that.
///
/// ```
/// use semipath::algebras::{Distance, MinPlus};
/// use semipath::graph::{Edge, EdgeList};
///
/// let graph = EdgeList::new(3, &[(0, 1, "4"), (1, 2, "far")]);
/// let parse = |edge: Edge<u32, &str>| -> Result<Distance<u32>, Box<dyn std::error::Error>> {
///     Ok(Distance::Finite(edge.weight.parse()?))
/// };
/// let failed = semipath::try_solve(graph, MinPlus::new(), parse, [(0, 0.into())]);
/// assert!(failed.is_err_and(|error| error.is::<std::num::ParseIntError>()));
/// ```
///
/// # Errors
/// The error of `weight`, or one of [`solve`] converted to its type.
pub fn try_solve<V: Vertex, G: GraphView<Vertex = V>, A: ClosedSemiring, E: From<Error<V>>>(
    graph: G,
    algebra: A,
    weight: impl FnMut(G::Edge) -> Result<A::Value, E>,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, E> {
    let mut failure = Ok(());
    let read = Indexed::with_weights(graph, first_error(weight, || algebra.zero(), &mut failure));
    failure?;
    let (graph, weights) = read?;
    Ok(solve_indexed(graph, algebra, weights.into(), initial)?)
}

fn solve_indexed<V: Vertex, A: ClosedSemiring>(
    graph: Indexed<V>,
    algebra: A,
    mut tags: Vec<A::Value>,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let initial: SmallVec<[_; 1]> = initial.into_iter().collect();
    let digraph = &graph.digraph;
    let Some(loops) = Loops::new(digraph, None) else {
        return by_plan(graph, algebra, tags, initial);
    };
    graph.validate_weights(&algebra, &tags)?;
    let mut values = alloc::vec![algebra.zero(); digraph.vertex_count];
    let mut starts = SmallVec::<[Position; 4]>::new();
    let mut has_interior_start = false;
    for (vertex, value) in &initial {
        let vertex = graph.checked_start(&algebra, *vertex, value)?;
        algebra.add_assign(&mut values[vertex.index()], value);
        if !algebra.is_zero(value) {
            starts.push(Position::new(vertex.index()));
            has_interior_start |= loops.header(vertex) != loops.top();
        }
    }
    let (action, mut marks) = (Multiply(&algebra), Vec::new());
    let mut states = States::new(&action, &mut values, Starts::At(&starts), &mut marks);
    let (mut failed, weight_count) = (Vec::new(), tags.len());
    if loops.count() == 0
        || A::LAWS.contains(Laws::ABSORPTIVE) && !has_interior_start && !loops.has_side_entry()
    {
        pass_forward(&algebra, digraph, &loops, &mut tags, &mut states)?;
    } else {
        tags.reserve_exact(loops.inner_arc_count() + 2 * loops.count());
        let mut evaluator = Evaluator {
            algebra: &algebra,
            weight_count,
            tags: &mut tags,
            states,
            has_interior_start,
            failed: &mut failed,
        };
        match loops::write(digraph, &loops, &mut evaluator) {
            Ok(()) => {}
            Err(Unfinished::Stopped(cause)) => return Err(cause.into()),
            Err(Unfinished::TooDeep) => {
                drop((loops, values));
                tags.truncate(weight_count);
                return by_plan(graph, algebra, tags, initial);
            }
        }
    }
    algebra.checkpoint()?;
    if let Some(failures) =
        Failures::new(failed, digraph, |arc| algebra.is_zero(&tags[arc.index()]))
    {
        let starts = starts.iter().map(|start| VertexId::new(start.index()));
        failures.check(&graph, Direction::Forward, starts, None)?;
    }
    graph.check_range(digraph.vertex_ids().zip(&values), |value| algebra.has_overflowed(value))?;
    Ok(VertexMap::owning(graph.numbering, values.into()))
}

#[cold]
fn by_plan<V: Vertex, A: ClosedSemiring>(
    graph: Indexed<V>,
    algebra: A,
    weights: Vec<A::Value>,
    initial: impl IntoIterator<Item = (V, A::Value)>,
) -> Result<VertexMap<V, A::Value>, Error<V>> {
    let planned = Settings::default().plan_without_loops(&graph.digraph)?;
    Factors::new(Plan::from_parts(Arc::new(graph), planned), algebra, weights)?.solve(initial)
}

/// One pass in topological order, for a graph whose back arcs add nothing. That holds in an
/// absorptive algebra if every path enters each loop by its header.
#[inline]
fn pass_forward<A: ClosedSemiring>(
    algebra: &A,
    digraph: &Digraph,
    loops: &Loops,
    weights: &mut [A::Value],
    states: &mut States<Multiply<&A>>,
) -> Result<(), Interruption> {
    for arc in loops.forward_arcs() {
        let Ends { tail, head } = digraph.arcs[arc];
        if !states.is_bottom(tail.index()) {
            states.pass(tail.index(), head.index(), &weights[arc.index()]);
            if core::mem::needs_drop::<A::Value>() {
                // The next value can then have its memory, which is still in the cache.
                weights[arc.index()] = algebra.zero();
            }
            algebra.checkpoint()?;
        }
    }
    Ok(())
}

/// The sink that carries each instruction out at once.
struct Evaluator<'a, A: ClosedSemiring> {
    algebra: &'a A,
    weight_count: usize,
    tags: &'a mut Vec<A::Value>,
    /// By vertex.
    states: States<'a, Multiply<&'a A>>,
    has_interior_start: bool,
    failed: &'a mut Vec<FailedStar>,
}

impl<A: ClosedSemiring> Evaluator<'_, A> {
    #[inline(always)]
    fn push(&mut self, tag: A::Value) -> Slot {
        self.tags.push(tag);
        Slot::new(self.tags.len() - 1)
    }
}

impl<A: ClosedSemiring> Sink for Evaluator<'_, A> {
    type Stop = Interruption;

    type Sum = Slot;

    #[inline(always)]
    fn begin_sum(&mut self, term: Term) -> Slot {
        match term {
            Term::Tag(tag) => tag,
            Term::Product(a, b) => self.product(a, b),
        }
    }

    #[inline(always)]
    fn extend_sum(&mut self, sum: &mut Slot, term: Term) {
        // The weights are needed again if a star fails or the loops are too deep.
        if sum.index() < self.weight_count {
            *sum = self.push(self.tags[sum.index()].clone());
        }
        match term {
            Term::Tag(tag) => {
                let (total, tag) = write_and_read(self.tags, sum.index(), tag.index());
                self.algebra.add_assign(total, tag);
            }
            Term::Product(a, b) => {
                let slots = self.tags.get_disjoint_mut([*sum, a, b].map(Slot::index));
                let [total, a, b] = slots.expect("a path, an arc and their sum are three tags");
                self.algebra.add_product(total, a, b);
            }
        }
    }

    #[inline(always)]
    fn total(&mut self, sum: &mut Slot) -> Slot {
        *sum
    }

    #[inline(always)]
    fn product(&mut self, a: Slot, b: Slot) -> Slot {
        self.push(self.algebra.mul(&self.tags[a.index()], &self.tags[b.index()]))
    }

    #[inline(always)]
    fn emit(&mut self, from: VertexId, to: VertexId, tag: Slot) {
        if !self.states.is_bottom(from.index()) {
            self.states.pass(from.index(), to.index(), &self.tags[tag.index()]);
        }
    }

    #[inline]
    fn star(&mut self, vertex: VertexId, cycles: Slot) -> Slot {
        let closed = star(self.algebra, &self.tags[cycles.index()], vertex, self.failed);
        self.push(closed)
    }

    #[inline]
    fn emit_star(&mut self, vertex: VertexId, star: Slot) {
        if !A::LAWS.contains(Laws::ABSORPTIVE) && !self.states.is_bottom(vertex.index()) {
            self.states.scale(vertex.index(), &self.tags[star.index()]);
        }
    }

    #[inline]
    fn begin_interior(&mut self) -> bool {
        self.has_interior_start
    }

    #[inline(always)]
    fn checkpoint(&self) -> Result<(), Interruption> {
        self.algebra.checkpoint()
    }
}
