//! Whether some of the allowed marks can force a run to the goal, and which ones do.
//!
//! A vertex is *lost* if no marking lets a run visit it. The dead end is lost. A vertex with an arc
//! to a lost one that it may not avoid is *pressed*: it has to take an arc. A vertex that cannot
//! reach the goal by the arcs left to it is lost in turn. This is almost-sure reachability in a
//! Markov decision process, and what is never lost is the set H of the paper's Algorithm 1.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::arena::{Choice, GameArena};
use super::problem::{Bundle, shortest_paths};
use crate::algebras::Direction;
use crate::graph::{ArcId, Ends, VertexId, mark_reached};
use crate::support::{Groups, IdVec};

const NEVER: u32 = u32::MAX;

pub(super) struct Game<'a> {
    pub(super) arena: &'a GameArena,
    pub(super) allowed: &'a IdVec<Choice, bool>,
    /// When each vertex was lost. Vertices that only lead to each other are lost at the same time.
    pub(super) lost_at: IdVec<VertexId, u32>,
    /// The checkpoint whose loss ended the game.
    pub(super) defeat: Option<VertexId>,
    options: IdVec<VertexId, OpenArcs>,
    order: LosingOrder,
    /// Vertices without options, by their turn to be lost.
    doomed: BinaryHeap<Reverse<(u32, VertexId)>>,
}

/// Which doomed vertex to lose first. It changes the obstacle, but not who wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LosingOrder {
    /// The nearest to the goal. Successive obstacles then overlap little, and give a good bound.
    NearGoal,
    /// The first to be doomed. The proof is short, so the obstacle is small and good to branch on.
    Soonest,
}

/// The arcs from a vertex to those that are not lost.
#[derive(Clone, Copy, Default)]
struct OpenArcs {
    arcs: u32,
    takes: u32,
    is_pressed: bool,
}

impl OpenArcs {
    fn is_empty(self) -> bool {
        (if self.is_pressed { self.takes } else { self.arcs }) == 0
    }
}

/// A valid marking, and a lower bound for those that are allowed.
pub(super) struct WinningStrategy {
    pub(super) choices: Vec<Choice>,
    pub(super) bound: u64,
}

impl<'a> Game<'a> {
    /// Takes O(m log n), and O(m) more each time that losses close a cycle off from the goal.
    pub(super) fn play(arena: &'a GameArena, allowed: &'a IdVec<Choice, bool>) -> Self {
        Self::play_in(LosingOrder::NearGoal, arena, allowed)
    }

    pub(super) fn play_in(
        order: LosingOrder,
        arena: &'a GameArena,
        allowed: &'a IdVec<Choice, bool>,
    ) -> Self {
        let count = arena.digraph.vertex_count;
        let mut options = IdVec::filled(OpenArcs::default(), count);
        for (arc, ends) in arena.digraph.arcs.enumerated() {
            options[ends.tail].arcs += 1;
            options[ends.tail].takes += u32::from(allowed[Choice::take(arc)]);
        }
        let (lost_at, doomed) = (IdVec::filled(NEVER, count), BinaryHeap::new());
        let mut game = Self { arena, allowed, lost_at, defeat: None, options, order, doomed };
        game.lose(&[arena.dead_end()], 0);
        for time in 1.. {
            match game.doomed.pop() {
                Some(Reverse((_, vertex))) => game.lose(&[vertex], time),
                None => match game.cut_off() {
                    cut_off if cut_off.is_empty() => break,
                    cut_off => game.lose(&cut_off, time),
                },
            }
            if !game.is_won() {
                break;
            }
        }
        game
    }

    pub(super) fn is_won(&self) -> bool {
        self.defeat.is_none()
    }

    pub(super) fn is_lost(&self, vertex: VertexId) -> bool {
        self.lost_at[vertex] != NEVER
    }

    /// `vertices` are in order, so the first checkpoint among them is the nearest to the goal.
    fn lose(&mut self, vertices: &[VertexId], time: u32) {
        vertices.iter().for_each(|&vertex| self.lost_at[vertex] = time);
        self.defeat = vertices.iter().copied().find(|&vertex| self.arena.is_checkpoint(vertex));
        for &vertex in vertices {
            for &(tail, arc) in self.arena.digraph.leaving(vertex, Direction::Backward) {
                let options = &mut self.options[tail];
                if self.lost_at[tail] != NEVER || options.is_empty() {
                    continue;
                }
                options.arcs -= 1;
                options.takes -= u32::from(self.allowed[Choice::take(arc)]);
                options.is_pressed |= !self.allowed[Choice::avoid(arc)];
                if options.is_empty() {
                    let turn = if self.order == LosingOrder::Soonest { time } else { 0 };
                    self.doomed.push(Reverse((turn, tail)));
                }
            }
        }
    }

    fn is_usable(&self, arc: ArcId) -> bool {
        let Ends { tail, head } = self.arena.digraph.arcs[arc];
        !self.is_lost(tail)
            && !self.is_lost(head)
            && (!self.options[tail].is_pressed || self.allowed[Choice::take(arc)])
    }

    /// The vertices that are not yet lost but no longer reach the goal.
    fn cut_off(&self) -> Vec<VertexId> {
        let digraph = &self.arena.digraph;
        let usable: Vec<_> = (digraph.arcs.enumerated())
            .filter_map(|(arc, ends)| self.is_usable(arc).then_some((ends.head, ends.tail)))
            .collect();
        let predecessors = Groups::new(digraph.vertex_count, usable.iter().copied());
        let reaches = mark_reached(&predecessors, [self.arena.goal()]);
        digraph.vertex_ids().filter(|&vertex| !reaches[vertex] && !self.is_lost(vertex)).collect()
    }

    /// Marks a game that is won. Each vertex next to a lost one pays to avoid it or to take another
    /// arc. The cheapest path by those payments is the bound, and T marks follow the tree of such
    /// paths, so that they cannot close a cycle.
    pub(super) fn strategy(&self) -> WinningStrategy {
        let GameArena { digraph, costs, .. } = self.arena;
        let cost = |choice: Choice| costs[choice].filter(|_| self.allowed[choice]);
        let mut hazards = IdVec::filled(Bundle::default(), digraph.vertex_count);
        for (arc, ends) in digraph.arcs.enumerated().filter(|(_, ends)| self.is_lost(ends.head)) {
            hazards[ends.tail].insert(cost(Choice::avoid(arc)));
        }
        let payment = |arc: ArcId| {
            let ways = [cost(Choice::take(arc)), hazards[digraph.arcs[arc].tail].cost()];
            ways.into_iter().flatten().min().filter(|_| self.is_usable(arc))
        };
        let distances = shortest_paths(
            digraph,
            Direction::Backward,
            digraph.arcs.ids().map(payment),
            self.arena.goal(),
        );
        let taken: IdVec<VertexId, Option<ArcId>> = (digraph.vertex_ids())
            .map(|vertex| distances.last_arc(vertex).filter(|_| !hazards[vertex].is_empty()))
            .map(|arc| arc.filter(|&arc| cost(Choice::take(arc)) == payment(arc)))
            .collect();

        let is_open = |arc: ArcId, ends: &Ends| match taken[ends.tail] {
            Some(taken) => taken == arc,
            None => !self.is_lost(ends.head),
        };
        let open = digraph.arcs.enumerated().filter(|(arc, ends)| is_open(*arc, ends));
        let successors = Groups::new(digraph.vertex_count, open.map(|(_, e)| (e.tail, e.head)));
        let visited = mark_reached(&successors, [self.arena.entry()]);
        let choices = (digraph.arcs.enumerated().filter(|(_, ends)| visited[ends.tail]))
            .filter_map(|(arc, ends)| match taken[ends.tail] {
                Some(taken) => (taken == arc).then(|| Choice::take(arc)),
                None => self.is_lost(ends.head).then(|| Choice::avoid(arc)),
            })
            .collect();
        let bound = distances[self.arena.entry()].finite().expect("the game is won");
        WinningStrategy { choices, bound }
    }
}
