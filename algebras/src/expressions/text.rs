//! Printing a regular expression.

use alloc::string::String;
use core::fmt;

use super::regexes::{Node, Regex, Store};

/// The text of an expression would pass the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextTooLong {
    /// The limit, in bytes.
    pub limit: usize,
}

impl fmt::Display for TextTooLong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the regular expression is longer than the limit of {} bytes", self.limit)
    }
}

impl core::error::Error for TextTooLong {}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Alternation,
    Sequence,
    Atom,
}

enum Task {
    Text(&'static str),
    /// An expression, and how tightly its place needs it to bind.
    Expression(Regex, Binding),
}

pub(super) fn write(store: &Store, regex: Regex, limit: usize) -> Result<String, TextTooLong> {
    use Binding::{Alternation, Atom, Sequence};
    use Task::{Expression, Text};

    let mut text = String::new();
    let mut tasks = alloc::vec![Expression(regex, Sequence)];
    while let Some(task) = tasks.pop() {
        match task {
            Text(piece) => text.push_str(piece),
            Expression(regex, needed) => match store.node(regex) {
                Node::Nothing => text.push_str(r"[^\s\S]"),
                Node::EmptyWord => text.push_str("(?:)"),
                Node::Class(class) => write_class(&mut text, store.ranges(class)),
                Node::Either(a, b) if needed == Alternation => tasks.extend([
                    Expression(b, Alternation),
                    Text("|"),
                    Expression(a, Alternation),
                ]),
                Node::Then(a, b) if needed < Atom => {
                    tasks.extend([Expression(b, Sequence), Expression(a, Sequence)])
                }
                Node::Star(a) if needed < Atom => tasks.extend([Text("*"), Expression(a, Atom)]),
                Node::Plus(a) if needed < Atom => tasks.extend([Text("+"), Expression(a, Atom)]),
                Node::Optional(a) if needed < Atom => {
                    tasks.extend([Text("?"), Expression(a, Atom)])
                }
                _ => tasks.extend([Text(")"), Expression(regex, Alternation), Text("(?:")]),
            },
        }
        if text.len() > limit {
            return Err(TextTooLong { limit });
        }
    }
    Ok(text)
}

fn write_class(text: &mut String, ranges: &[(char, char)]) {
    if let [(first, last)] = *ranges
        && first == last
    {
        return write_character(text, first, r"\.+*?()|[]{}^$");
    }
    // Doubled, `&`, `~`, `-` and `|` are set operations in one syntax or reserved in the other.
    const SPECIAL: &str = r"\[]^-&~|";
    text.push('[');
    for &(first, last) in ranges {
        write_character(text, first, SPECIAL);
        if u32::from(last) > u32::from(first) + 1 {
            text.push('-');
        }
        if last > first {
            write_character(text, last, SPECIAL);
        }
    }
    text.push(']');
}

fn write_character(text: &mut String, character: char, special: &str) {
    match character {
        '\n' | '\r' | '\t' => text.extend(character.escape_default()),
        _ if character.is_control() || (character.is_whitespace() && character != ' ') => {
            text.push_str(&alloc::format!(r"\u{:04X}", u32::from(character)))
        }
        _ if special.contains(character) => text.extend(['\\', character]),
        _ => text.push(character),
    }
}
