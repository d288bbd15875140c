//! Recovering the edges of a best path from the tags of an elimination.
//!
//! In a selective algebra a tag equals one of its terms exactly, even in floating point, so it can
//! be traced to an arc or to two tags through an earlier column.

use alloc::vec::Vec;

use super::Factors;
use super::block::{Block, Column};
use super::iterate::Links;
use crate::algebras::ClosedSemiring;
use crate::graph::{ArcId, Vertex, VertexId};
use crate::support::Id;

impl<V: Vertex, A: ClosedSemiring<Value: PartialEq>> Factors<V, A> {
    /// A best walk, for a selective algebra in which no weight improves a path. `None` if there is
    /// none, or the plan is not one elimination. `links` go forward.
    pub(crate) fn best_walk(
        &self,
        links: &Links,
        source: VertexId,
        target: VertexId,
    ) -> Option<(A::Value, Vec<ArcId>)> {
        let program = &self.plan.program;
        let block = program.sole_block()?;
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        let ends = [source, target].map(|end| Column::new(program.positions[end].index()));
        let mut top = None;
        let mut best = self.algebra.zero();
        block.between(&self.algebra, &self.tags, ends, |column, up, down| {
            rising.extend(up.map(|value| (column, value.clone())));
            falling.extend(down.map(|value| (column, value.clone())));
            let through = up.zip(down).map(|(up, down)| self.algebra.mul(up, down));
            if let Some(through) = through.filter(|through| self.algebra.prefers(through, &best)) {
                (best, top) = (through, Some([rising.len(), falling.len()]));
            }
        });
        let [up, down] = top?;

        // Shortcuts as `(tail, head)`, the last of the path first.
        let mut shortcuts = self.descend(&falling[..down], |low, high, value| {
            Some(self.algebra.mul(self.shortcut(block, high, low)?, value))
        })?;
        shortcuts.iter_mut().for_each(|(low, high)| core::mem::swap(low, high));
        shortcuts.reverse();
        shortcuts.extend(self.descend(&rising[..up], |low, high, value| {
            Some(self.algebra.mul(value, self.shortcut(block, low, high)?))
        })?);

        let vertex = |column| program.vertex_at[block.position(column)];
        let mut arcs = Vec::new();
        let with_tag = |(tail, head)| Some((tail, head, self.shortcut(block, tail, head)?));
        let mut shortcuts: Vec<_> = shortcuts.into_iter().map(with_tag).collect::<Option<_>>()?;
        while let Some((tail, head, tag)) = shortcuts.pop() {
            if let Some((middle, first, second)) = self.halves(block, tail, head, tag) {
                shortcuts.extend([(middle, head, second), (tail, middle, first)]);
            } else {
                let is_tag = |&&(to, arc): &&(VertexId, ArcId)| {
                    to == vertex(head) && self.tags[arc.index()] == *tag
                };
                arcs.push(links.leaving[vertex(tail)].iter().find(is_tag)?.1);
            }
        }
        Some((best, arcs))
    }

    /// An earlier column, and the two tags through it whose product is `tag`.
    fn halves(
        &self,
        block: &Block,
        tail: Column,
        head: Column,
        tag: &A::Value,
    ) -> Option<(Column, &A::Value, &A::Value)> {
        let (pattern, tags) = (&block.pattern, block.tags(&self.tags));
        let nearer = if tail < head { tags.downs } else { tags.ups };
        // A half is never worse than the whole, which rules most columns out at one look.
        let entries = pattern.earlier(tail.min(head)).iter().rev();
        entries.filter(|entry| !self.algebra.prefers(tag, &nearer[entry.index()])).find_map(
            |&near| {
                let middle = pattern.low(near);
                let far = pattern.entry(middle, tail.max(head))?;
                let (first, second) = if tail < head { (near, far) } else { (far, near) };
                let (first, second) = (&tags.downs[first.index()], &tags.ups[second.index()]);
                (self.algebra.mul(first, second) == *tag).then_some((middle, first, second))
            },
        )
    }

    /// The steps `(low, high)` by which a climb gave its last column its value, the last first.
    fn descend(
        &self,
        mut climb: &[(Column, A::Value)],
        across: impl Fn(Column, Column, &A::Value) -> Option<A::Value>,
    ) -> Option<Vec<(Column, Column)>> {
        let mut steps = Vec::new();
        while let [below @ .., (high, value)] = climb
            && !below.is_empty()
        {
            let index = below
                .iter()
                .rposition(|(low, before)| across(*low, *high, before).as_ref() == Some(value))?;
            steps.push((below[index].0, *high));
            climb = &below[..=index];
        }
        Some(steps)
    }

    fn shortcut(&self, block: &Block, tail: Column, head: Column) -> Option<&A::Value> {
        Some(&self.tags[block.first_slot + block.offset(tail, head)?])
    }
}
