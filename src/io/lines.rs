//! Lines and words, for the formats that are numbers in rows.

use std::format;
use std::prelude::rust_2024::*;

use super::error::quoted;
use super::numbers::{self, Number};
use super::{ReadError, memory};

/// Finds the line of an offset.
pub(super) struct LineIndex(Vec<u32>);

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        Self(memory::collect(text.match_indices('\n').map(|(offset, _)| offset as u32)))
    }

    pub(super) fn line(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&end| (end as usize) < offset)
    }
}

/// A cursor over the words of a text, one line at a time.
#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a str,
    offset: usize,
    /// Counted from 1, once a line has been entered.
    pub(super) line: usize,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 0 }
    }

    /// Moves to the next line that does not start with one of `comments`, even if it is blank.
    #[inline]
    pub(super) fn next_line(&mut self, comments: &[u8]) -> bool {
        loop {
            if self.line > 0 {
                self.skip_while(|byte| byte != b'\n');
                self.offset = self.text.len().min(self.offset + 1);
            }
            if self.offset == self.text.len() {
                return false;
            }
            self.line += 1;
            if !self.peek().is_some_and(|byte| comments.contains(&byte)) {
                return true;
            }
        }
    }

    /// As [`next_line`](Self::next_line), passing over blank lines too.
    #[inline]
    pub(super) fn next_row(&mut self, comments: &[u8]) -> bool {
        while self.next_line(comments) {
            if !self.is_at_end() {
                return true;
            }
        }
        false
    }

    #[inline]
    pub(super) fn is_at_end(&mut self) -> bool {
        self.peek().is_none_or(|byte| byte == b'\n')
    }

    /// The next word of the line, or `""`.
    #[inline]
    pub(super) fn word(&mut self) -> &'a str {
        self.peek();
        let start = self.offset;
        self.skip_while(|byte| !byte.is_ascii_whitespace());
        &self.text[start..self.offset]
    }

    /// The next word, or all that stands between two quotes.
    pub(super) fn phrase(&mut self) -> Result<&'a str, ReadError> {
        if self.peek() != Some(b'"') {
            return Ok(self.word());
        }
        let rest = &self.text[self.offset + 1..];
        // Writers do not escape a quote within the text, so the one that ends it has a blank after it.
        let is_last = |&at: &usize| rest.as_bytes().get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let marks = rest.match_indices(['"', '\n']).take_while(|it| it.1 == "\"");
        let end = marks.map(|it| it.0).find(is_last);
        let end = end.ok_or_else(|| self.error("a quote in this line is never closed"))?;
        self.offset += end + 2;
        Ok(&rest[..end])
    }

    /// Passes `word` if it comes next.
    #[inline]
    pub(super) fn take(&mut self, word: &str) -> bool {
        let is_next = self.peek() == word.bytes().next() && self.clone().word() == word;
        self.offset += if is_next { word.len() } else { 0 };
        is_next
    }

    /// Passes a whole number that 64 bits cannot hold, if one comes next.
    pub(super) fn take_huge(&mut self) -> bool {
        let word = self.clone().word();
        let is_huge = word.len() > 18
            && word.bytes().all(|byte| byte.is_ascii_digit())
            && word.parse::<i64>().is_err();
        is_huge && self.take(word)
    }

    pub(super) fn rest_of_line(&mut self) -> Vec<&'a str> {
        memory::collect(std::iter::from_fn(|| Some(self.word()).filter(|word| !word.is_empty())))
    }

    /// A whole number that is not negative. `what` is its part in the line.
    #[inline]
    pub(super) fn count(&mut self, what: &str) -> Result<usize, ReadError> {
        match self.digits() {
            Some(count) => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
            None => Err(self.unexpected(what)),
        }
    }

    /// One of `count` vertices that are numbered from `first`.
    #[inline]
    pub(super) fn vertex(&mut self, first: usize, count: usize) -> Result<u32, ReadError> {
        let number = self.count("a vertex number")?;
        match number.checked_sub(first).filter(|&index| index < count) {
            Some(index) => Ok(index as u32),
            None => Err(self.error(format!(
                "there is no vertex {number}: the {count} vertices are numbered from {first}"
            ))),
        }
    }

    #[inline]
    pub(super) fn number(&mut self, what: &str) -> Result<Number, ReadError> {
        self.spelled_number(what).map(|read| read.0)
    }

    /// With its text, unless that is a short whole number.
    #[inline]
    pub(super) fn spelled_number(
        &mut self,
        what: &str,
    ) -> Result<(Number, Option<&'a str>), ReadError> {
        if let Some(whole) = self.digits() {
            return Ok((Number::Whole(whole), None));
        }
        let mut ahead = self.clone();
        let text = ahead.word();
        match numbers::parse_plain(text) {
            Ok(number) => {
                *self = ahead;
                Ok((number, Some(text)))
            }
            Err(fault) => Err(self.unexpected(&format!("{what}{}", fault.detail()))),
        }
    }

    #[inline]
    pub(super) fn end(&mut self) -> Result<(), ReadError> {
        if self.is_at_end() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.line.max(1), cause)
    }

    /// Checks that the header's count of `what` was right, as it is not in a file that was cut short.
    pub(super) fn check_count(
        &self,
        what: &str,
        declared: usize,
        found: usize,
    ) -> Result<(), ReadError> {
        if declared == found {
            Ok(())
        } else {
            Err(self
                .error(format!("the header declares {declared} {what}, but the file has {found}")))
        }
    }

    #[cold]
    pub(super) fn unexpected(&mut self, expected: &str) -> ReadError {
        let found =
            if self.is_at_end() { "the end of the line".into() } else { quoted(self.word()) };
        self.error(format!("expected {expected}, found {found}"))
    }

    /// A word of digits that cannot overflow. It is nearly all that a large file holds.
    #[inline(always)]
    fn digits(&mut self) -> Option<i64> {
        self.peek();
        let (bytes, mut end, mut value) = (self.text.as_bytes(), self.offset, 0i64);
        while let Some(digit @ 0..=9) = bytes.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            end += 1;
        }
        let is_whole_word = (1..=18).contains(&(end - self.offset))
            && bytes.get(end).is_none_or(u8::is_ascii_whitespace);
        self.offset = if is_whole_word { end } else { self.offset };
        is_whole_word.then_some(value)
    }

    /// The next byte after any blanks.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        self.skip_while(|byte| byte != b'\n' && byte.is_ascii_whitespace());
        self.text.as_bytes().get(self.offset).copied()
    }

    #[inline(always)]
    fn skip_while(&mut self, skips: impl Fn(u8) -> bool) {
        while self.text.as_bytes().get(self.offset).is_some_and(|&byte| skips(byte)) {
            self.offset += 1;
        }
    }
}
