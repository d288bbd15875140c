//! Equal costs, in O(m) memory and O(m) time for each level of nesting.
//!
//! Given the delay at the source of a piece, only one way to cut its inside matters: the cheapest,
//! and of those the one with the least delay at the sink. One more cut would do better at the sink
//! itself. So no sets of triples are needed. A piece is evaluated for the one delay that reaches
//! it, and once beforehand for a source that is cut.

use alloc::vec;
use alloc::vec::Vec;

use super::terminals::TwoTerminal;
use crate::deletion::problem::{Cuts, DeletionProblem};
use crate::graph::{Decomposition, Piece, PieceId, VertexId};
use crate::search::Budget;
use crate::support::IdVec;

/// The tokens that are read between looks at the clock.
const STRIDE: usize = 1 << 20;

pub(super) fn solve(
    problem: &DeletionProblem,
    graph: &TwoTerminal,
    pieces: &Decomposition,
    budget: &Budget,
) -> Option<Cuts> {
    let (tokens, stages) = flatten(graph, pieces);
    let cuts = problem.no_cuts();
    let mut reader = TokenReader {
        problem,
        budget,
        tokens: &tokens,
        stages,
        cuts,
        pending: Vec::new(),
        unchecked: 0,
    };
    let vertices = tokens.iter().filter_map(|token| match *token {
        PieceToken::Enter(vertex) => Some(vertex),
        _ => None,
    });
    // Inner stages start later, so this order has them ready for the outer ones.
    for vertex in vertices.clone().rev() {
        reader.stages[vertex].if_cut = reader.read_after_cut(vertex)?;
    }
    reader.read(&tokens)?;
    // The choices in a stage were made for a source that is kept. Where it is not, choose again.
    for vertex in vertices {
        if reader.cuts[vertex] {
            reader.read_after_cut(vertex)?;
        }
    }
    Some(reader.cuts)
}

/// The decomposition as a text to be read from left to right.
#[derive(Clone, Copy)]
enum PieceToken {
    /// An arc of this length.
    Arc(u64),
    /// Around the stage of this vertex.
    Enter(VertexId),
    Leave(VertexId),
    /// Before, between and after two parallel pieces.
    Fork,
    Or,
    Join,
}

/// The arc or the parallel piece that follows a vertex.
#[derive(Clone, Copy, Default)]
struct TaskStage {
    /// The number of tokens between `Enter` and `Leave`, and where they start.
    len: usize,
    start: usize,
    /// The best for its inside when the vertex is cut.
    if_cut: Score,
}

/// Less is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    cuts: u64,
    delay: u64,
}

/// More cuts than there are vertices. Sums of it stay in range.
const IMPOSSIBLE: Score = Score { cuts: 1 << 31, delay: 0 };

fn flatten(
    graph: &TwoTerminal,
    decomposition: &Decomposition,
) -> (Vec<PieceToken>, IdVec<VertexId, TaskStage>) {
    enum PieceTask {
        /// A piece, and the vertex before it if the stage of that is still to be written.
        Expand(Option<VertexId>, PieceId),
        Write(PieceToken),
    }
    let mut tokens = Vec::new();
    let mut stages = IdVec::filled(TaskStage::default(), graph.shape.vertex_count());
    let mut tasks = vec![PieceTask::Expand(None, decomposition.whole)];
    while let Some(task) = tasks.pop() {
        match task {
            PieceTask::Write(token) => {
                if let PieceToken::Leave(vertex) = token {
                    let stage: &mut TaskStage = &mut stages[vertex];
                    stage.len = tokens.len() - stage.start;
                }
                tokens.push(token);
            }
            PieceTask::Expand(before, piece) => match (before, decomposition.pieces[piece]) {
                (_, Piece::Series(first, middle, second)) => {
                    tasks.extend([
                        PieceTask::Expand(Some(middle), second),
                        PieceTask::Expand(before, first),
                    ]);
                }
                (Some(vertex), _) => {
                    tokens.push(PieceToken::Enter(vertex));
                    stages[vertex].start = tokens.len();
                    tasks.extend([
                        PieceTask::Write(PieceToken::Leave(vertex)),
                        PieceTask::Expand(None, piece),
                    ]);
                }
                (None, Piece::Arc(arc)) => tokens.push(PieceToken::Arc(graph.lengths[arc])),
                (None, Piece::Parallel(one, other)) => {
                    tokens.push(PieceToken::Fork);
                    tasks.extend([
                        PieceTask::Write(PieceToken::Join),
                        PieceTask::Expand(None, other),
                    ]);
                    tasks.extend([PieceTask::Write(PieceToken::Or), PieceTask::Expand(None, one)]);
                }
            },
        }
    }
    (tokens, stages)
}

struct TokenReader<'a> {
    problem: &'a DeletionProblem,
    budget: &'a Budget,
    tokens: &'a [PieceToken],
    stages: IdVec<VertexId, TaskStage>,
    /// The latest choice for each vertex.
    cuts: Cuts,
    /// A score for each bracket that is open.
    pending: Vec<Score>,
    unchecked: usize,
}

impl TokenReader<'_> {
    fn read_after_cut(&mut self, vertex: VertexId) -> Option<Score> {
        let TaskStage { start, len, .. } = self.stages[vertex];
        self.read(&self.tokens[start..start + len])
    }

    /// The best score of a piece whose source is cut; `None` if the budget is over.
    fn read(&mut self, tokens: &[PieceToken]) -> Option<Score> {
        /// In place of a delay, at a vertex that is cut.
        const CUT: u64 = u64::MAX;
        let (problem, pending) = (self.problem, &mut self.pending);
        let mut score = Score { cuts: 0, delay: CUT };
        let mut rest = tokens;
        while let Some(&token) = rest.split_off_first() {
            self.unchecked += 1;
            match token {
                PieceToken::Arc(length) => {
                    score.delay = match score.delay {
                        CUT => problem.stub(length),
                        delay => delay + length,
                    };
                    // Deleting the head would remove this arc, but splitting it would not.
                    if problem.stub(score.delay) > problem.limit {
                        score = IMPOSSIBLE;
                    }
                }
                PieceToken::Enter(vertex) => {
                    let TaskStage { len, if_cut, .. } = self.stages[vertex];
                    pending.push(Score { cuts: score.cuts + 1 + if_cut.cuts, ..if_cut });
                    if score.delay > problem.limit || score.cuts >= IMPOSSIBLE.cuts {
                        (score, rest) = (IMPOSSIBLE, &rest[len..]);
                    }
                }
                PieceToken::Leave(vertex) => {
                    let if_cut = pending.pop()?;
                    self.cuts[vertex] = if_cut < score;
                    score = score.min(if_cut).min(IMPOSSIBLE);
                }
                PieceToken::Fork => pending.push(Score { cuts: 0, ..score }),
                PieceToken::Or => core::mem::swap(&mut score, pending.last_mut()?),
                PieceToken::Join => {
                    let Score { cuts, delay } = pending.pop()?;
                    score = Score { cuts: score.cuts + cuts, delay: score.delay.max(delay) };
                }
            }
        }
        if self.unchecked >= STRIDE {
            self.unchecked = 0;
            return (!self.budget.is_over()).then_some(score);
        }
        Some(score)
    }
}
