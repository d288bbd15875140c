//! The tags of a [`Collapse`] in one algebra, and the queries that they answer.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Index;

use super::collapse::{Collapse, LoopTags, Step, Tag};
use super::update::Scratch;
use crate::algebras::{Semiring, Undefined};
use crate::graph::{Error, VertexId, check_range};
use crate::support::{Id, IdVec, write_and_read};

/// [`LoopAlgebra::close`](crate::algebras::LoopAlgebra::close), for a loop's place in [`Collapse::loops`].
pub(crate) trait Close<T>: Fn(usize, &T) -> Result<T, Undefined> {}

impl<T, F: Fn(usize, &T) -> Result<T, Undefined>> Close<T> for F {}

/// A value for each tag of a plan. Every call must be given that plan, and the same algebra.
#[derive(Clone, Debug)]
pub(crate) struct Collapsed<T> {
    pub(super) tags: IdVec<Tag, T>,
    pub(super) scratch: Option<Box<Scratch<T>>>,
}

impl<T> Index<Tag> for Collapsed<T> {
    type Output = T;

    #[inline]
    fn index(&self, tag: Tag) -> &T {
        &self.tags[tag]
    }
}

impl<T: Clone> Collapsed<T> {
    /// `weights` has a valid weight for each arc, and had best have room for every tag.
    #[inline]
    pub(crate) fn new<A: Semiring<Value = T>>(
        plan: &Collapse,
        algebra: &A,
        close: impl Close<T>,
        mut weights: Vec<T>,
    ) -> Result<Self, Error<VertexId>> {
        debug_assert_eq!(weights.len(), plan.arc_count);
        weights.resize(plan.tag_count, algebra.zero());
        let mut tags = IdVec::from(weights);
        tags[plan.entering(plan.root)] = algebra.one();

        for &step in &plan.steps {
            match step {
                Step::Start { sum, weight } => {
                    let (sum, weight) = write_and_read(&mut tags, sum.index(), weight.index());
                    algebra.add_assign(sum, weight);
                }
                Step::Extend { sum, path, rest, .. } => {
                    let indices = [sum.index(), path.index(), rest.index()];
                    let [sum, path, rest] = tags.get_disjoint_mut(indices).expect("three tags");
                    algebra.add_product(sum, path, rest);
                }
                Step::Close(place) => {
                    let closed = &plan.loops[place as usize];
                    tags[closed.all_rounds] = close_loop(plan, place, &close, &tags)?;
                    tags[closed.path] = algebra.mul(&tags[closed.entry], &tags[closed.all_rounds]);
                }
            }
            algebra.checkpoint()?;
        }
        Ok(Self { tags, scratch: None })
    }

    /// For each vertex, the paths to it from the root.
    pub(crate) fn forward<A: Semiring<Value = T>>(
        &self,
        plan: &Collapse,
        algebra: &A,
    ) -> Result<IdVec<VertexId, T>, Error<VertexId>> {
        let mut values = IdVec::filled(algebra.zero(), plan.hangings.len());
        for (vertex, hanging) in plan.outermost_first() {
            let path = &self.tags[hanging.path];
            values[vertex] = match hanging.ancestor {
                Some(ancestor) => algebra.mul(&values[ancestor], path),
                None => path.clone(),
            };
            algebra.checkpoint()?;
        }
        check_range(values.enumerated(), |value| algebra.has_overflowed(value))?;
        Ok(values)
    }

    /// For each reached vertex, the paths from it, each times the value that its last vertex has in
    /// `values`.
    ///
    /// Each step stands for a move of Tarjan's propagation sequence, which would carry a value that starts
    /// inside a loop. Here those moves run in reverse, so the same closures stand at the same headers.
    pub(crate) fn backward<A: Semiring<Value = T>>(
        &self,
        plan: &Collapse,
        algebra: &A,
        mut values: IdVec<VertexId, T>,
    ) -> Result<IdVec<VertexId, T>, Error<VertexId>> {
        let pull = |values: &mut [T], tail: VertexId, tag: Tag, head: VertexId| {
            let (earlier, later) = write_and_read(values, tail.index(), head.index());
            algebra.add_product(earlier, &self.tags[tag], later);
        };
        for vertex in plan.hangings.ids().filter(|&vertex| !plan.is_reached(vertex)) {
            values[vertex] = algebra.zero();
        }
        for (vertex, hanging) in plan.outermost_first().into_iter().rev() {
            if let Some(ancestor) = hanging.ancestor {
                pull(&mut values, ancestor, hanging.path, vertex);
            }
            algebra.checkpoint()?;
        }
        for &step in plan.steps.iter().rev() {
            match step {
                Step::Start { .. } => {}
                Step::Extend { rest, ends, .. } => pull(&mut values, ends.tail, rest, ends.head),
                Step::Close(place) => {
                    let LoopTags { header, all_rounds, .. } = plan.loops[place as usize];
                    algebra.premul_assign(&mut values[header], &self.tags[all_rounds]);
                }
            }
            algebra.checkpoint()?;
        }
        check_range(values.enumerated(), |value| algebra.has_overflowed(value))?;
        Ok(values)
    }
}

#[inline]
pub(super) fn close_loop<T>(
    plan: &Collapse,
    place: u32,
    close: &impl Close<T>,
    tags: &IdVec<Tag, T>,
) -> Result<T, Error<VertexId>> {
    let LoopTags { header, round, .. } = plan.loops[place as usize];
    close(place as usize, &tags[round]).map_err(|cause| Error::StarFailed { vertex: header, cause })
}
