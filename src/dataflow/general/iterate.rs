use alloc::vec::Vec;

use super::Analysis;
use crate::dataflow::ControlFlow;
use crate::engine::iterate::{Links, Worklist};
use crate::graph::Error;
use crate::support::IdVec;

/// The fact that arrives at each block, or `None` if none does.
pub(super) fn arriving<A: Analysis + ?Sized>(
    flow: &ControlFlow<A::Block>,
    analysis: &A,
) -> Result<Vec<Option<A::Fact>>, Error<A::Block>> {
    let (graph, seeds) = (&flow.graph, flow.seeds(analysis));
    let links = Links::new(&graph.digraph, A::DIRECTION);
    let worklist = Worklist::new(&links.neighbours(), seeds.iter().map(|seed| seed.0));
    let mut facts = IdVec::filled(None, flow.block_count());
    seeds.into_iter().for_each(|(block, fact)| facts[block] = Some(fact));

    let (mut leaving, mut sent, mut before) =
        (analysis.bottom(), analysis.bottom(), analysis.bottom());
    let outcome = worklist.drain(|block, worklist| {
        leaving.clone_from(facts[block].as_ref().expect("a waiting block has a fact"));
        analysis.apply_block(graph.vertex(block), &mut leaving);
        for &(next, arc) in &links.leaving[block] {
            if !analysis.takes_edge(graph.edge(arc), &leaving) {
                continue;
            }
            sent.clone_from(&leaving);
            analysis.apply_edge(graph.edge(arc), &mut sent);
            if let Some(fact) = &mut facts[next] {
                before.clone_from(fact);
                analysis.join(fact, &sent);
                if *fact == before {
                    continue;
                }
            } else {
                facts[next] = Some(sent.clone());
            }
            worklist.push(next);
        }
        Ok(())
    });
    outcome.map(|()| facts.into()).map_err(|halt| halt.named(graph))
}
