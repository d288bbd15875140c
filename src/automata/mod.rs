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
use crate::engine::eliminate::{Factored, Ordering, Planned, Settings};
use crate::graph::{ArcId, Derived, Error, GraphView, Indexed, Shape, Vertex, VertexId, VertexMap};
use crate::support::{Id, IdVec};
use crate::{Planner, Strategy};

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
    let weight = |origin: &Option<ArcId>| match origin.map(|arc| &labels[arc]) {
        Some(Label::Word(word)) => algebra.word(word),
        Some(Label::Range(range)) => algebra.class([range.clone()]),
        None => algebra.one(),
    };
    let trimmed = with_source_and_sink(graph.shape(), graph.id(start)?, &accepting);
    let weights: Vec<Regex> = trimmed.arc_origins().iter().map(weight).collect();
    let regex = shortest_regex(trimmed.shape(), &algebra, &weights);
    Ok(Language { regex: regex.map_err(|error| graph.name(trimmed.restore(error)))?, algebra })
}

/// Keeps the arcs that some accepted word takes, and adds a source and a sink as the last vertices.
fn with_source_and_sink(shape: &Shape, start: VertexId, accepting: &[VertexId]) -> Derived {
    let mut derivation = shape.trimming(&[start], accepting, |_| true);
    let source = derivation.add_vertex(start);
    let sink = derivation.add_vertex(start);
    let is_reached = shape.reached(Direction::Forward, [start], |_| true);
    for &state in accepting.iter().filter(|state| is_reached[state.index()]) {
        derivation.add_arc(state, sink, None);
    }
    derivation.add_arc(source, start, None);
    derivation.finish(None)
}

/// The shortest of the expressions that some promising orders give, between the last two vertices.
fn shortest_regex(
    shape: &Shape,
    algebra: &Regexes,
    weights: &[Regex],
) -> Result<Regex, Error<VertexId>> {
    let [source, sink] = [2, 1].map(|from_end| VertexId::new(shape.vertex_count - from_end));
    let sizes = Sizes::new(shape, |arc| algebra.size(weights[arc.index()]));
    let orders = order::candidates(sizes)
        .map_err(|limit| Error::TooLarge { what: "steps of state elimination", limit })?;
    let mut best = None;
    for order in orders {
        let mut ranks = IdVec::filled(0, shape.vertex_count);
        for (rank, state) in (0..).zip(order.into_iter().chain([source, sink])) {
            ranks[state] = rank;
        }
        let ordering = Ordering::Ranked(ranks);
        let settings =
            Settings { strategy: Strategy::Elimination, ordering, ..Settings::default() };
        let factored = Factored::new(&Planned::new(shape, &settings)?, algebra, weights.to_vec())?;
        let regex = factored.between(algebra, source, sink)?;
        if best.is_none_or(|best| algebra.size(regex) < algebra.size(best)) {
            best = Some(regex);
        }
    }
    Ok(best.expect("there is always a greedy order"))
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
