//! Lattices of infinite height (Cousot and Cousot 1977), in a weak topological order (Bourdoncle 1993).
//!
//! Only what back edges bring is widened, so that an inner loop does not blur the counters of the outer
//! ones (Amato and Scozzari 2013). Each outermost loop is narrowed before anything after it is visited.

use core::cmp::Reverse;
use core::fmt;
use core::ops::Range;

use super::{Analysis, Outcome, Solution};
use crate::Method;
use crate::dataflow::ControlFlow;
use crate::engine::iterate::{SPARE_SWEEPS, Wavefront};
use crate::graph::{Error, Indexed, Links, Nesting, Vertex, VertexId};
use crate::support::IdVec;

/// Every round leaves a sound result, and few gain anything after the second.
const NARROWING_ROUNDS: usize = 8;

/// An [`Analysis`] whose facts can rise without end, such as intervals. Solve it by
/// [`ControlFlow::analyse_with_widening`], or set [`Analysis::WIDENS`] so that [`ControlFlow::analyse`]
/// does that too.
pub trait Widening: Analysis {
    /// Makes `fact`, at the `header` of a loop, cover `grown`, which covers it. It must jump far enough that
    /// no fact can be widened for ever.
    fn widen(&self, header: Self::Block, fact: &mut Self::Fact, grown: &Self::Fact);

    /// Brings `fact` closer to `shrunk`, which it covers and must go on covering. By default it goes all
    /// the way, since narrowing stops after a few rounds in any case.
    fn narrow(&self, _header: Self::Block, fact: &mut Self::Fact, shrunk: &Self::Fact) {
        fact.clone_from(shrunk);
    }
}

/// The value of [`Analysis::WIDENS`].
pub struct Widens<A: Analysis + ?Sized> {
    pub(super) solver: Option<Solver<A>>,
}

type Solver<A> = fn(&ControlFlow<<A as super::Lattice>::Block>, &A) -> Outcome<A>;

impl<A: Analysis + ?Sized> Widens<A> {
    /// Facts are iterated until they settle.
    pub const NO: Self = Self { solver: None };
}

impl<A: Widening> Widens<A> {
    /// Facts are widened and then narrowed.
    pub const YES: Self = Self { solver: Some(ControlFlow::analyse_with_widening) };
}

impl<A: Analysis + ?Sized> fmt::Debug for Widens<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.solver.is_some() { "Widens::YES" } else { "Widens::NO" })
    }
}

impl<V: Vertex> ControlFlow<V> {
    /// Facts that cover every path, though they need not be the least that do. It widens and then narrows
    /// at the headers of the [loops](crate::graph::LoopForest), reducible or not, in the direction of the
    /// analysis.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] names a header that has been widened 65,536 times.
    pub fn analyse_with_widening<A: Widening<Block = V>>(
        &self,
        analysis: &A,
    ) -> Result<Solution<V, A::Fact>, Error<V>> {
        let (graph, count) = (&self.graph, self.block_count());
        let (targets, mut seeds) =
            (graph.digraph.neighbours(A::DIRECTION), IdVec::filled(None, count));
        let listed = self.seeds(analysis);
        let nesting = Nesting::new(&targets, listed.iter().map(|seed| seed.0));
        listed.into_iter().for_each(|(block, fact)| seeds[block] = Some(fact));
        let mut state = Iteration {
            analysis,
            graph,
            nesting: &nesting,
            sources: graph.shape().links(A::DIRECTION.reversed()),
            arriving: IdVec::filled(None, count),
            leaving: IdVec::filled(None, count),
            seeds,
        };
        let (mut done, mut widenings, mut waiting) = (0, IdVec::filled(0, count), Wavefront::new());
        while let Some(&first) = nesting.order.get(done) {
            let stretch = state.stretch(first);
            done = stretch.end;
            // A header's turn comes again once the rest of its loop has had one, inner loops first.
            nesting.order[stretch.clone()]
                .iter()
                .for_each(|&it| waiting.push((2 * state.stretch(it).start + 1, Reverse(0), it)));
            let mut last = None;
            while let Some(turn @ (.., block)) = waiting.pop() {
                if last.replace(turn) == Some(turn) || !state.ascend(block, &mut widenings[block]) {
                    continue;
                } else if widenings[block] > SPARE_SWEEPS {
                    return Err(Error::NoConvergence(graph.vertex(block)));
                }
                last = None;
                for &next in &targets[block] {
                    let Range { start, end } = state.stretch(next);
                    if start <= state.stretch(block).start {
                        waiting.push((2 * end, Reverse(start), next));
                    } else if start < done {
                        waiting.push((2 * start + 1, Reverse(0), next));
                    }
                }
            }
            let members = &nesting.order[stretch];
            for _ in 0..if state.is_header(first) { NARROWING_ROUNDS } else { 0 } {
                if !members.iter().fold(false, |any, &block| any | state.descend(block)) {
                    break;
                }
            }
        }
        Ok(self.solution(analysis, state.arriving, Method::Iteration))
    }
}

/// `None` is no fact at all.
struct Iteration<'a, A: Widening> {
    analysis: &'a A,
    graph: &'a Indexed<A::Block>,
    nesting: &'a Nesting,
    sources: &'a Links,
    seeds: IdVec<VertexId, Option<A::Fact>>,
    arriving: IdVec<VertexId, Option<A::Fact>>,
    leaving: IdVec<VertexId, Option<A::Fact>>,
}

impl<A: Widening> Iteration<'_, A> {
    fn stretch(&self, block: VertexId) -> Range<usize> {
        self.nesting.places[block].map_or(0..0, |place| place.stretch())
    }

    fn is_header(&self, block: VertexId) -> bool {
        self.nesting.places[block].is_some_and(|place| place.is_header)
    }

    /// Joins into `sum` what the back edges bring to `block`, or else what all the others do.
    fn gather(
        &self,
        block: VertexId,
        by_back_edges: bool,
        mut sum: Option<A::Fact>,
    ) -> Option<A::Fact> {
        let start = self.stretch(block).start;
        let sent = self.sources.leaving[block].iter().filter_map(|&(source, arc)| {
            let leaving = self.leaving[source]
                .as_ref()
                .filter(|_| (self.stretch(source).start >= start) == by_back_edges)?;
            let edge = self.graph.edge(arc);
            let mut sent = self.analysis.takes_edge(edge, leaving).then(|| leaving.clone())?;
            self.analysis.apply_edge(edge, &mut sent);
            Some(sent)
        });
        for fact in sent.chain(self.seeds[block].clone().filter(|_| !by_back_edges)) {
            match &mut sum {
                Some(sum) => self.analysis.join(sum, &fact),
                None => sum = Some(fact),
            }
        }
        sum
    }

    /// Tells whether the fact of `block` has changed.
    fn ascend(&mut self, block: VertexId, widenings: &mut u64) -> bool {
        if !self.is_header(block) {
            return self.set(block, self.gather(block, false, None));
        }
        let mut fact = self.gather(block, false, self.arriving[block].clone());
        match (self.gather(block, true, fact.clone()), &mut fact) {
            (Some(grown), Some(fact)) if grown != *fact => {
                self.analysis.widen(self.graph.vertex(block), fact, &grown);
                *widenings += 1;
            }
            (grown, _) => fact = grown,
        }
        self.set(block, fact)
    }

    fn descend(&mut self, block: VertexId) -> bool {
        let mut fact = self.gather(block, true, self.gather(block, false, None));
        if let (true, Some(shrunk), Some(old)) =
            (self.is_header(block), &mut fact, &self.arriving[block])
        {
            let mut narrowed = old.clone();
            self.analysis.narrow(self.graph.vertex(block), &mut narrowed, shrunk);
            *shrunk = narrowed;
        }
        self.set(block, fact)
    }

    fn set(&mut self, block: VertexId, fact: Option<A::Fact>) -> bool {
        if fact == self.arriving[block] {
            return false;
        }
        self.leaving[block].clone_from(&fact);
        self.leaving[block]
            .iter_mut()
            .for_each(|it| self.analysis.apply_block(self.graph.vertex(block), it));
        self.arriving[block] = fact;
        true
    }
}
