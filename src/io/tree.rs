//! Nested values, which is what JSON and GML have in common. They lie in one list, so that nothing recurses.

use std::borrow::Cow;
use std::format;
use std::ops::Range;
use std::prelude::rust_2024::*;

use super::attributes::Attributes;
use super::limits::check_depth;
use super::{ReadError, memory};

/// An object with a longer path is one value. Otherwise each of its fields would repeat that path.
const LONGEST_PATH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Object,
    List,
    String,
    /// A number, a truth value, or the like.
    Word,
    Null,
}

struct Node {
    kind: Kind,
    /// These are places in the text, without the quotes of a string.
    key: Range<u32>,
    value: Range<u32>,
    line: u32,
    /// The first node that is not within this one.
    end: u32,
}

pub(super) struct Tree<'a> {
    text: &'a str,
    unescape: fn(&str) -> Cow<'_, str>,
    /// In preorder. The first is an object that holds the values of the top level.
    nodes: Vec<Node>,
    open: Vec<usize>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(text: &'a str, unescape: fn(&str) -> Cow<'_, str>) -> Self {
        let root = Node { kind: Kind::Object, key: 0..0, value: 0..0, line: 1, end: 1 };
        Self { text, unescape, nodes: std::vec![root], open: Vec::new() }
    }

    /// An object or a list takes the values that follow, until it is closed.
    pub(super) fn add(
        &mut self,
        kind: Kind,
        key: Range<usize>,
        value: Range<usize>,
        line: usize,
    ) -> Result<(), ReadError> {
        if matches!(kind, Kind::Object | Kind::List) {
            self.open.push(self.nodes.len());
            check_depth(self.open.len(), line)?;
        }
        let [key, value] = [key, value].map(|range| range.start as u32..range.end as u32);
        let end = self.nodes.len() as u32 + 1;
        memory::push(&mut self.nodes, Node { kind, key, value, line: line as u32, end });
        self.nodes[0].end = end;
        Ok(())
    }

    /// The kind of the innermost value that is open.
    pub(super) fn open(&self) -> Option<Kind> {
        self.open.last().map(|&index| self.nodes[index].kind)
    }

    /// Closes that value, whose text ends at `offset`.
    pub(super) fn close(&mut self, offset: usize) {
        if let Some(index) = self.open.pop() {
            self.nodes[index].end = self.nodes.len() as u32;
            self.nodes[index].value.end = offset as u32;
        }
    }

    pub(super) fn root(&self) -> Item<'_> {
        Item { tree: self, index: 0 }
    }
}

/// One value of a tree.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

impl<'a> Item<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    fn raw(self, range: &Range<u32>) -> &'a str {
        &self.tree.text[range.start as usize..range.end as usize]
    }

    pub(super) fn kind(self) -> Kind {
        self.node().kind
    }

    pub(super) fn is_scalar(self) -> bool {
        matches!(self.kind(), Kind::String | Kind::Word)
    }

    pub(super) fn line(self) -> usize {
        self.node().line as usize
    }

    pub(super) fn key(self) -> Cow<'a, str> {
        (self.tree.unescape)(self.raw(&self.node().key))
    }

    /// A string's content, and anything else as it is written, without the blanks outside its strings.
    pub(super) fn text(self) -> Cow<'a, str> {
        let raw = self.raw(&self.node().value);
        match self.kind() {
            Kind::String => (self.tree.unescape)(raw),
            Kind::Word | Kind::Null => raw.into(),
            Kind::Object | Kind::List => {
                memory::require(2 * raw.len());
                let mut is_quoted = false;
                let is_kept = |&character: &char| {
                    is_quoted ^= character == '"';
                    is_quoted || !character.is_whitespace()
                };
                raw.chars().filter(is_kept).collect()
            }
        }
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.node().end as usize;
        let at = move |index| (index < end).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.node().end as usize))
    }

    /// The first member with this key, unless it is null.
    pub(super) fn get(self, key: &str) -> Option<Self> {
        self.children().find(|child| child.key() == key).filter(|it| it.kind() != Kind::Null)
    }

    /// `noun` says what this is.
    pub(super) fn required(self, noun: &str, key: &str) -> Result<Self, ReadError> {
        self.get(key).ok_or_else(|| self.error(format!("this {noun} has no `{key}`")))
    }

    pub(super) fn error(self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.line(), cause)
    }

    /// Gives `item` a field for each member of this object that is not `taken`. Nested ones are named by their paths.
    pub(super) fn copy_fields(self, attributes: &mut Attributes, item: usize, taken: &[&str]) {
        let mut path = String::new();
        // For each object that is open, its end and the length of its path.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let mut index = self.index + 1;
        while index < self.node().end as usize {
            let member = Self { index, ..self };
            while open.last().is_some_and(|&(end, _)| end <= index) {
                open.pop();
            }
            path.truncate(open.last().map_or(0, |&(_, len)| len));
            memory::push_str(&mut path, &member.key());
            index = member.node().end as usize;
            if open.is_empty() && taken.contains(&&*path) {
                continue;
            }
            if member.kind() == Kind::Null {
                // A weight that is null everywhere must be missed, and not taken for 1.
                attributes.column(&path);
            } else if member.kind() == Kind::Object && path.len() < LONGEST_PATH {
                path.push('.');
                open.push((index, path.len()));
                index = member.index + 1;
            } else {
                attributes.add_text(item, &path, &member.text());
            }
        }
    }
}
