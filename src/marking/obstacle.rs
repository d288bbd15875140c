//! Why a game was lost.

use alloc::vec;
use alloc::vec::Vec;

use super::arena::Choice;
use super::game::Game;
use crate::graph::{ArcId, VertexId};
use crate::support::IdVec;

impl Game<'_> {
    /// For a lost game, an *obstacle*: marks that are not allowed, of which every valid marking has
    /// one. Only marks that `exists` are considered. Takes O(m).
    ///
    /// It retraces the proof that the checkpoint is lost, and collects each mark that would break a
    /// step. A vertex is lost because all its successors are, or because it is pressed and all
    /// those that it may take are.
    pub(super) fn obstacle(&self, exists: impl Fn(Choice) -> bool) -> Option<Vec<Choice>> {
        let (arena, checkpoint) = (self.arena, self.defeat?);
        // The way from a checkpoint to the next never needs a vertex from before it.
        let is_detour = |vertex: VertexId| {
            self.lost_at[vertex] == self.lost_at[checkpoint]
                && arena.levels[vertex] < arena.levels[checkpoint]
        };
        let mut is_needed = IdVec::filled(false, arena.digraph.vertex_count);
        is_needed[checkpoint] = true;
        let (mut unproved, mut obstacle) = (vec![checkpoint], Vec::new());
        while let Some(vertex) = unproved.pop() {
            let (arcs, time) = (arena.leaving(vertex), self.lost_at[vertex]);
            let is_hopeless = |head: VertexId| self.lost_at[head] <= time;
            let presses = |&&(head, arc): &&(VertexId, ArcId)| {
                self.lost_at[head] < time && !self.allowed[Choice::avoid(arc)]
            };
            let burden = |&&(head, arc): &&(VertexId, ArcId)| {
                let is_proved_anyway = is_needed[head] || exists(Choice::take(arc));
                (exists(Choice::avoid(arc)), !is_proved_anyway, self.lost_at[head])
            };
            let are_all_hopeless = arcs.iter().all(|&(head, _)| is_hopeless(head));
            let pressing = (arcs.iter().filter(presses).min_by_key(burden).map(|&(_, arc)| arc))
                .filter(|&arc| !(are_all_hopeless && exists(Choice::avoid(arc))));
            obstacle.extend(pressing.map(Choice::avoid).filter(|&choice| exists(choice)));
            for &(head, arc) in arcs {
                if pressing.is_some_and(|pressing| pressing != arc && !exists(Choice::take(arc))) {
                    continue;
                }
                if !is_hopeless(head) {
                    obstacle.push(Choice::take(arc));
                } else if !is_detour(head) && !core::mem::replace(&mut is_needed[head], true) {
                    unproved.push(head);
                }
            }
        }
        Some(obstacle)
    }
}
