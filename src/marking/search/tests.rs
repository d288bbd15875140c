use super::*;
use crate::graph::{Digraph, Ends, VertexId};
use crate::marking::arena::moves;
use crate::marking::problem::FlowGraph;
use crate::search::SearchOptions;
use crate::support::Id;

/// On small graphs the tree is done before the program has a turn, so each runs alone here.
#[test]
fn the_tree_and_the_program_prove_the_same_optimum() {
    const GOAL: usize = 19;
    let (mut random, budget) = (fastrand::Rng::with_seed(1), Budget::start(&SearchOptions::new()));
    let mut searched = 0;
    for _ in 0..1000 {
        let ends = |tail, head| Ends { tail: VertexId::new(tail), head: VertexId::new(head) };
        let mut arcs: Vec<Ends> = (0..GOAL).map(|tail| ends(tail, tail + 1)).collect();
        for tail in (0..GOAL).chain(0..GOAL) {
            let near = random.usize(tail.saturating_sub(3)..=GOAL.min(tail + 4));
            arcs.push(ends(tail, if random.u8(..5) == 0 { GOAL + 1 } else { near }));
        }
        let costs: Vec<_> = arcs.iter().map(|_| Some(random.u64(..9)).filter(|&c| c < 8)).collect();
        let digraph = Digraph { vertex_count: GOAL + 2, arcs: arcs.into() };
        let shape = crate::graph::Shape::of(digraph);
        let flow = FlowGraph::new(&shape, &costs, VertexId::new(0));
        let arena = || {
            let region = flow.between(flow.source, VertexId::new(GOAL), moves, usize::MAX);
            GameArena::new(&flow, &flow.bundles(moves), region.unwrap())
        };
        if !Game::play(&arena(), &arena().every_choice()).is_won() {
            continue;
        }
        let (mut tree, mut program) = (StageSearch::new(arena()), StageSearch::new(arena()));
        searched += usize::from(!tree.best.is_optimal());
        let unlimited = || Effort::new(&budget, u64::MAX);
        let bound = program.hit_obstacles(unlimited(), &mut unlimited());
        // Small allowances make the tree stop and resume.
        for games in 1..1000 {
            tree.prove(&mut Effort::new(&budget, games * tree.arena.game_steps()));
        }
        assert_eq!([tree.best.cost, tree.best.lower_bound, program.best.cost], [bound; 3]);
    }
    assert!(searched > 500);
}
