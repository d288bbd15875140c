//! The unknowns and terms for the functions of calls, and of the paths from each block to each exit.

use alloc::vec::Vec;

use crate::calls::code::{Code, Target, pair_name};
use crate::calls::{Callee, Exit};
use crate::engine::recursion::{Schedule, Unknown};
use crate::graph::{ArcId, VertexId};
use crate::support::{Groups, Id};

/// A product in program order, over unknowns that are known by `U`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Term<U = Unknown> {
    /// A block, its call, an edge, and the paths from there.
    Move {
        block: VertexId,
        call: Option<U>,
        next: Option<(ArcId, U)>,
    },
    /// A call, by way of the `summary` of the function with the entry `callee`.
    Body {
        site: VertexId,
        callee: VertexId,
        exit: Exit,
        summary: U,
    },
    External {
        site: VertexId,
        exit: Exit,
    },
}

impl<U: Copy> Term<U> {
    /// The summary within it, and the paths that follow.
    #[inline]
    pub(super) fn reads(self) -> [Option<U>; 2] {
        match self {
            Self::Move { call, next, .. } => [call, next.map(|next| next.1)],
            Self::Body { summary, .. } => [Some(summary), None],
            Self::External { .. } => [None, None],
        }
    }

    fn map<W>(self, convert: impl Fn(U) -> W) -> Term<W> {
        match self {
            Self::Move { block, call, next } => Term::Move {
                block,
                call: call.map(&convert),
                next: next.map(|(arc, rest)| (arc, convert(rest))),
            },
            Self::Body { site, callee, exit, summary } => {
                Term::Body { site, callee, exit, summary: convert(summary) }
            }
            Self::External { site, exit } => Term::External { site, exit },
        }
    }
}

/// There is an unknown only where there is a path.
#[derive(Debug)]
pub(in crate::calls) struct SummarySystem {
    pub(super) schedule: Schedule,
    pub(super) terms: Groups<Unknown, Term>,
    /// The calls that return or throw depend only on the unknowns below this.
    pub(super) end_of_calls: usize,
    /// The names of calls come after so many.
    path_name_count: usize,
}

impl SummarySystem {
    pub(in crate::calls) fn new(code: &Code) -> Self {
        let path_name_count = Exit::ALL.len() * code.blocks().len();
        let paths = |block, exit| pair_name(0, block, exit);
        let call = |site, exit| pair_name(path_name_count, site, exit);

        let mut terms: Vec<(VertexId, Term<VertexId>)> = Vec::new();
        let mut calls = Vec::new();
        for block in code.blocks() {
            for way in &code.moves[block] {
                let call = way.call.map(|exit| call(block, exit));
                match way.to {
                    Target::Exit(exit) => {
                        terms.push((paths(block, exit), Term::Move { block, call, next: None }))
                    }
                    Target::Block(arc, head) => terms.extend(code.exits[head].iter().map(|exit| {
                        (
                            paths(block, exit),
                            Term::Move { block, call, next: Some((arc, paths(head, exit))) },
                        )
                    })),
                }
            }
            let site = block;
            for &callee in &code.callees[site] {
                match callee {
                    Callee::External(exit) => {
                        terms.push((call(site, exit), Term::External { site, exit }))
                    }
                    Callee::Body(callee) => terms.extend(code.exits[callee].iter().map(|exit| {
                        (
                            call(site, exit),
                            Term::Body { site, callee, exit, summary: paths(callee, exit) },
                        )
                    })),
                }
            }
            calls.extend(
                code.call_exits[site]
                    .iter()
                    .filter(|&exit| exit != Exit::Abort)
                    .map(|exit| call(site, exit)),
            );
        }

        let reads = terms
            .iter()
            .flat_map(|&(name, term)| term.reads().into_iter().flatten().map(move |it| (name, it)));
        let wanted = calls.iter().copied().chain(terms.iter().map(|term| term.0));
        let schedule = Schedule::new(2 * path_name_count, reads, wanted);
        let unknown = |name| schedule.unknown(name);
        Self {
            terms: Groups::new(
                schedule.len(),
                terms.iter().map(|&(name, term)| (unknown(name), term.map(unknown))),
            ),
            end_of_calls: calls.iter().map(|&name| unknown(name).index() + 1).max().unwrap_or(0),
            path_name_count,
            schedule,
        }
    }

    pub(super) fn paths(&self, block: VertexId, exit: Exit) -> Option<Unknown> {
        self.schedule.find(pair_name(0, block, exit))
    }

    #[inline]
    pub(super) fn call(&self, site: VertexId, exit: Exit) -> Option<Unknown> {
        self.schedule.find(pair_name(self.path_name_count, site, exit))
    }

    /// The block whose paths or call `unknown` is for.
    pub(super) fn block(&self, unknown: Unknown) -> VertexId {
        VertexId::new(self.schedule.names[unknown].index() % self.path_name_count / Exit::ALL.len())
    }

    pub(super) fn is_call(&self, unknown: Unknown) -> bool {
        self.schedule.names[unknown].index() >= self.path_name_count
    }
}
