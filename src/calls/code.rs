//! The ways on from each block, without those after a call that cannot end so. It knows no roots.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Deref;

use once_cell::race::OnceBox;

use super::composed::SummarySystem;
use super::{Callee, Exit, Role};
use crate::algebras::Direction;
use crate::engine::recursion::{Cycle, Equations, Schedule, Solver, Unknown, Values};
use crate::graph::{ArcId, Error, Indexed, Vertex, VertexId};
use crate::support::{Groups, Id, IdVec, MAX_IDS};

/// Each block and edge stands for several unknowns and terms.
const MAX_SIZE: usize = MAX_IDS / 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Exits(u8);

impl Exits {
    fn only(exit: Exit) -> Self {
        Self(1 << exit as u8)
    }

    pub(super) fn contains(self, exit: Exit) -> bool {
        self.0 & Self::only(exit).0 != 0
    }

    fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Exit> + Clone {
        Exit::ALL.into_iter().filter(move |&exit| self.contains(exit))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Block(ArcId, VertexId),
    Exit(Exit),
}

/// A way on from a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// If the block calls, how the callee must end.
    pub(super) call: Option<Exit>,
    pub(super) to: Target,
}

/// Clones share it.
#[derive(Clone, Debug)]
pub(super) struct Code(Arc<Parts>);

#[derive(Debug)]
pub(super) struct Parts {
    pub(super) moves: Groups<VertexId, Move>,
    pub(super) callees: Groups<VertexId, Callee<VertexId>>,
    /// How the function can end from each block on.
    pub(super) exits: IdVec<VertexId, Exits>,
    /// How the call of each block can end.
    pub(super) call_exits: IdVec<VertexId, Exits>,
    summary_system: OnceBox<SummarySystem>,
}

impl Deref for Code {
    type Target = Parts;

    #[inline(always)]
    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Code {
    /// A block that has no way on, and names no exit, takes `dead_end`.
    pub(super) fn new<V: Vertex>(
        graph: &Indexed<V>,
        mut role: impl FnMut(V) -> Role<V>,
        dead_end: Exit,
    ) -> Result<Self, Error<V>> {
        let mut moves = Vec::new();
        let mut callees = Vec::new();
        for (block, &name) in graph.numbering.enumerated() {
            let successors = graph.shape().leaving(block, Direction::Forward).iter();
            let jumps = successors.map(|&(head, arc)| (head, Target::Block(arc, head)));
            let mut add = |call, targets: &mut dyn Iterator<Item = Target>, otherwise| {
                let first = targets.next().unwrap_or(Target::Exit(otherwise));
                moves.extend(
                    [first].into_iter().chain(targets).map(|to| (block, Move { call, to })),
                );
            };
            match role(name) {
                Role::Plain => add(None, &mut jumps.map(|jump| jump.1), dead_end),
                Role::Exit(exit) => {
                    add(None, &mut jumps.map(|jump| jump.1).chain([Target::Exit(exit)]), exit)
                }
                Role::Call { callees: listed, handler } => {
                    let handler_id = handler.map(|handler| graph.id(handler)).transpose()?;
                    if let Some(to) =
                        handler.filter(|_| jumps.clone().all(|jump| Some(jump.0) != handler_id))
                    {
                        return Err(Error::MissingEdge { from: name, to });
                    }
                    let towards_handler = |wanted: bool| {
                        jumps
                            .clone()
                            .filter(move |jump| (Some(jump.0) == handler_id) == wanted)
                            .map(|jump| jump.1)
                    };
                    add(Some(Exit::Return), &mut towards_handler(false), dead_end);
                    add(Some(Exit::Throw), &mut towards_handler(true), Exit::Throw);
                    add(Some(Exit::Abort), &mut core::iter::empty(), Exit::Abort);
                    if listed.is_empty() {
                        callees.push((block, Callee::External(Exit::Return)));
                    }
                    for callee in listed {
                        callees.push(match callee {
                            Callee::Body(entry) => (block, Callee::Body(graph.id(entry)?)),
                            Callee::External(exit) => (block, Callee::External(exit)),
                        });
                    }
                }
            }
        }
        if moves.len() + callees.len() > MAX_SIZE {
            return Err(Error::TooLarge { what: "blocks, edges and callees", limit: MAX_SIZE });
        }
        let count = graph.shape().vertex_count();
        Ok(Self::pruned(
            Groups::new(count, moves.iter().copied()),
            Groups::new(count, callees.iter().copied()),
        ))
    }

    fn pruned(
        mut moves: Groups<VertexId, Move>,
        callees: Groups<VertexId, Callee<VertexId>>,
    ) -> Self {
        let blocks = crate::support::ids::<VertexId>(moves.key_count());
        let reads = blocks.clone().flat_map(|block| {
            let read = successors(&moves[block]).chain(bodies(&callees[block]));
            read.map(move |read| (block, read))
        });
        let schedule = Schedule::new(blocks.len(), reads, blocks.clone());
        let mut endings = Endings { schedule: &schedule, moves: &moves, callees: &callees };
        let mut solver = Solver::new(&schedule, Exits::default());
        solver.solve_below(&schedule, &mut endings, schedule.len()).expect("nothing interrupts it");

        let exits = blocks.clone().map(|block| solver.values()[schedule.unknown(block)]).collect();
        let call_exits: IdVec<VertexId, _> =
            blocks.map(|block| endings.of_call(block, solver.values())).collect();
        moves.retain(|block, way, _| way.call.is_none_or(|exit| call_exits[block].contains(exit)));
        Self(Arc::new(Parts { moves, callees, exits, call_exits, summary_system: OnceBox::new() }))
    }

    pub(super) fn blocks(&self) -> impl ExactSizeIterator<Item = VertexId> + Clone + use<> {
        crate::support::ids(self.exits.len())
    }

    pub(super) fn successors(&self, block: VertexId) -> impl Iterator<Item = VertexId> + Clone {
        successors(&self.moves[block])
    }

    /// The entries of the functions that `block` may call.
    pub(super) fn bodies(&self, block: VertexId) -> impl Iterator<Item = VertexId> + Clone {
        bodies(&self.callees[block])
    }

    pub(super) fn summary_system(&self) -> &SummarySystem {
        self.summary_system.get_or_init(|| Box::new(SummarySystem::new(self)))
    }
}

/// A name for the pair of an id and an exit, after `skipped` other names.
pub(super) fn pair_name(skipped: usize, id: impl Id, exit: Exit) -> VertexId {
    VertexId::new(skipped + Exit::ALL.len() * id.index() + exit as usize)
}

fn successors(moves: &[Move]) -> impl Iterator<Item = VertexId> + Clone {
    moves.iter().filter_map(|way| match way.to {
        Target::Block(_, head) => Some(head),
        Target::Exit(_) => None,
    })
}

fn bodies(callees: &[Callee<VertexId>]) -> impl Iterator<Item = VertexId> + Clone {
    callees.iter().filter_map(|callee| match *callee {
        Callee::Body(entry) => Some(entry),
        Callee::External(_) => None,
    })
}

/// The equations for the ways in which a function can end from each block.
struct Endings<'a> {
    schedule: &'a Schedule,
    moves: &'a Groups<VertexId, Move>,
    callees: &'a Groups<VertexId, Callee<VertexId>>,
}

impl Endings<'_> {
    fn of_call(&self, block: VertexId, values: &Values<Exits>) -> Exits {
        let of_callee = |callee: &Callee<VertexId>| match *callee {
            Callee::Body(entry) => values[self.schedule.unknown(entry)],
            Callee::External(exit) => Exits::only(exit),
        };
        self.callees[block].iter().map(of_callee).fold(Exits::default(), Exits::union)
    }
}

impl Equations for Endings<'_> {
    type Value = Exits;

    fn least(&self) -> Exits {
        Exits::default()
    }

    fn evaluate(
        &mut self,
        unknown: Unknown,
        values: &Values<Exits>,
    ) -> Result<Exits, Error<VertexId>> {
        let block = self.schedule.names[unknown];
        let call_exits = self.of_call(block, values);
        let mut exits = Exits::default();
        for way in self.moves[block]
            .iter()
            .filter(|way| way.call.is_none_or(|exit| call_exits.contains(exit)))
        {
            exits = exits.union(match way.to {
                Target::Block(_, head) => values[self.schedule.unknown(head)],
                Target::Exit(exit) => Exits::only(exit),
            });
        }
        Ok(exits)
    }

    fn solve_cycle(&mut self, cycle: &mut Cycle<'_, Exits>) -> Result<(), Error<VertexId>> {
        // Each value can grow only three times.
        cycle.iterate(self, u64::MAX).map(drop)
    }
}
