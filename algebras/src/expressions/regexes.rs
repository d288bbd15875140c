use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::RangeInclusive;

use super::arena::Arena;
use super::text::{self, TextTooLong};
use crate::{ClosedSemiring, Laws, Semiring, Undefined};

/// Regular expressions over characters: `⊕` is alternation and `⊙` concatenation.
///
/// Equal subexpressions are shared, and each is simplified as it is built, into character classes,
/// `+`, `?` and common factors. Equal values denote the same language; unequal ones may too.
#[derive(Clone, Debug)]
pub struct Regexes {
    store: RefCell<Store>,
}

/// A value of [`Regexes`]. It has meaning only in the algebra that made it, and another may panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Regex(usize);

const NOTHING: Regex = Regex(0);
const EMPTY_WORD: Regex = Regex(1);

/// How many levels of two alternatives are searched for a common factor.
const FACTORING_DEPTH: u8 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Nothing,
    EmptyWord,
    /// An index into the classes.
    Class(usize),
    Either(Regex, Regex),
    Then(Regex, Regex),
    Star(Regex),
    Plus(Regex),
    Optional(Regex),
}

#[derive(Clone, Debug)]
pub(super) struct Store {
    arena: Arena<Node>,
    /// Each is a list of ranges that ascend and do not touch.
    classes: Arena<Box<[(char, char)]>>,
    sizes: Vec<u64>,
}

impl Default for Regexes {
    fn default() -> Self {
        let store = Store {
            arena: Arena::new([Node::Nothing, Node::EmptyWord]),
            classes: Arena::new([]),
            sizes: alloc::vec![0, 0],
        };
        Self { store: RefCell::new(store) }
    }
}

impl Regexes {
    /// An algebra without expressions yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Exactly this word, which may be empty.
    pub fn word(&self, word: &str) -> Regex {
        word.chars().fold(EMPTY_WORD, |prefix, next| self.mul(&prefix, &self.class([next..=next])))
    }

    /// Any one character from these ranges.
    pub fn class(&self, ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Regex {
        let ranges = ranges
            .into_iter()
            .filter(|range| !range.is_empty())
            .map(RangeInclusive::into_inner)
            .collect();
        self.store.borrow_mut().class(ranges)
    }

    /// The number of characters to match that the text mentions, with a class counted as its
    /// members. It stops at `u64::MAX`. O(1).
    pub fn size(&self, regex: Regex) -> u64 {
        self.store.borrow().sizes[regex.0]
    }

    /// The expression in the syntax that the `regex` crate and Python's `re` share. It is not
    /// anchored, and can be put between `^` and `$` as it is.
    ///
    /// # Errors
    /// If the text would be longer than `limit` bytes. Sharing lets it be exponentially longer than
    /// the DAG.
    pub fn text(&self, regex: Regex, limit: usize) -> Result<String, TextTooLong> {
        text::write(&self.store.borrow(), regex, limit)
    }

    /// How deep its [text](Self::text) nests: the least `nest_limit` with which the `regex` crate takes
    /// it. That is 250 by default. Takes O(1) for each expression of this algebra.
    pub fn nesting(&self, regex: Regex) -> usize {
        text::nesting(&self.store.borrow(), regex)
    }
}

impl Regex {
    pub(super) fn index(self) -> usize {
        self.0
    }
}

impl Store {
    /// Each comes after its parts.
    pub(super) fn nodes_up_to(&self, last: Regex) -> &[Node] {
        &self.arena.nodes[..=last.0]
    }

    pub(super) fn node(&self, regex: Regex) -> Node {
        self.arena.nodes[regex.0]
    }

    pub(super) fn ranges(&self, class: usize) -> &[(char, char)] {
        &self.classes.nodes[class]
    }

    fn intern(&mut self, node: Node) -> Regex {
        let index = self.arena.intern(node);
        if index == self.sizes.len() {
            self.sizes.push(match node {
                Node::Nothing | Node::EmptyWord => 0,
                Node::Class(class) => self
                    .ranges(class)
                    .iter()
                    .map(|&(first, last)| (first..=last).count() as u64)
                    .sum(),
                Node::Either(a, b) | Node::Then(a, b) => {
                    self.sizes[a.0].saturating_add(self.sizes[b.0])
                }
                Node::Star(a) | Node::Plus(a) | Node::Optional(a) => self.sizes[a.0],
            });
        }
        Regex(index)
    }

    fn class(&mut self, mut ranges: Vec<(char, char)>) -> Regex {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = u32::from(next.0) <= u32::from(kept.1) + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        if ranges.is_empty() {
            return NOTHING;
        }
        let class = self.classes.intern(ranges.into());
        self.intern(Node::Class(class))
    }

    fn either(&mut self, a: Regex, b: Regex, depth: u8) -> Regex {
        match (self.node(a), self.node(b)) {
            _ if a == b => a,
            (Node::Nothing, _) => b,
            (_, Node::Nothing) => a,
            (Node::EmptyWord, _) => self.optional(b),
            (_, Node::EmptyWord) => self.optional(a),
            // What is optional is never optional itself, so this recurses at most twice.
            (Node::Optional(a), _) => self.optional_either(a, b, depth),
            (_, Node::Optional(b)) => self.optional_either(a, b, depth),
            _ => self.merged(a, b, depth).unwrap_or_else(|| self.intern(Node::Either(a, b))),
        }
    }

    fn optional_either(&mut self, a: Regex, b: Regex, depth: u8) -> Regex {
        let either = self.either(a, b, depth);
        self.optional(either)
    }

    /// `a|b`, if it can be written in less than the two together.
    fn merged(&mut self, a: Regex, b: Regex, depth: u8) -> Option<Regex> {
        if let (Node::Class(a), Node::Class(b)) = (self.node(a), self.node(b)) {
            return Some(self.class([self.ranges(a), self.ranges(b)].concat()));
        }
        let depth = depth.checked_sub(1)?;
        let ((a_first, a_rest), (b_first, b_rest)) =
            (self.split(a, End::First), self.split(b, End::First));
        if a_first == b_first {
            let (a_rest, b_rest) = (self.join(&a_rest, End::First), self.join(&b_rest, End::First));
            let rest = self.either(a_rest, b_rest, depth);
            return Some(self.then(a_first, rest));
        }
        let ((a_last, a_rest), (b_last, b_rest)) =
            (self.split(a, End::Last), self.split(b, End::Last));
        if a_last == b_last {
            let (a_rest, b_rest) = (self.join(&a_rest, End::Last), self.join(&b_rest, End::Last));
            let rest = self.either(a_rest, b_rest, depth);
            return Some(self.then(rest, a_last));
        }
        let Node::Either(left, right) = self.node(a) else { return None };
        if let Some(right) = self.merged(right, b, depth) {
            return Some(self.intern(Node::Either(left, right)));
        }
        let left = self.merged(left, b, depth)?;
        Some(self.intern(Node::Either(left, right)))
    }

    /// The factor at one end, as far down as the search goes, and the others from the outside in.
    fn split(&self, mut regex: Regex, end: End) -> (Regex, Factors) {
        let mut rest = Factors::new();
        while let (Node::Then(first, last), true) =
            (self.node(regex), rest.len() < FACTORING_DEPTH.into())
        {
            let (near, far) = if end == End::First { (first, last) } else { (last, first) };
            rest.push(far);
            regex = near;
        }
        (regex, rest)
    }

    /// The product of the other factors that [`split`](Self::split) gave.
    fn join(&mut self, rest: &[Regex], end: End) -> Regex {
        rest.iter().rev().fold(EMPTY_WORD, |near, &far| {
            if end == End::First { self.plain_then(near, far) } else { self.plain_then(far, near) }
        })
    }

    fn then(&mut self, a: Regex, b: Regex) -> Regex {
        let ((last, before), (first, after)) =
            (self.split(a, End::Last), self.split(b, End::First));
        let (before, joint, after) = match (self.node(last), self.node(first)) {
            (_, Node::Star(body)) if body == a => (&[][..], Node::Plus(body), &after[..]),
            (Node::Star(body), _) if body == b => (&before[..], Node::Plus(body), &[][..]),
            (_, Node::Star(body)) if body == last => (&before[..], Node::Plus(body), &after[..]),
            (Node::Star(body), _) if body == first => (&before[..], Node::Plus(body), &after[..]),
            (Node::Star(_), _) if last == first => (&before[..], self.node(last), &after[..]),
            _ => return self.plain_then(a, b),
        };
        let (before, joint, after) =
            (self.join(before, End::Last), self.intern(joint), self.join(after, End::First));
        let start = self.plain_then(before, joint);
        self.plain_then(start, after)
    }

    fn plain_then(&mut self, a: Regex, b: Regex) -> Regex {
        match (a, b) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY_WORD, only) | (only, EMPTY_WORD) => only,
            _ => self.intern(Node::Then(a, b)),
        }
    }

    fn optional(&mut self, a: Regex) -> Regex {
        match self.node(a) {
            Node::EmptyWord | Node::Optional(_) | Node::Star(_) => a,
            Node::Plus(body) => self.intern(Node::Star(body)),
            _ => self.intern(Node::Optional(a)),
        }
    }

    fn star(&mut self, a: Regex) -> Regex {
        match self.node(a) {
            Node::Nothing | Node::EmptyWord => EMPTY_WORD,
            Node::Star(body) | Node::Plus(body) | Node::Optional(body) => {
                self.intern(Node::Star(body))
            }
            _ => self.intern(Node::Star(a)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

type Factors = smallvec::SmallVec<[Regex; FACTORING_DEPTH as usize]>;

impl Semiring for Regexes {
    type Value = Regex;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Regex {
        NOTHING
    }
    fn one(&self) -> Regex {
        EMPTY_WORD
    }
    fn add(&self, a: &Regex, b: &Regex) -> Regex {
        self.store.borrow_mut().either(*a, *b, FACTORING_DEPTH)
    }
    fn mul(&self, a: &Regex, b: &Regex) -> Regex {
        self.store.borrow_mut().then(*a, *b)
    }
    fn is_zero(&self, value: &Regex) -> bool {
        *value == NOTHING
    }
}

impl ClosedSemiring for Regexes {
    fn star(&self, a: &Regex) -> Result<Regex, Undefined> {
        Ok(self.store.borrow_mut().star(*a))
    }
}
