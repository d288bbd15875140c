//! A program as the points that the engine tabulates.
//!
//! A block is one point. One that calls is a point for each way in which the call can come back, after a point that they
//! share. Each function has a point for its return and one for its throw. Going backward all arcs are turned round, and
//! a function ends at a point before its entry.

use alloc::vec::Vec;

use crate::algebras::Direction;
use crate::calls::code::{Exits, Target};
use crate::calls::structure::{Function, Functions};
use crate::calls::{Callee, Exit};
use crate::engine::recursion::tabulation::{
    CallId, Draft, Link, LinkId, Operation, Point, Side, Supergraph,
};
use crate::graph::{Ends, VertexId};
use crate::support::{Groups, IdVec};

#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) block: VertexId,
    /// `None` if the call cannot come back.
    pub(super) exit: Option<Exit>,
    pub(super) has_body: bool,
    pub(super) has_external: bool,
}

/// The points at which facts enter and leave a function, in program order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terminals<P = Point> {
    pub(super) entry: P,
    /// For a return and for a throw, if it can.
    pub(super) exits: [Option<P>; 2],
}

#[derive(Debug)]
pub(in crate::calls) struct Exploded {
    pub(super) graph: Supergraph,
    /// Where to read the facts before each reached block.
    pub(super) entries: IdVec<VertexId, Option<(Point, Side)>>,
    pub(super) terminals: IdVec<Function, Option<Terminals>>,
    pub(super) sites: IdVec<CallId, Site>,
    /// Each link's site, and its callee's entry.
    pub(super) links: IdVec<LinkId, (Site, VertexId)>,
    /// The links of each block, for a query under a stack.
    pub(super) links_of_block: Groups<VertexId, LinkId>,
}

struct Builder<'a> {
    functions: &'a Functions,
    direction: Direction,
    draft: Draft,
    /// The first point of each block, in program order.
    firsts: IdVec<VertexId, Option<VertexId>>,
    terminals: IdVec<Function, Option<Terminals<VertexId>>>,
    sites: IdVec<CallId, Site>,
    links: IdVec<LinkId, (Site, VertexId)>,
}

impl Exploded {
    pub(in crate::calls) fn new(functions: &Functions, direction: Direction) -> Self {
        let mut builder = Builder {
            functions,
            direction,
            draft: Draft::default(),
            firsts: IdVec::filled(None, functions.code.blocks().len()),
            terminals: IdVec::filled(None, functions.calls.len()),
            sites: IdVec::default(),
            links: IdVec::default(),
        };
        for function in functions.reached() {
            builder.add_points(function);
        }
        for function in functions.reached() {
            for &block in &functions.bodies[function] {
                builder.add_moves(function, block);
            }
        }

        let Builder { draft, firsts, terminals, sites, links, .. } = builder;
        let side = |name| match draft.points[name].1 {
            Operation::Flow(_) if direction == Direction::Backward => Side::Output,
            _ => Side::Input,
        };
        let entries: Vec<_> =
            firsts.iter().map(|first| first.map(|name| (name, side(name)))).collect();
        let (graph, point_of) = Supergraph::new(draft, functions.calls.clone());
        let rename = |it: Terminals<VertexId>| Terminals {
            entry: point_of[it.entry],
            exits: it.exits.map(|exit| Some(point_of[exit?])),
        };
        Self {
            graph,
            entries: entries
                .iter()
                .map(|entry| entry.map(|(name, side)| (point_of[name], side)))
                .collect(),
            terminals: terminals.iter().map(|it| it.map(rename)).collect(),
            links_of_block: Groups::new(
                firsts.len(),
                links.enumerated().map(|(link, it)| (it.0.block, link)),
            ),
            sites,
            links,
        }
    }
}

fn continued(exits: Exits) -> impl Iterator<Item = Exit> + Clone {
    exits.iter().filter(|exit| Exit::CONTINUED.contains(exit))
}

impl Builder<'_> {
    fn add_point(&mut self, function: Function, operation: Operation) -> VertexId {
        self.draft.points.push((function, operation))
    }

    /// `tail` and `head` are in program order.
    fn add_arc(&mut self, tail: VertexId, head: VertexId) {
        self.draft.arcs.push(Ends { tail, head }.along(self.direction));
    }

    fn first(&self, block: VertexId) -> VertexId {
        self.firsts[block].expect("the block is reached")
    }

    fn add_points(&mut self, function: Function) {
        let functions = self.functions;
        let is_forward = self.direction == Direction::Forward;
        for &block in &functions.bodies[function] {
            let is_call = !functions.code.callees[block].is_empty();
            let operation = if is_call { Operation::Pass } else { Operation::Flow(block) };
            self.firsts[block] = Some(self.add_point(function, operation));
        }
        let first_block = functions.entry(function);
        let mut entry = self.first(first_block);
        if !is_forward {
            let end = self.add_point(function, Operation::End);
            self.add_arc(end, entry);
            entry = end;
        }
        let at_exit = if is_forward { Operation::End } else { Operation::Pass };
        let can_end = functions.code.exits[first_block];
        let exits = Exit::CONTINUED
            .map(|exit| can_end.contains(exit).then(|| self.add_point(function, at_exit)));
        if functions.is_root[function] {
            match self.direction {
                Direction::Forward => self.draft.roots.push(entry),
                Direction::Backward => self.draft.roots.extend(exits.iter().flatten()),
            }
        }
        self.terminals[function] = Some(Terminals { entry, exits });
    }

    fn add_moves(&mut self, function: Function, block: VertexId) {
        let code = &self.functions.code;
        if code.callees[block].is_empty() {
            return self.add_ways_on(function, block, self.first(block), None);
        }
        let mut exits: Vec<Option<Exit>> = continued(code.call_exits[block]).map(Some).collect();
        if exits.is_empty() {
            exits.push(None);
        }
        for &exit in &exits {
            let call = Operation::Call(self.add_call(block, exit, exit == exits[0]));
            let mut point = self.first(block);
            // The facts before the block are then those that arrive at its call, so one point will do.
            if self.direction == Direction::Forward && exits.len() == 1 {
                self.draft.points[point].1 = call;
            } else {
                point = self.add_point(function, call);
                self.add_arc(self.first(block), point);
            }
            if exit.is_some() {
                self.add_ways_on(function, block, point, exit);
            }
        }
    }

    fn add_ways_on(
        &mut self,
        function: Function,
        block: VertexId,
        point: VertexId,
        call: Option<Exit>,
    ) {
        let exits = self.terminals[function].expect("the function is reached").exits;
        for way in self.functions.code.moves[block].iter().filter(|way| way.call == call) {
            let next = match way.to {
                Target::Block(_, head) => Some(self.first(head)),
                Target::Exit(exit) => exits.get(exit as usize).copied().flatten(),
            };
            if let Some(next) = next {
                self.add_arc(point, next);
            }
        }
    }

    /// The first call of a block also has the callees that cannot come back.
    fn add_call(&mut self, block: VertexId, exit: Option<Exit>, is_first: bool) -> CallId {
        let code = &self.functions.code;
        let comes_back =
            |entry: VertexId| exit.is_some_and(|exit| code.exits[entry].contains(exit));
        let site = Site {
            block,
            exit,
            has_body: code.bodies(block).any(comes_back),
            has_external: exit
                .is_some_and(|exit| code.callees[block].contains(&Callee::External(exit))),
        };
        let call = self.sites.push(site);
        for entry in code.bodies(block) {
            let never_comes_back = continued(code.exits[entry]).next().is_none();
            if !(comes_back(entry) || is_first && never_comes_back) {
                continue;
            }
            let callee = self.functions.calls.unknown(entry);
            let terminals = self.terminals[callee].expect("the callee is reached");
            let (at_entry, at_exit) =
                (Some(terminals.entry), exit.and_then(|exit| terminals.exits[exit as usize]));
            self.draft.links.push(match self.direction {
                Direction::Forward => Link { call, callee, start: at_entry, end: at_exit },
                Direction::Backward => Link { call, callee, start: at_exit, end: at_entry },
            });
            self.links.push((site, entry));
        }
        call
    }
}
