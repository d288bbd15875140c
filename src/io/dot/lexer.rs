//! The tokens of DOT.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use crate::io::ReadError;
use crate::io::error::quoted;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name, a numeral or a quoted string, without its quotes.
    Id(Cow<'a, str>),
    /// The text between the outer angle brackets.
    Html(&'a str),
    /// A keyword in lower case, or punctuation.
    Symbol(&'static str),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const PUNCTUATION: [&str; 10] = ["->", "--", "{", "}", "[", "]", ";", ",", ":", "="];

/// Reads one token ahead.
pub(super) struct Lexer<'a> {
    rest: &'a str,
    rest_line: usize,
    pub(super) token: Token<'a>,
    /// The line of `token`.
    pub(super) line: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, ReadError> {
        let mut lexer = Self { rest: text, rest_line: 1, token: Token::End, line: 1 };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Returns the token that was current.
    pub(super) fn advance(&mut self) -> Result<Token<'a>, ReadError> {
        self.skip_blanks()?;
        self.line = if self.rest.is_empty() { self.line } else { self.rest_line };
        let next = self.scan()?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// The text after the current token.
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn is(&self, symbol: &'static str) -> bool {
        self.token == Token::Symbol(symbol)
    }

    pub(super) fn accept(&mut self, symbol: &'static str) -> Result<bool, ReadError> {
        if self.is(symbol) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, symbol: &'static str) -> Result<(), ReadError> {
        if self.accept(symbol)? { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub(super) fn accept_id(&mut self) -> Result<Option<Cow<'a, str>>, ReadError> {
        if matches!(self.token, Token::Symbol(_) | Token::End) {
            return Ok(None);
        }
        Ok(match self.advance()? {
            Token::Id(id) => Some(id),
            Token::Html(id) => Some(id.into()),
            Token::Symbol(_) | Token::End => None,
        })
    }

    pub(super) fn expect_id(&mut self, what: &str) -> Result<Cow<'a, str>, ReadError> {
        self.accept_id()?.ok_or_else(|| self.unexpected(what))
    }

    pub(super) fn unexpected(&self, expected: &str) -> ReadError {
        let found = match &self.token {
            Token::Id(id) => quoted(id),
            Token::Html(_) => "an HTML string".into(),
            Token::Symbol(symbol) => format!("`{symbol}`"),
            Token::End => "the end of the file".into(),
        };
        ReadError::at(self.line, format!("expected {expected}, found {found}"))
    }

    fn scan(&mut self) -> Result<Token<'a>, ReadError> {
        let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii();
        let rest = self.rest;
        let Some(first) = rest.chars().next() else { return Ok(Token::End) };
        if is_letter(first) {
            let word = self.take(
                rest.find(|c: char| !is_letter(c) && !c.is_ascii_digit()).unwrap_or(rest.len()),
            );
            return Ok(KEYWORDS
                .into_iter()
                .find(|keyword| keyword.eq_ignore_ascii_case(word))
                .map_or(Token::Id(word.into()), Token::Symbol));
        }
        if let Some(symbol) = PUNCTUATION.into_iter().find(|symbol| rest.starts_with(symbol)) {
            self.take(symbol.len());
            return Ok(Token::Symbol(symbol));
        }
        match first {
            '"' => self.strings(),
            '<' => self.html(),
            '-' | '.' | '0'..='9' => {
                let len = 1 + rest[1..]
                    .find(|c: char| !is_letter(c) && !c.is_ascii_digit() && c != '.')
                    .unwrap_or(rest.len() - 1);
                let word = self.take(len);
                // Graphviz would split `2b` in two with a warning, which nobody means.
                let is_numeral = word.parse::<f64>().is_ok() && !word.contains(is_letter);
                if is_numeral {
                    Ok(Token::Id(word.into()))
                } else {
                    Err(self.error(format!(
                        "{} is neither a number nor a name: put it in double quotes",
                        quoted(word)
                    )))
                }
            }
            _ => Err(self.error(format!(
                "unexpected {first:?}: a name with such characters goes in double quotes"
            ))),
        }
    }

    /// Quoted strings joined by `+`.
    fn strings(&mut self) -> Result<Token<'a>, ReadError> {
        let mut text = self.string()?;
        self.skip_blanks()?;
        while self.rest.starts_with('+') {
            self.take(1);
            self.skip_blanks()?;
            if !self.rest.starts_with('"') {
                return Err(self.error("expected a quoted string after `+`"));
            }
            text.to_mut().push_str(&self.string()?);
            self.skip_blanks()?;
        }
        Ok(Token::Id(text))
    }

    /// Only `\"` and a backslash that ends a line are escapes here. The rest belong to labels.
    fn string(&mut self) -> Result<Cow<'a, str>, ReadError> {
        let body = &self.rest[1..];
        let (mut unescaped, mut copied, mut index) = (String::new(), 0, 0);
        loop {
            match body.as_bytes().get(index..).unwrap_or_default() {
                [] => return Err(self.error("this quoted string is never closed")),
                [b'"', ..] => break,
                [b'\\', escaped @ (b'"' | b'\n'), ..] => {
                    unescaped.push_str(&body[copied..index]);
                    copied = index + 1 + usize::from(*escaped == b'\n');
                    index += 2;
                }
                [b'\\', ..] => index += 2,
                _ => index += 1,
            }
        }
        self.take(index + 2);
        Ok(if copied == 0 {
            body[..index].into()
        } else {
            (unescaped + &body[copied..index]).into()
        })
    }

    fn html(&mut self) -> Result<Token<'a>, ReadError> {
        let mut depth = 0;
        let closes = |byte| {
            depth += isize::from(byte == b'<') - isize::from(byte == b'>');
            depth == 0
        };
        let end = self
            .rest
            .bytes()
            .position(closes)
            .ok_or_else(|| self.error("this HTML string is never closed"))?;
        Ok(Token::Html(&self.take(end + 1)[1..end]))
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.take(
                self.rest.len()
                    - self
                        .rest
                        .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
                        .len(),
            );
            let len = match self.rest.as_bytes() {
                [b'/', b'*', ..] => {
                    4 + self.rest[2..].find("*/").ok_or_else(|| {
                        ReadError::at(self.rest_line, "this comment is never closed")
                    })?
                }
                [b'/', b'/', ..] | [b'#', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                _ => return Ok(()),
            };
            self.take(len);
        }
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        self.rest_line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.line, cause)
    }
}
