//! A path problem over ids, and its queries.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;

use once_cell::race::OnceBox;
use smallvec::SmallVec;

use super::batch::Batch;
use super::eliminate::{Factored, Planned};
use super::iterate::{ByEq, Chains, Comparison};
use super::{Method, Plans, Solved, choose};
use crate::algebras::{ClosedSemiring, Direction, Laws, Semiring};
use crate::graph::{ArcId, Error, Shape, VertexId, check_range};

/// Initial values that have been checked.
pub(super) type Initial<T> = SmallVec<[(VertexId, T); 1]>;

/// A [`Shape`], an algebra and a weight for each arc: everything about a path problem but its initial
/// values. The [module](super) has an example.
///
/// A weight `W` is a value of the algebra, or anything that lends one, such as a reference.
///
/// A query fails with [`Error::UnknownVertex`] or [`Error::InvalidValue`] for bad input, with
/// [`Error::StarFailed`] if its paths meet a cycle that the algebra cannot sum, and with
/// [`Error::Overflow`] or [`Error::Interrupted`] if the algebra says so. It fails with
/// [`Error::FillLimit`] only if nothing but elimination can answer. A method that you name may also fail
/// with [`Error::MissingLaw`], [`Error::UnsuitedMethod`] or [`Error::NoConvergence`].
/// [`Indexed::name`](crate::graph::Indexed::name) gives any of them your own names.
pub struct Problem<A: Semiring, W = <A as Semiring>::Value> {
    pub(super) shape: Shape,
    pub(super) algebra: A,
    /// By arc. All are valid.
    pub(super) weights: Vec<W>,
    pub(super) method: Method,
    /// Of `weights`, once the problem is prepared.
    factored: Option<Box<Factored<A::Value>>>,
    pub(super) is_updated: bool,
    // The rest is built on first use.
    pub(super) plans: Plans,
    /// Whether no weight improves a path. After updates it may be false without need.
    pub(super) only_worsens: OnceBox<bool>,
    /// By direction.
    pub(super) chains: [OnceBox<Chains<A::Value>>; 2],
}

pub(super) fn require<A: Semiring, V>(laws: Laws) -> Result<(), Error<V>> {
    if A::LAWS.contains(laws) { Ok(()) } else { Err(Error::MissingLaw(laws)) }
}

impl<A: Semiring, W: Borrow<A::Value>> Problem<A, W> {
    /// `weights` are in the order of the arcs. Takes O(m).
    ///
    /// # Errors
    /// [`Error::WrongLength`], [`Error::InvalidWeight`].
    pub fn new(shape: &Shape, algebra: A, weights: Vec<W>) -> Result<Self, Error<VertexId>> {
        if weights.len() != shape.arc_count() {
            return Err(Error::WrongLength { expected: shape.arc_count(), found: weights.len() });
        }
        shape.check_weights(&algebra, &weights)?;
        Ok(Self::of_valid(shape, algebra, weights))
    }

    /// Names the method for every query. The default is [`Method::Auto`].
    #[must_use]
    pub fn by(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The graph.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The algebra.
    pub fn algebra(&self) -> &A {
        &self.algebra
    }

    /// The weight of each arc.
    pub fn weights(&self) -> &[W] {
        &self.weights
    }

    pub(super) fn of_valid(shape: &Shape, algebra: A, weights: Vec<W>) -> Self {
        Self {
            shape: shape.clone(),
            algebra,
            weights,
            method: Method::Auto,
            factored: None,
            is_updated: false,
            plans: Plans::default(),
            only_worsens: OnceBox::new(),
            chains: Default::default(),
        }
    }

    pub(crate) fn method(&self) -> Method {
        self.method
    }

    /// If there are factors, and they may answer queries.
    pub(crate) fn factored(&self) -> Option<&Factored<A::Value>> {
        let may_eliminate = matches!(self.method, Method::Auto | Method::Elimination);
        self.factored.as_deref().filter(|_| may_eliminate)
    }

    pub(super) fn checked(
        &self,
        initial: impl IntoIterator<Item = (VertexId, A::Value)>,
    ) -> Result<Initial<A::Value>, Error<VertexId>> {
        let initial = Initial::from_iter(initial);
        for (vertex, value) in &initial {
            self.shape.check_start(&self.algebra, *vertex, value)?;
        }
        Ok(initial)
    }
}

impl<A: ClosedSemiring<Value: PartialEq>, W: Borrow<A::Value>> Problem<A, W> {
    /// Going forward, solves `x(v) = initial(v) ⊕ Σ x(tail e) ⊙ weight(e)` over the arcs into `v`. Going
    /// backward, solves `x(v) = initial(v) ⊕ Σ weight(e) ⊙ x(head e)` over the arcs out of it.
    ///
    /// # Errors
    /// See [`Problem`].
    pub fn solve(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (VertexId, A::Value)>,
    ) -> Result<Solved<A::Value>, Error<VertexId>> {
        self.solve_as::<ByEq>(direction, initial)
    }

    /// As [`solve`](Self::solve), always by a [search](Method::Search), so that the answer has its
    /// paths. With a `target` it may stop early, and only that value and its path are final. A value that
    /// has overflowed is given as it is.
    ///
    /// # Errors
    /// See [`Problem`].
    pub fn search(
        &self,
        direction: Direction,
        initial: impl IntoIterator<Item = (VertexId, A::Value)>,
        target: Option<VertexId>,
    ) -> Result<Solved<A::Value>, Error<VertexId>> {
        if let Some(target) = target {
            self.shape.check_vertex(target)?;
        }
        self.search_as::<ByEq>(direction, &self.checked(initial)?, target)
    }

    /// The sum over the paths from `source` to `target`. A prepared problem touches only the steps that
    /// it needs, and a search stops at the target.
    ///
    /// # Errors
    /// See [`Problem`].
    pub fn between(&self, source: VertexId, target: VertexId) -> Result<A::Value, Error<VertexId>> {
        self.shape.check_vertex(source)?;
        self.shape.check_vertex(target)?;
        if let Some(factored) = self.factored() {
            return factored.between(&self.algebra, source, target);
        }
        let start = [(source, self.algebra.one())];
        let solved = if self.prefers_search() {
            self.search(Direction::Forward, start, Some(target))?
        } else {
            self.solve(Direction::Forward, start)?
        };
        check_range([(target, &solved[target])], |it| self.algebra.has_overflowed(it))?;
        Ok(solved[target].clone())
    }

    /// For each source, the sums over the paths from it, computed as the iterator advances. For many
    /// sources it plans and sweeps sixteen at a time, or on a dense graph eliminates one matrix.
    pub fn from_each<'a>(
        &'a self,
        sources: &'a [VertexId],
    ) -> impl Iterator<Item = Result<Solved<A::Value>, Error<VertexId>>> + 'a {
        let batch = Batch::new(self, sources.len());
        let mut buffer = Arc::default();
        sources.chunks(batch.width()).flat_map(move |sources| batch.solve(sources, &mut buffer))
    }

    /// Gets ready for about `query_count` queries, by planning and factoring if they would repay it.
    ///
    /// # Errors
    /// [`Error::FillLimit`] if nothing but elimination could answer them; [`Error::Interrupted`].
    pub fn prepare(&mut self, query_count: usize) -> Result<(), Error<VertexId>> {
        self.prepare_as::<ByEq>(query_count)
    }

    /// Gives new weights to some arcs. A prepared problem recomputes only the tags that depend on them.
    ///
    /// # Errors
    /// [`Error::UnknownEdge`], [`Error::InvalidWeight`]; if it is prepared, those of
    /// [`Factors::update`](crate::Factors::update). Nothing is then changed.
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (ArcId, W)>,
    ) -> Result<(), Error<VertexId>> {
        let changes = SmallVec::<[_; 4]>::from_iter(changes);
        for (arc, weight) in &changes {
            if arc.index() >= self.weights.len() {
                return Err(Error::UnknownEdge(arc.index()));
            }
            if let Err(cause) = self.algebra.validate(weight.borrow()) {
                return Err(Error::InvalidWeight { edge: self.shape.edge(*arc), cause });
            }
        }
        if let Some(factored) = &mut self.factored {
            let values = changes.iter().map(|(arc, weight)| (*arc, weight.borrow().clone()));
            let values = SmallVec::<[_; 4]>::from_iter(values);
            factored.update(&self.algebra, &values, &A::Value::eq)?;
        }
        let one = self.algebra.one();
        for (arc, weight) in changes {
            if self.only_worsens.get() == Some(&true) && self.algebra.prefers(weight.borrow(), &one)
            {
                self.only_worsens = OnceBox::with_value(Box::new(false));
            }
            self.weights[arc.index()] = weight;
        }
        self.chains = Default::default();
        self.is_updated = true;
        Ok(())
    }

    /// For one source, a search is as quick as anything, and needs to know nothing of the loops.
    pub(super) fn prefers_search(&self) -> bool {
        match self.method {
            Method::Auto => choose::for_tangle::<A, ByEq>(&self.algebra) == Method::Search,
            named => named == Method::Search,
        }
    }
}

impl<A: ClosedSemiring, W: Borrow<A::Value>> Problem<A, W> {
    pub(crate) fn prepare_as<C: Comparison<A>>(
        &mut self,
        query_count: usize,
    ) -> Result<(), Error<VertexId>> {
        if self.factored.is_none()
            && let Some(planned) = self.plan_for::<C>(query_count)?
        {
            self.prepare_along(&planned)?;
        }
        Ok(())
    }

    /// `planned` must be for this shape.
    pub(crate) fn prepare_along(&mut self, planned: &Arc<Planned>) -> Result<(), Error<VertexId>> {
        self.factored = Some(Box::new(self.factor(planned)?));
        Ok(())
    }

    /// `None` if so many queries are better answered without a plan.
    pub(super) fn plan_for<C: Comparison<A>>(
        &self,
        query_count: usize,
    ) -> Result<Option<Arc<Planned>>, Error<VertexId>> {
        let method = match self.method {
            Method::Auto => choose::for_tangle::<A, C>(&self.algebra),
            named => named,
        };
        if method == Method::Elimination {
            Ok(Some(Arc::clone(self.plans.any(&self.shape)?)))
        } else if self.method == Method::Auto {
            Ok(choose::plan_for_queries(&self.shape, query_count))
        } else {
            Ok(None)
        }
    }

    pub(super) fn factor(
        &self,
        planned: &Arc<Planned>,
    ) -> Result<Factored<A::Value>, Error<VertexId>> {
        let mut tags = Vec::with_capacity(planned.program.slot_count);
        tags.extend(self.weights.iter().map(|weight| weight.borrow().clone()));
        Factored::new(planned, &self.algebra, tags)
    }
}

impl<A: Semiring + Clone, W: Clone> Clone for Problem<A, W> {
    fn clone(&self) -> Self {
        Self {
            shape: self.shape.clone(),
            algebra: self.algebra.clone(),
            weights: self.weights.clone(),
            method: self.method,
            factored: self.factored.clone(),
            is_updated: self.is_updated,
            plans: self.plans.clone(),
            only_worsens: self.only_worsens.clone(),
            chains: Default::default(),
        }
    }
}

impl<A: Semiring, W> fmt::Debug for Problem<A, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("shape", &self.shape)
            .field("method", &self.method)
            .field("is_prepared", &self.factored.is_some())
            .finish()
    }
}
