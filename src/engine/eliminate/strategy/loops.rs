//! The dominator method on the loop forest.
//!
//! The method works on any tree in which a parent dominates its children. That of the loop headers
//! takes one search to find, and it leaves a vertex outside all loops nothing to do but sum its
//! in-arcs. Within a loop, for each vertex `v` that has had its turn:
//!
//! ```text
//! final value of v = x(v) ⊕ (final value of header(v)) ⊙ path(v)
//! ```
//!
//! An arc that leaves several loops takes a step for each. Where those steps would be more than
//! linear, the whole dominator tree and path compression take over.

use alloc::vec::Vec;

use super::sink::{Sink, Term};
use crate::engine::eliminate::instruction::Slot;
use crate::graph::{ArcId, Digraph, Ends, Item, Loops, VertexId};
use crate::support::IdVec;

/// Why the method did not finish.
pub(in crate::engine::eliminate) enum Unfinished<Stop> {
    /// What was written is of no use.
    TooDeep,
    Stopped(Stop),
}

#[inline]
pub(in crate::engine::eliminate) fn write<S: Sink>(
    digraph: &Digraph,
    loops: &Loops,
    sink: &mut S,
) -> Result<(), Unfinished<S::Stop>> {
    // The tail of an arc between strong components has its final value.
    let write_plain = |arc: ArcId, sink: &mut S| {
        let Ends { tail, head } = digraph.arcs[arc];
        sink.emit(tail, head, arc.into());
        sink.checkpoint().map_err(Unfinished::Stopped)
    };
    if loops.count() == 0 {
        return loops.forward_arcs().try_for_each(|arc| write_plain(arc, sink));
    }
    let mut writer = LoopWriter {
        digraph,
        loops,
        paths: IdVec::filled(None, digraph.vertex_count),
        members: Vec::with_capacity(loops.inner_arc_count().min(digraph.vertex_count)),
        exits_left: digraph.arcs.len() / 2 + 64,
    };
    let mut next = loops.first_in(loops.top());
    while let Some(item) = next {
        match item {
            Item::Arc(arc) => write_plain(arc, sink)?,
            Item::Loop(header) => writer.write_outermost(header, sink)?,
        }
        next = loops.after(item);
    }
    Ok(())
}

struct LoopWriter<'a, S: Sink> {
    digraph: &'a Digraph,
    loops: &'a Loops,
    /// The paths to each member from its header.
    paths: IdVec<VertexId, Option<S::Sum>>,
    /// Of the outermost loop at hand and those inside it, each after its header.
    members: Vec<VertexId>,
    /// How many more times an arc may leave a loop for the one around it.
    exits_left: usize,
}

impl<S: Sink> LoopWriter<'_, S> {
    #[inline(always)]
    fn write_outermost(
        &mut self,
        outer: VertexId,
        sink: &mut S,
    ) -> Result<(), Unfinished<S::Stop>> {
        let loops = self.loops;
        let is_side_entered = loops.is_side_entered(outer);
        let has_values = is_side_entered || sink.begin_interior();
        self.members.clear();
        // While a loop is open, its header's place in `paths` holds its cycles. This holds its paths.
        let mut entries = smallvec::SmallVec::<[Slot; 8]>::new();
        let (mut header, mut next) = (outer, loops.first_in(outer));
        let star = loop {
            while let Some(item @ Item::Arc(arc)) = next {
                self.write_arc(arc, header, has_values, sink)?;
                next = loops.after(item);
            }
            if let Some(Item::Loop(inner)) = next {
                entries.push(self.take_path(inner, sink));
                (header, next) = (inner, loops.first_in(inner));
                continue;
            }
            let cycles = self.take_path(header, sink);
            let star = sink.star(header, cycles);
            let Some(entry) = entries.pop() else { break star };
            if has_values {
                sink.emit_star(header, star);
            }
            self.paths[header] = Some(sink.begin_sum(Term::Product(entry, star)));
            (header, next) = (loops.header(header), loops.after(Item::Loop(header)));
        };
        if !is_side_entered {
            sink.end_interior(&self.members);
        }

        sink.emit_star(outer, star);
        for index in 0..self.members.len() {
            let member = self.members[index];
            let path = self.path(member, sink);
            sink.emit(loops.header(member), member, path);
            sink.checkpoint().map_err(Unfinished::Stopped)?;
        }
        sink.mark_fan_out(self.members.len());
        Ok(())
    }

    /// An arc in the body of `header`. `has_values` if there may be initial values to pass on.
    #[inline(always)]
    fn write_arc(
        &mut self,
        arc: ArcId,
        header: VertexId,
        has_values: bool,
        sink: &mut S,
    ) -> Result<(), Unfinished<S::Stop>> {
        let Ends { mut tail, head } = self.digraph.arcs[arc];
        let mut term = Term::Tag(arc.into());
        while tail != header {
            let tag = match term {
                Term::Tag(weight) => weight,
                Term::Product(path, rest) => {
                    self.exits_left = self.exits_left.checked_sub(1).ok_or(Unfinished::TooDeep)?;
                    sink.product(path, rest)
                }
            };
            if has_values {
                sink.emit(tail, head, tag);
            }
            (term, tail) = (Term::Product(self.path(tail, sink), tag), self.loops.header(tail));
        }
        match &mut self.paths[head] {
            Some(sum) => sink.extend_sum(sum, term),
            empty => {
                *empty = Some(sink.begin_sum(term));
                if head != header {
                    self.members.push(head);
                }
            }
        }
        sink.checkpoint().map_err(Unfinished::Stopped)
    }

    #[inline(always)]
    fn path(&mut self, member: VertexId, sink: &mut S) -> Slot {
        sink.total(self.paths[member].as_mut().expect("a member is reached from its header"))
    }

    #[inline(always)]
    fn take_path(&mut self, header: VertexId, sink: &mut S) -> Slot {
        let path = self.path(header, sink);
        self.paths[header] = None;
        path
    }
}
