//! Sets of states, known by the affine relations that hold in all of them (Karr 1976).

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

use super::dense::{Dense, MAX_WIDTH};
use super::linear::{CONSTANT, Coordinate, Linear};
use super::span::Span;
use super::vector::Vector;

/// The least affine space that holds some states of the first few variables. Nothing is known of the others.
///
/// The default is the empty space, that of a block that no run reaches.
#[derive(Default)]
pub struct Space {
    pub(super) states: States,
    /// The coordinate of the last variable that is followed.
    pub(super) last: Coordinate,
}

/// The span of the states. Its first row is a state, and the others are differences.
#[derive(Clone)]
pub(super) enum States {
    /// Never empty.
    Dense(Dense),
    Sparse(Span<Coordinate>),
}

impl Default for States {
    fn default() -> Self {
        Self::Sparse(Span::default())
    }
}

impl Clone for Space {
    fn clone(&self) -> Self {
        Self { states: self.states.clone(), last: self.last }
    }

    fn clone_from(&mut self, other: &Self) {
        match (&mut self.states, &other.states) {
            (States::Dense(own), States::Dense(other)) => own.clone_from(other),
            (own, other) => *own = other.clone(),
        }
        self.last = other.last;
    }
}

impl PartialEq for Space {
    fn eq(&self, other: &Self) -> bool {
        self.last == other.last && self.span() == other.span()
    }
}

impl Eq for Space {}

impl Space {
    /// Every state of the variables below `variable_count`.
    pub fn any(variable_count: u16) -> Self {
        let last = Coordinate::from(variable_count);
        let width = usize::from(variable_count) + 1;
        let states = if width <= MAX_WIDTH {
            States::Dense(Dense::whole(width))
        } else {
            States::Sparse(Span::of((CONSTANT..=last).map(Vector::unit)))
        };
        Self { states, last }
    }

    /// Whether it has no state.
    pub fn is_empty(&self) -> bool {
        matches!(&self.states, States::Sparse(span) if span.rows().is_empty())
    }

    pub(super) fn span(&self) -> Cow<'_, Span<Coordinate>> {
        match &self.states {
            States::Dense(dense) => Cow::Owned(dense.to_span()),
            States::Sparse(span) => Cow::Borrowed(span),
        }
    }

    /// The value of `expression`, if it is the same in every state and there is one. So `a = b` holds if the
    /// value of `a - b` is 0.
    pub fn value_of(&self, expression: &Linear) -> Option<i64> {
        let span = self.span();
        let (state, differences) = span.rows().split_first()?;
        let is_followed = expression.0.entries().iter().all(|entry| entry.0 <= self.last);
        let is_fixed = differences.iter().all(|difference| expression.0.dot(difference) == 0);
        (is_followed && is_fixed).then(|| expression.0.dot(state))
    }

    /// Expressions that are 0 in every state, of which every other such is a sum of multiples. The empty
    /// space has `1`.
    pub fn relations(&self) -> Vec<Linear> {
        // Each coordinate gets a vector: its entries in the rows, and then itself. A combination in which the
        // first part vanishes is a relation. Later variables lead, so each is expressed by earlier ones.
        let span = self.span();
        let rows = span.rows();
        let key_of = |coordinate: Coordinate| rows.len() as u64 + (self.last - coordinate);
        let mut columns: Vec<Vector<u64>> = alloc::vec![Vector::zero(); self.last as usize + 1];
        for (place, row) in (0..).zip(rows) {
            for &(coordinate, value) in row.entries() {
                columns[coordinate as usize].push(place, value);
            }
        }
        for (coordinate, column) in (CONSTANT..).zip(&mut columns) {
            column.push(key_of(coordinate), 1);
        }
        let combinations = Span::of(columns);
        let mut relations = Vec::new();
        for row in combinations.rows().iter().rev() {
            if row.entries()[0].0 >= key_of(self.last) {
                let entries =
                    row.entries().iter().map(|&(key, value)| (key_of(CONSTANT) - key, value));
                relations.push(Linear(Vector::sum_of(entries)));
            }
        }
        relations
    }

    /// Makes it hold the states of `other` too, and tells whether it grew. It then follows the variables that
    /// both did.
    pub fn join(&mut self, other: &Self) -> bool {
        if other.is_empty() {
            return false;
        }
        if self.is_empty() {
            self.clone_from(other);
            return true;
        }
        match (&mut self.states, &other.states) {
            _ if self.last != other.last => {}
            (States::Dense(own), States::Dense(other)) => return own.join(other),
            (States::Sparse(own), States::Sparse(other)) => return own.join(other.rows()),
            _ => {}
        }
        let last = self.last.min(other.last);
        let project = |row: &Vector<Coordinate>| {
            Vector::sum_of(row.entries().iter().copied().filter(|entry| entry.0 <= last))
        };
        let spans = [self.span(), other.span()];
        let rows = spans.iter().flat_map(|span| span.rows());
        let joined = Self { states: States::Sparse(Span::of(rows.map(project))), last };
        core::mem::replace(self, joined) != *self
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut set = f.debug_set();
        for relation in self.relations() {
            set.entry(&format_args!("{relation} = 0"));
        }
        set.finish()
    }
}
