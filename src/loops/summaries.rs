//! The engine's collapse of loops, in the caller's vertex type.

use alloc::vec::Vec;
use core::fmt;

use crate::algebras::{LoopAlgebra, Omega, Semiring, Undefined};
use crate::engine::structured::{Collapse, Collapsed, LoopTags};
use crate::graph::{Error, GraphView, Indexed, Vertex, VertexId, VertexMap, check_range};
use crate::support::IdVec;

/// Closes every loop that `entry` reaches: once, at its header, inner loops first. Takes O(m log n)
/// operations at worst, and about one for each edge of a real function.
///
/// ```
/// use semipath::algebras::{LoopAlgebra, Semiring, Undefined};
/// use semipath::graph::EdgeList;
///
/// /// The number of paths, if the loop of block `b` goes round at most `self.0[b]` times.
/// struct Runs([u32; 4]);
///
/// impl Semiring for Runs {
///     type Value = u64;
///     fn zero(&self) -> u64 { 0 }
///     fn one(&self) -> u64 { 1 }
///     fn add(&self, a: &u64, b: &u64) -> u64 { a + b }
///     fn mul(&self, a: &u64, b: &u64) -> u64 { a * b }
/// }
///
/// impl LoopAlgebra<usize> for Runs {
///     fn close(&self, header: usize, round: &u64) -> Result<u64, Undefined> {
///         Ok((0..=self.0[header]).map(|rounds| round.pow(rounds)).sum())
///     }
/// }
///
/// let nest = EdgeList::new(4, &[(0, 1), (1, 2), (2, 2), (2, 1), (1, 3)]);
/// let runs = semipath::loops::summarise(nest, 0, Runs([0, 2, 9, 0]), |_| 1)?;
/// assert_eq!(runs.of_loop(1)?.map(|outer| *outer.round), Some(10));
/// assert_eq!(runs.from_entry()?[3], 111);
/// # Ok::<(), semipath::Error<usize>>(())
/// ```
///
/// # Errors
/// [`Error::IrreducibleLoop`]; [`Error::StarFailed`] with the header of the first loop that the algebra
/// cannot close; [`Error::UnknownVertex`], [`Error::InvalidWeight`], [`Error::Interrupted`].
pub fn summarise<G: GraphView, A: LoopAlgebra<G::Vertex>>(
    graph: G,
    entry: G::Vertex,
    algebra: A,
    weight: impl FnMut(G::Edge) -> A::Value,
) -> Result<LoopSummaries<G::Vertex, A>, Error<G::Vertex>> {
    let (graph, weights) = Indexed::weighted(graph, weight)?;
    graph.validate_weights(&algebra, &weights)?;
    let plan = Collapse::new(graph.shape(), graph.id(entry)?).map_err(|it| graph.name(it))?;
    let close = closing(&graph, &plan, &algebra);
    let tags = Collapsed::new(&plan, &algebra, close, weights).map_err(|it| graph.name(it))?;
    Ok(LoopSummaries { graph, plan, algebra, tags })
}

fn closing<'a, V: Vertex, A: LoopAlgebra<V>>(
    graph: &'a Indexed<V>,
    plan: &'a Collapse,
    algebra: &'a A,
) -> impl Fn(usize, &A::Value) -> Result<A::Value, Undefined> + use<'a, V, A> {
    |place, round| algebra.close(graph.vertex(plan.loops[place].header), round)
}

/// A function whose loops have been closed by [`summarise`]. No query closes one again.
///
/// A query fails with [`Error::UnknownVertex`] for a vertex outside the graph, and with
/// [`Error::Overflow`] or [`Error::Interrupted`] if the algebra says so.
#[derive(Clone)]
pub struct LoopSummaries<V, A: Semiring> {
    graph: Indexed<V>,
    plan: Collapse,
    algebra: A,
    tags: Collapsed<A::Value>,
}

/// What one loop does.
#[derive(Debug)]
#[non_exhaustive]
pub struct LoopSummary<'a, V, T> {
    /// The vertex at which it is entered and closed.
    pub header: V,
    /// The header of the loop around it.
    pub parent: Option<V>,
    /// The paths that enter it: from the start of a round of `parent`, or else from the function's entry.
    pub before: &'a T,
    /// The paths from the header back to it, with the inner loops closed.
    pub round: &'a T,
    /// What the algebra made of `round`.
    pub all_rounds: &'a T,
}

impl<V: Vertex, A: LoopAlgebra<V>> LoopSummaries<V, A> {
    /// Every loop, each after those inside it. Overflowed values are given as they are.
    pub fn loops(
        &self,
    ) -> impl DoubleEndedIterator<Item = LoopSummary<'_, V, A::Value>> + ExactSizeIterator {
        self.plan.loops.iter().map(|tags| self.summary(tags))
    }

    /// The loop that `header` heads, if it heads one.
    ///
    /// # Errors
    /// See [`LoopSummaries`].
    pub fn of_loop(&self, header: V) -> Result<Option<LoopSummary<'_, V, A::Value>>, Error<V>> {
        let id = self.graph.id(header)?;
        let Some(place) = self.plan.loop_of(id) else { return Ok(None) };
        let summary = self.summary(&self.plan.loops[place]);
        let values = [summary.before, summary.round, summary.all_rounds].map(|value| (id, value));
        check_range(values, |it| self.algebra.has_overflowed(it))
            .map_err(|it| self.graph.name(it))?;
        Ok(Some(summary))
    }

    /// For each vertex, the paths to it from the entry. Those to a vertex in a loop take all its rounds, and
    /// then a part of one more. Dead code has zero. Takes O(n).
    ///
    /// # Errors
    /// See [`LoopSummaries`].
    pub fn from_entry(&self) -> Result<VertexMap<V, A::Value>, Error<V>> {
        self.named(self.tags.forward(&self.plan, &self.algebra))
    }

    /// For each vertex, the paths from it to one of `targets`, each times that target's value. One that
    /// starts in a loop finishes its round, and then takes all rounds. Dead code has zero. It costs about as
    /// much as [`summarise`].
    ///
    /// # Errors
    /// See [`LoopSummaries`]; [`Error::InvalidValue`].
    pub fn to(
        &self,
        targets: impl IntoIterator<Item = (V, A::Value)>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        let mut values = IdVec::filled(self.algebra.zero(), self.graph.shape().vertex_count());
        for (target, value) in self.graph.checked_initial(&self.algebra, targets)? {
            self.algebra.add_assign(&mut values[target], &value);
        }
        self.named(self.tags.backward(&self.plan, &self.algebra, values))
    }

    /// The paths from the entry that never end, or `None` if it reaches no loop. Each is counted once, at
    /// the outermost loop that it goes round for ever.
    ///
    /// # Errors
    /// [`Error::StarFailed`] with the header of a loop for which `omega` fails; [`Error::Interrupted`].
    pub fn endless(&self) -> Result<Option<A::Endless>, Error<V>>
    where
        A: Omega<V>,
    {
        let algebra = &self.algebra;
        // The sums so far, each with the header from which its paths start. Inner loops are on top.
        let mut sums: Vec<(Option<V>, A::Endless)> = Vec::new();
        for LoopSummary { header, parent, before, round, all_rounds, .. } in self.loops() {
            let failed = |cause| Error::StarFailed { vertex: header, cause };
            let mut endless = algebra.omega(header, round).map_err(failed)?;
            if let Some((_, inner)) = sums.pop_if(|(start, _)| *start == Some(header)) {
                endless = algebra.either(endless, algebra.prefix(all_rounds, inner));
            }
            endless = algebra.prefix(before, endless);
            if let Some((_, siblings)) = sums.pop_if(|(start, _)| *start == parent) {
                endless = algebra.either(siblings, endless);
            }
            sums.push((parent, endless));
            algebra.checkpoint()?;
        }
        Ok(sums.pop().map(|(_, endless)| endless))
    }

    /// The algebra.
    pub fn algebra(&self) -> &A {
        &self.algebra
    }

    fn summary(&self, tags: &LoopTags) -> LoopSummary<'_, V, A::Value> {
        LoopSummary {
            header: self.graph.vertex(tags.header),
            parent: tags.parent.map(|parent| self.graph.vertex(parent)),
            before: &self.tags[tags.entry],
            round: &self.tags[tags.round],
            all_rounds: &self.tags[tags.all_rounds],
        }
    }

    fn named(
        &self,
        values: Result<IdVec<VertexId, A::Value>, Error<VertexId>>,
    ) -> Result<VertexMap<V, A::Value>, Error<V>> {
        let values = values.map_err(|error| self.graph.name(error))?;
        Ok(VertexMap::in_order(&self.graph.numbering, values))
    }
}

impl<V: Vertex, A: LoopAlgebra<V, Value: PartialEq>> LoopSummaries<V, A> {
    /// Gives a new weight to the edge with this index. Only what depends on it is computed again.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`], and those of [`summarise`]. Nothing is then changed.
    pub fn update_edge(&mut self, index: usize, weight: A::Value) -> Result<(), Error<V>> {
        let arcs = self.graph.checked_arcs(index, &self.algebra, &weight)?;
        let weights = arcs.map(|arc| (arc, weight.clone()));
        let close = closing(&self.graph, &self.plan, &self.algebra);
        let outcome = self.tags.update(&self.plan, &self.algebra, close, weights, None);
        outcome.map_err(|error| self.graph.name(error))
    }

    /// Lets `change` alter how the algebra closes the loop of `header`, and no other. That loop is then
    /// closed again, and what depends on it is computed again.
    ///
    /// # Errors
    /// Those of [`summarise`]. The summaries are then as they were.
    pub fn update_loop(&mut self, header: V, change: impl FnOnce(&mut A)) -> Result<(), Error<V>> {
        let place = self.plan.loop_of(self.graph.id(header)?);
        change(&mut self.algebra);
        let close = closing(&self.graph, &self.plan, &self.algebra);
        let outcome = self.tags.update(&self.plan, &self.algebra, close, None, place);
        outcome.map_err(|error| self.graph.name(error))
    }
}

impl<V, A: Semiring> fmt::Debug for LoopSummaries<V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoopSummaries")
            .field("loops", &self.plan.loops.len())
            .finish_non_exhaustive()
    }
}
