//! From automata to regular expressions, and from graphs to path expressions.
//!
//! ```
//! use semipath::graph::EdgeList;
//!
//! let automaton = EdgeList::new(2, &[(0, 1, 'a'), (1, 1, 'b'), (1, 1, 'c')]);
//! let language = semipath::automata::to_regex(automaton, |edge| edge.weight.into(), 0, [1])?;
//! assert_eq!(language.text(1000)?, "a[bc]*");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod order;
mod sizes;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use self::sizes::Sizes;
use crate::algebras::{
    Direction, Expression, PathExpressions, Regex, Regexes, Semiring, TextTooLong,
};
use crate::graph::{
    ArcId, Digraph, Ends, Error, GraphView, Indexed, Vertex, VertexId, VertexMap, mark_reached,
};
use crate::support::{Id, IdVec};
use crate::{Order, Planner, Strategy};

/// What an edge of an automaton reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label {
    /// Exactly this word. It may be empty.
    Word(String),
    /// Any one character of this range.
    Range(RangeInclusive<char>),
}

impl From<char> for Label {
    fn from(character: char) -> Self {
        Self::Range(character..=character)
    }
}

impl From<&str> for Label {
    fn from(word: &str) -> Self {
        Self::Word(word.into())
    }
}

impl From<RangeInclusive<char>> for Label {
    fn from(range: RangeInclusive<char>) -> Self {
        Self::Range(range)
    }
}

/// The words that an automaton accepts, as a regular expression with shared parts.
#[derive(Clone, Debug)]
pub struct Language {
    algebra: Regexes,
    regex: Regex,
}

impl Language {
    /// The number of characters to match that the text mentions, with a class counted as its members.
    pub fn size(&self) -> u64 {
        self.algebra.size(self.regex)
    }

    /// The expression as [`Regexes::text`] prints it, for the `regex` crate or Python's `re`.
    ///
    /// # Errors
    /// If it is longer than `limit` bytes.
    pub fn text(&self, limit: usize) -> Result<String, TextTooLong> {
        self.algebra.text(self.regex, limit)
    }

    /// How deep the text nests. Past 250, the `regex` crate needs this as its `nest_limit`.
    pub fn nesting(&self) -> usize {
        self.algebra.nesting(self.regex)
    }
}

/// A short regular expression for an automaton, deterministic or not.
///
/// The order of elimination decides the size. Up to 64 states a beam search tries many orders, and
/// past that a greedy rule picks one. The size can still be exponential in the number of states.
///
/// # Errors
/// [`Error::TooLarge`] or [`Error::FillLimit`] for an automaton too tangled to eliminate;
/// [`Error::UnknownVertex`].
pub fn to_regex<V: Vertex, G: GraphView<Vertex = V>>(
    graph: G,
    label: impl FnMut(G::Edge) -> Label,
    start: V,
    accepting: impl IntoIterator<Item = V>,
) -> Result<Language, Error<V>> {
    let (graph, labels) = Indexed::with_weights(graph, label)?;
    let accepting =
        accepting.into_iter().map(|state| graph.id(state)).collect::<Result<Vec<_>, _>>()?;
    let algebra = Regexes::new();
    let weight = |arc: ArcId| match &labels[arc] {
        Label::Word(word) => algebra.word(word),
        Label::Range(range) => algebra.class([range.clone()]),
    };
    let (trimmed, weights) =
        trim(&graph.digraph, graph.id(start)?, &accepting, weight, algebra.one());
    let [source, sink] = [2, 1].map(|from_end| VertexId::new(trimmed.vertex_count - from_end));

    let sizes = Sizes::new(&trimmed, |arc| algebra.size(weights[arc]));
    let eliminate = |mut order: Vec<VertexId>| {
        order.extend([source, sink]);
        let plan = Planner::new()
            .strategy(Strategy::Elimination)
            .order(Order::Given(order))
            .plan(&trimmed)?;
        plan.factor(&trimmed, &algebra, |arc| weights[arc])?.between(source, sink)
    };
    let mut best = None;
    for order in order::candidates(sizes)
        .map_err(|limit| Error::TooLarge { what: "steps of state elimination", limit })?
    {
        let regex = eliminate(order).map_err(|error| error.map_vertices(|_| start))?;
        best = best.filter(|&best| algebra.size(best) <= algebra.size(regex)).or(Some(regex));
    }
    Ok(Language { regex: best.expect("there is always a greedy order"), algebra })
}

/// Keeps the arcs that some accepted word takes, and adds a source and a sink as the last vertices.
fn trim(
    digraph: &Digraph,
    start: VertexId,
    accepting: &[VertexId],
    weight: impl Fn(ArcId) -> Regex,
    empty_word: Regex,
) -> (Digraph, IdVec<ArcId, Regex>) {
    let reached = mark_reached(&digraph.neighbours(Direction::Forward), [start]);
    let hopeful = mark_reached(&digraph.neighbours(Direction::Backward), accepting.iter().copied());
    let [source, sink] = [0, 1].map(|extra| VertexId::new(digraph.vertex_count + extra));
    let inner = digraph
        .arcs
        .enumerated()
        .filter(|(_, arc)| reached[arc.tail] && hopeful[arc.head])
        .map(|(arc, &ends)| (ends, weight(arc)));
    let exits =
        accepting.iter().filter(|&&state| reached[state]).map(|&tail| Ends { tail, head: sink });
    let outer = exits.chain([Ends { tail: source, head: start }]).map(|ends| (ends, empty_word));
    let (arcs, weights): (Vec<_>, Vec<_>) = inner.chain(outer).unzip();
    (Digraph { vertex_count: digraph.vertex_count + 2, arcs: arcs.into() }, weights.into())
}

/// For each vertex, an expression for all the paths to it from `source`, in which symbol `i` is edge
/// `i`. [`PathExpressions::evaluate`] gives their value in any algebra. On a reducible graph they
/// take O(m α(m, n)) space in all.
///
/// # Errors
/// [`Error::FillLimit`], [`Error::UnknownVertex`].
pub fn path_expressions<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    source: V,
) -> Result<(PathExpressions, VertexMap<V, Expression>), Error<V>> {
    let algebra = PathExpressions::new();
    let mut indices = 0..;
    let symbol = |_| algebra.symbol(indices.next().unwrap_or_default());
    let expressions =
        Planner::new().root(source).plan(graph)?.factor(graph, &algebra, symbol)?.from(source)?;
    Ok((algebra, expressions))
}
