//! The unknowns and terms for the facts at the entries of the reached blocks.
//!
//! Going forward there is one unknown for each block. Going backward, what follows a callee in one caller must not come
//! out of its entry into another. So each block has two: the *partial* fact, of the paths that stop before its function
//! ends, and the whole fact. Only the first comes out of a callee's entry. Each exit of each function has one too.

use alloc::boxed::Box;
use alloc::vec::Vec;

use once_cell::race::OnceBox;

use crate::algebras::Direction;
use crate::calls::Exit;
use crate::calls::code::{Move, Target, pair_name};
use crate::calls::structure::{Function, Functions};
use crate::engine::recursion::{Schedule, Unknown};
use crate::graph::{ArcId, VertexId};
use crate::support::{Groups, Id};

/// The fact that a term starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source<U = Unknown> {
    Unknown(U),
    Boundary,
    Bottom,
}

/// What a term does after a block's own function, in program order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    /// Nothing.
    Stop,
    Edge(ArcId),
    /// The whole call, which is this unknown of the summaries, and then an edge.
    Past(Unknown, Option<ArcId>),
    /// Into the function with this entry.
    Into(VertexId),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Identity,
    /// The function of a block, and a way on.
    Through(VertexId, Way),
    /// Out of a callee, by the return with this place in the system.
    Back(u32),
}

/// From an exit of a callee to its call, and then along an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Return {
    pub(super) site: VertexId,
    pub(super) callee: VertexId,
    pub(super) exit: Exit,
    pub(super) edge: Option<ArcId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term<U = Unknown> {
    pub(super) source: Source<U>,
    pub(super) step: Step,
}

#[derive(Debug)]
pub(in crate::calls) struct FactSystem {
    pub(super) schedule: Schedule,
    pub(super) terms: Groups<Unknown, Term>,
    pub(super) returns: Vec<Return>,
    names: Names,
    /// The unknowns that have a term with each block's functions. Built on the first update.
    users: OnceBox<Groups<VertexId, Unknown>>,
}

/// The whole fact of a block has the block's own id as its name.
#[derive(Clone, Copy, Debug)]
struct Names {
    block_count: usize,
}

impl Names {
    fn partial(self, block: VertexId) -> VertexId {
        VertexId::new(self.block_count + block.index())
    }

    fn exit(self, function: Function, exit: Exit) -> VertexId {
        pair_name(2 * self.block_count, function, exit)
    }
}

struct Builder<'a> {
    functions: &'a Functions,
    names: Names,
    terms: Vec<(VertexId, Term<VertexId>)>,
    returns: Vec<Return>,
}

impl FactSystem {
    pub(in crate::calls) fn new(functions: &Functions, direction: Direction) -> Self {
        let names = Names { block_count: functions.code.blocks().len() };
        let mut builder = Builder { functions, names, terms: Vec::new(), returns: Vec::new() };
        match direction {
            Direction::Forward => builder.add_forward(),
            Direction::Backward => builder.add_backward(),
        }

        let Builder { terms, returns, .. } = builder;
        let reads = terms.iter().filter_map(|&(name, term)| match term.source {
            Source::Unknown(read) => Some((name, read)),
            Source::Boundary | Source::Bottom => None,
        });
        let name_count = 2 * names.block_count + Exit::ALL.len() * functions.calls.len();
        let schedule = Schedule::new(name_count, reads, terms.iter().map(|term| term.0));
        let numbered = terms.iter().map(|&(name, Term { source, step })| {
            let source = match source {
                Source::Unknown(read) => Source::Unknown(schedule.unknown(read)),
                Source::Boundary => Source::Boundary,
                Source::Bottom => Source::Bottom,
            };
            (schedule.unknown(name), Term { source, step })
        });
        Self {
            terms: Groups::new(schedule.len(), numbered),
            schedule,
            returns,
            names,
            users: OnceBox::new(),
        }
    }

    /// `None` if the block is not reached.
    #[inline]
    pub(super) fn whole(&self, block: VertexId) -> Option<Unknown> {
        self.schedule.find(block)
    }

    /// Only going backward, and for a reached block.
    pub(super) fn partial(&self, block: VertexId) -> Unknown {
        self.schedule.unknown(self.names.partial(block))
    }

    /// Only going backward. `None` if no run goes on from there.
    pub(super) fn exit(&self, function: Function, exit: Exit) -> Option<Unknown> {
        self.schedule.find(self.names.exit(function, exit))
    }

    /// The block that errors name for `unknown`.
    pub(super) fn block(&self, functions: &Functions, unknown: Unknown) -> VertexId {
        let name = self.schedule.names[unknown].index();
        let count = self.names.block_count;
        match name.checked_sub(2 * count) {
            Some(exit) => functions.entry(Function::new(exit / Exit::ALL.len())),
            None => VertexId::new(name % count),
        }
    }

    pub(super) fn users(&self) -> &Groups<VertexId, Unknown> {
        self.users.get_or_init(|| {
            let uses = self.schedule.names.ids().flat_map(|user| {
                self.terms[user].iter().filter_map(move |term| match term.step {
                    Step::Identity => None,
                    Step::Through(block, _) => Some((block, user)),
                    Step::Back(place) => Some((self.returns[place as usize].site, user)),
                })
            });
            Box::new(Groups::new(self.names.block_count, uses))
        })
    }
}

pub(super) fn edge_of(way: &Move) -> Option<ArcId> {
    match way.to {
        Target::Block(arc, _) => Some(arc),
        Target::Exit(_) => None,
    }
}

/// The step from the entry of `block` to where `way` leads.
pub(super) fn step_of(functions: &Functions, block: VertexId, way: &Move) -> Step {
    let call = way.call.map(|exit| {
        functions.code.summary_system().call(block, exit).expect("the call can end so")
    });
    let way = match (call, edge_of(way)) {
        (Some(call), edge) => Way::Past(call, edge),
        (None, Some(edge)) => Way::Edge(edge),
        (None, None) => Way::Stop,
    };
    Step::Through(block, way)
}

impl Builder<'_> {
    fn add(&mut self, name: VertexId, source: Source<VertexId>, step: Step) {
        self.terms.push((name, Term { source, step }));
    }

    fn add_forward(&mut self) {
        let functions = self.functions;
        for root in functions.reached().filter(|&function| functions.is_root[function]) {
            self.add(functions.entry(root), Source::Boundary, Step::Identity);
        }
        for block in functions.code.blocks().filter(|&block| functions.is_reached[block]) {
            for way in &functions.code.moves[block] {
                if let Target::Block(_, head) = way.to {
                    self.add(head, Source::Unknown(block), step_of(functions, block, way));
                }
            }
            for callee in functions.code.bodies(block) {
                self.add(callee, Source::Unknown(block), Step::Through(block, Way::Into(callee)));
            }
        }
    }

    fn add_backward(&mut self) {
        let functions = self.functions;
        let names = self.names;
        for block in functions.code.blocks().filter(|&block| functions.is_reached[block]) {
            let partial = names.partial(block);
            self.add(block, Source::Unknown(partial), Step::Identity);
            self.add(partial, Source::Bottom, Step::Through(block, Way::Stop));
            for callee in functions.code.bodies(block) {
                self.add(
                    partial,
                    Source::Unknown(names.partial(callee)),
                    Step::Through(block, Way::Into(callee)),
                );
            }
            for way in &functions.code.moves[block] {
                let step = step_of(functions, block, way);
                match way.to {
                    Target::Block(_, head) => {
                        self.add(partial, Source::Unknown(names.partial(head)), step);
                        self.add(block, Source::Unknown(head), step);
                    }
                    Target::Exit(_) if way.call.is_some() => {
                        self.add(partial, Source::Bottom, step)
                    }
                    Target::Exit(_) => {}
                }
            }
        }
        for function in functions.reached() {
            for exit in Exit::CONTINUED.into_iter().filter(|_| functions.is_root[function]) {
                self.add(names.exit(function, exit), Source::Boundary, Step::Identity);
            }
            for &block in &functions.bodies[function] {
                for way in &functions.code.moves[block] {
                    self.add_exits(function, block, way);
                }
            }
        }
    }

    /// The terms that lead out of `function` by `way`, and out of the callees of `block` into it.
    fn add_exits(&mut self, function: Function, block: VertexId, way: &Move) {
        let functions = self.functions;
        let names = self.names;
        let after = match way.to {
            Target::Block(_, head) => Source::Unknown(head),
            Target::Exit(Exit::Abort) => Source::Bottom,
            Target::Exit(exit) => {
                let after = Source::Unknown(names.exit(function, exit));
                self.add(block, after, step_of(functions, block, way));
                after
            }
        };
        let Some(exit) = way.call.filter(|&exit| exit != Exit::Abort) else { return };
        for callee in functions
            .code
            .bodies(block)
            .filter(|&callee| functions.code.exits[callee].contains(exit))
        {
            self.add(
                names.exit(functions.calls.unknown(callee), exit),
                after,
                Step::Back(self.returns.len() as u32),
            );
            self.returns.push(Return { site: block, callee, exit, edge: edge_of(way) });
        }
    }
}
