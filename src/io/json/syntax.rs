//! JSON, with what real writers add to it: comments, `Infinity`, `NaN`, and several values in a row.

use std::borrow::Cow;
use std::format;
use std::ops::Range;
use std::prelude::rust_2024::*;

use crate::io::error::quoted;
use crate::io::tree::{Kind, Tree};
use crate::io::{ReadError, memory};

struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

/// Reads at most `count` values of the top level.
pub(in crate::io) fn parse(text: &str, count: usize) -> Result<Tree<'_>, ReadError> {
    let mut scanner = Scanner { text, offset: 0, line: 1 };
    let mut tree = Tree::new(text, unescaped);
    for _ in 0..count {
        if scanner.peek()?.is_none() {
            break;
        }
        scanner.value(&mut tree, 0..0)?;
        while let Some(kind) = tree.open() {
            scanner.member(&mut tree, kind)?;
        }
    }
    Ok(tree)
}

/// Whether the text opens as an object or a nested list does.
pub(in crate::io) fn is_json(text: &str) -> bool {
    let mut scanner = Scanner { text, offset: 0, line: 1 };
    let mut next = || {
        let byte = scanner.peek().ok()??;
        scanner.offset += 1;
        byte.is_ascii().then_some(byte)
    };
    match next() {
        Some(b'{') => matches!(next(), Some(b'"' | b'}')),
        Some(b'[') => matches!(next(), Some(b'[' | b'{' | b']')),
        _ => false,
    }
}

fn try_unescape(raw: &str) -> Option<String> {
    memory::require(4 * raw.len());
    serde_json::from_str(&format!("\"{raw}\"")).ok()
}

/// The scanner has checked the escapes.
fn unescaped(raw: &str) -> Cow<'_, str> {
    if raw.contains('\\') { try_unescape(raw).unwrap_or_default().into() } else { raw.into() }
}

impl Scanner<'_> {
    /// The next member of the innermost object or list, or its end.
    fn member(&mut self, tree: &mut Tree, kind: Kind) -> Result<(), ReadError> {
        let (opening, closing) = if kind == Kind::Object { ('{', b'}') } else { ('[', b']') };
        let is_first = self.text[..self.offset].ends_with(opening);
        if self.accept(closing)? {
            tree.close(self.offset);
            return Ok(());
        }
        if !is_first && !self.accept(b',')? {
            return Err(self.unexpected(&format!("`,` or `{}`", char::from(closing))));
        }
        if kind == Kind::List {
            return self.value(tree, 0..0);
        }
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        let key = self.string()?;
        if !self.accept(b':')? {
            return Err(self.unexpected("`:`"));
        }
        self.value(tree, key)
    }

    fn value(&mut self, tree: &mut Tree, key: Range<usize>) -> Result<(), ReadError> {
        let first = self.peek()?;
        let start = self.offset;
        let (kind, len) = match first {
            Some(b'"') => return tree.add(Kind::String, key, self.string()?, self.line),
            Some(b'{') => (Kind::Object, 1),
            Some(b'[') => (Kind::List, 1),
            _ => {
                let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                let len = self.text.as_bytes()[start..].iter().take_while(|it| is_part(it)).count();
                match &self.text[start..start + len] {
                    "null" => (Kind::Null, len),
                    "true" | "false" => (Kind::Word, len),
                    number if number.parse::<f64>().is_ok() => (Kind::Word, len),
                    _ => return Err(self.unexpected("a value")),
                }
            }
        };
        self.offset += len;
        tree.add(kind, key, start..self.offset, self.line)
    }

    /// The place of its content.
    fn string(&mut self) -> Result<Range<usize>, ReadError> {
        let start = self.offset + 1;
        let mut end = start;
        let mut has_escape = false;
        loop {
            match self.text.as_bytes().get(end) {
                None | Some(b'\n') => {
                    return Err(ReadError::at(self.line, "this string is never closed"));
                }
                Some(b'"') => break,
                Some(b'\\') => {
                    has_escape = true;
                    end += 2;
                }
                Some(_) => end += 1,
            }
        }
        if has_escape && try_unescape(&self.text[start..end]).is_none() {
            return Err(ReadError::at(self.line, "this string has an escape that JSON does not"));
        }
        self.offset = end + 1;
        Ok(start..end)
    }

    fn accept(&mut self, byte: u8) -> Result<bool, ReadError> {
        let is_next = self.peek()? == Some(byte);
        self.offset += usize::from(is_next);
        Ok(is_next)
    }

    /// The next byte after blanks and comments.
    fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            let rest = &self.text[self.offset..];
            let len = match rest.as_bytes() {
                [b' ' | b'\t' | b'\n', ..] => 1,
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    let unclosed = || ReadError::at(self.line, "this comment is never closed");
                    4 + rest[2..].find("*/").ok_or_else(unclosed)?
                }
                bytes => return Ok(bytes.first().copied()),
            };
            self.line += rest.bytes().take(len).filter(|&byte| byte == b'\n').count();
            self.offset += len;
        }
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        let found =
            self.text[self.offset..].lines().next().map_or("the end of the file".into(), quoted);
        ReadError::at(self.line, format!("expected {expected} in JSON, found {found}"))
    }
}
