//! N-Triples, to the grammar at <https://www.w3.org/TR/n-triples/>. A term's name is its text, brackets and all.

use std::borrow::Cow;
use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::parts::Weights;
use super::{ReadError, foreign, memory};

fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, row)| !row.is_empty() && !row.starts_with('#'))
}

/// Whether the first row opens with a subject and a predicate, and goes on.
pub(super) fn is_ntriples(text: &str) -> bool {
    let Some((_, mut rest)) = rows(text).next() else { return false };
    node(&mut rest).is_some()
        && iri(&mut rest).is_some_and(|it| it.contains(':'))
        && rest.starts_with(['<', '_', '"'])
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut draft = Draft { weights: Weights::OnRequest, ..Draft::new() };
    for (line, mut rest) in rows(text) {
        if foreign::is_turtle(rest) {
            return Err(foreign::unread("Turtle"));
        }
        let expected = |what: &str, rest: &str| {
            ReadError::at(line, format!("expected {what} of N-Triples, found {}", quoted(rest)))
        };
        let subject = node(&mut rest).ok_or_else(|| expected("the subject", rest))?;
        let predicate = iri(&mut rest).ok_or_else(|| expected("the predicate", rest))?;
        let object = node(&mut rest)
            .or_else(|| literal(&mut rest))
            .ok_or_else(|| expected("the object", rest))?;
        if node(&mut rest).is_some() {
            return Err(foreign::unread("N-Quads"));
        }
        let after = rest.strip_prefix('.').map(str::trim_start);
        if !after.is_some_and(|after| after.is_empty() || after.starts_with('#')) {
            return Err(expected("the closing full stop", rest));
        }
        let edge = draft.join([&subject, &object], false, line);
        draft.edges.set_text(edge, "label", &predicate);
    }
    Ok(draft)
}

/// Moves past a term of `len` bytes, if its escapes are valid.
fn take<'a>(rest: &mut &'a str, len: usize) -> Option<Cow<'a, str>> {
    let term = canonical(&rest[..len])?;
    *rest = rest[len..].trim_start();
    Some(term)
}

fn iri_len(text: &str) -> Option<usize> {
    let end = text.strip_prefix('<')?.find(|c: char| c <= ' ' || "<>\"{}|^`".contains(c))?;
    text[1 + end..].starts_with('>').then_some(end + 2)
}

fn iri<'a>(rest: &mut &'a str) -> Option<Cow<'a, str>> {
    take(rest, iri_len(rest)?)
}

/// An IRI or a blank node.
fn node<'a>(rest: &mut &'a str) -> Option<Cow<'a, str>> {
    let Some(label) = rest.strip_prefix("_:") else { return iri(rest) };
    let is_part = |c: char| c.is_alphanumeric() || "_-.:·".contains(c);
    let label = label.split(|c| !is_part(c)).next()?.trim_end_matches('.');
    if label.is_empty() { None } else { take(rest, 2 + label.len()) }
}

/// With its language or its type.
fn literal<'a>(rest: &mut &'a str) -> Option<Cow<'a, str>> {
    let mut is_escaped = false;
    let closes = |c| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    let len = 2 + rest.strip_prefix('"')?.find(closes)?;
    let after = &rest[len..];
    let suffix = if let Some(datatype) = after.strip_prefix("^^") {
        2 + iri_len(datatype)?
    } else if let Some(language) = after.strip_prefix('@') {
        1 + language.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').next()?.len()
    } else {
        0
    };
    take(rest, len + suffix)
}

/// Resolves `\u` and `\U`, so that two spellings of a term are one vertex.
fn canonical(term: &str) -> Option<Cow<'_, str>> {
    if !term.contains('\\') {
        return Some(term.into());
    }
    memory::require(2 * term.len());
    let mut plain = String::new();
    let mut rest = term;
    while let Some((before, escape)) = rest.split_once('\\') {
        plain.push_str(before);
        let len = match escape.chars().next()? {
            'u' => 5,
            'U' => 9,
            't' | 'b' | 'n' | 'r' | 'f' | '"' | '\'' | '\\' => 1,
            _ => return None,
        };
        if len == 1 {
            plain.extend(["\\", &escape[..1]]);
        } else {
            plain.push(char::from_u32(u32::from_str_radix(escape.get(1..len)?, 16).ok()?)?);
        }
        rest = &escape[len..];
    }
    Some((plain + rest).into())
}
