//! The order in which a [`Collapse`] takes arcs and loops.

use core::iter::once;

use super::collapse::{Collapse, Unreached, Writer};
use crate::algebras::Direction;
use crate::graph::{Digraph, Error, Item, Loops, Nesting, VertexId};
use crate::support::{Groups, MAX_IDS};

impl Collapse {
    /// The plan for the part of `digraph` that `root` reaches. Takes O(m log n), and O(m) on nearly every
    /// real function.
    pub(crate) fn new(digraph: &Digraph, root: VertexId) -> Result<Self, Error<VertexId>> {
        // The quick search for loops also goes through dead code, which may then spoil its answer.
        let loops = Loops::new(digraph, Some(root)).filter(|loops| !loops.has_side_entry());
        let plan = match loops.map(|loops| along_bodies(digraph, root, &loops)) {
            Some(Ok(plan)) => plan,
            Some(Err(Unreached)) | None => along_nesting(digraph, root)?,
        };
        if plan.tag_count > MAX_IDS {
            return Err(Error::TooLarge { what: "steps", limit: MAX_IDS });
        }
        Ok(plan)
    }
}

#[inline]
fn along_bodies(digraph: &Digraph, root: VertexId, loops: &Loops) -> Result<Collapse, Unreached> {
    let mut writer = Writer::new(digraph, root, loops.count());
    if loops.count() == 0 {
        for arc in loops.forward_arcs() {
            writer.take_arc(arc)?;
        }
        return Ok(writer.finish());
    }
    let mut next = loops.first_in(loops.top());
    loop {
        next = match (next, writer.scope()) {
            (Some(item @ Item::Arc(arc)), _) => {
                writer.take_arc(arc)?;
                loops.after(item)
            }
            (Some(Item::Loop(header)), _) => {
                writer.open_loop(header)?;
                loops.first_in(header)
            }
            (None, Some(header)) => {
                writer.close_loop();
                loops.after(Item::Loop(header))
            }
            (None, None) => return Ok(writer.finish()),
        };
    }
}

#[cold]
fn along_nesting(digraph: &Digraph, root: VertexId) -> Result<Collapse, Error<VertexId>> {
    let nesting = Nesting::new(&digraph.neighbours(Direction::Forward), once(root));
    check_reducible(digraph, &nesting)?;
    let live_arcs =
        digraph.arcs.enumerated().filter(|(_, ends)| nesting.places[ends.tail].is_some());
    let entering = Groups::new(digraph.vertex_count, live_arcs.map(|(arc, ends)| (ends.head, arc)));
    let place = |vertex| nesting.places[vertex].expect("it is reached");
    let is_back_arc = |arc| {
        let ends = digraph.arcs[arc];
        place(ends.tail).stretch().start >= place(ends.head).stretch().start
    };

    let mut writer = Writer::new(digraph, root, 0);
    let mut write = || {
        for (position, &vertex) in nesting.order.iter().enumerate() {
            for &arc in entering[vertex].iter().filter(|&&arc| !is_back_arc(arc)) {
                writer.take_arc(arc)?;
            }
            if place(vertex).is_header {
                writer.open_loop(vertex)?;
            }
            while let Some(header) = writer.scope()
                && place(header).stretch().end == position + 1
            {
                for &arc in entering[header].iter().filter(|&&arc| is_back_arc(arc)) {
                    writer.take_arc(arc)?;
                }
                writer.close_loop();
            }
        }
        Ok(())
    };
    write().unwrap_or_else(|Unreached| unreachable!("a tail comes before its head in this order"));
    Ok(writer.finish())
}

/// Every arc must start inside the loop that its head lies directly in.
fn check_reducible(digraph: &Digraph, nesting: &Nesting) -> Result<(), Error<VertexId>> {
    for ends in digraph.arcs.iter() {
        let (Some(tail), Some(head)) = (nesting.places[ends.tail], nesting.places[ends.head])
        else {
            continue;
        };
        let Some(header) = head.parent else { continue };
        let body = nesting.places[header].expect("it is reached").stretch();
        if !body.contains(&tail.stretch().start) {
            return Err(Error::IrreducibleLoop { header, side_entry: ends.head });
        }
    }
    Ok(())
}
