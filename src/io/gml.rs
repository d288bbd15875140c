//! GML: keys, each with a number, a string, or a list of keys in brackets. A graph is undirected unless it
//! says otherwise.

use std::format;
use std::prelude::rust_2024::*;

use super::ReadError;
use super::draft::Draft;
use super::error::quoted;
use super::limits::check_depth;
use super::records::{Record, Records};

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    /// A string keeps its quotes. `""` at the end.
    fn next(&mut self) -> Result<&'a str, ReadError> {
        loop {
            let len = match self.rest.chars().next() {
                None => 0,
                Some('"') => {
                    2 + self.rest[1..]
                        .find('"')
                        .ok_or_else(|| ReadError::at(self.line, "this string is never closed"))?
                }
                Some('#') => self.rest.find('\n').unwrap_or(self.rest.len()),
                Some(first) if first.is_whitespace() || "[]".contains(first) => first.len_utf8(),
                Some(_) => self
                    .rest
                    .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                    .unwrap_or(self.rest.len()),
            };
            let token;
            (token, self.rest) = self.rest.split_at(len);
            self.line += token.matches('\n').count();
            if !token.starts_with(|c: char| c.is_whitespace() || c == '#') {
                return Ok(token);
            }
        }
    }
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let (mut tokens, mut records, mut open, mut graphs) =
        (Tokens { rest: text, line: 1 }, Records::default(), Vec::new(), 0);
    loop {
        let (key, line) = (tokens.next()?, tokens.line);
        match key {
            "" if !open.is_empty() => {
                return Err(ReadError::at(line, "the file ends inside a list"));
            }
            "" if graphs == 1 => return records.into_draft(&["label", "name"]),
            "" => {
                return Err(ReadError::new(format!(
                    "a GML file has one `graph`, and this has {graphs}"
                )));
            }
            "]" if open.pop().is_some() => continue,
            _ if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                return Err(ReadError::at(
                    line,
                    format!("expected a key of GML, found {}", quoted(key)),
                ));
            }
            _ => {}
        }
        let value = tokens.next()?;
        let plain = value.trim_matches('"');
        let field =
            || (key.into(), quick_xml::escape::unescape(plain).unwrap_or(plain.into()).into());
        match (&open[..], key, value) {
            (_, _, "" | "]") => {
                return Err(ReadError::at(line, format!("{} has no value", quoted(key))));
            }
            ([], "graph", "[") => graphs += 1,
            (["graph"], "node", "[") => records.nodes.push(Record { line, fields: Vec::new() }),
            (["graph"], "edge", "[") => records.edges.push(Record { line, fields: Vec::new() }),
            (_, _, "[") => {}
            (["graph"], "directed", _) => records.is_directed = plain != "0",
            (["graph", "node"], ..) => {
                records.nodes.last_mut().into_iter().for_each(|node| node.fields.push(field()))
            }
            (["graph", "edge"], ..) => {
                records.edges.last_mut().into_iter().for_each(|edge| edge.fields.push(field()))
            }
            _ => {}
        }
        open.extend((value == "[").then_some(key));
        check_depth(open.len(), line)?;
    }
}
