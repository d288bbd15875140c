//! Edges as people write them.
//!
//! ```text
//! row   = [bullet] names {arrow names} [note] [";"] [comment]
//! names = name {"," name}
//! note  = ":" text | [","] number | "(" number ")" | "[" text "]"
//! ```

use std::format;
use std::prelude::rust_2024::*;

use super::lines;
use crate::io::draft::Draft;
use crate::io::error::quoted;
use crate::io::limits::SizeAllowance;
use crate::io::names::Interner;
use crate::io::numbers::looks_numeric;
use crate::io::{ReadError, doubts, memory};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Forward,
    Backward,
    Both,
}

/// Longer ones first.
const ARROWS: &[(&str, Way)] = &[
    ("<-->", Way::Both),
    ("<->", Way::Both),
    ("<=>", Way::Both),
    ("↔", Way::Both),
    (" -- ", Way::Both),
    (" - ", Way::Both),
    ("-->", Way::Forward),
    ("==>", Way::Forward),
    ("->", Way::Forward),
    ("=>", Way::Forward),
    (" > ", Way::Forward),
    ("→", Way::Forward),
    ("⟶", Way::Forward),
    ("⇒", Way::Forward),
    ("<--", Way::Backward),
    ("<-", Way::Backward),
    ("←", Way::Backward),
];

/// Cuts at the first arrow outside quotes. Returns the arrow too.
fn split_arrow(row: &str) -> Option<(&str, (&'static str, Way), &str)> {
    let mut is_quoted = false;
    for (at, character) in row.char_indices() {
        is_quoted ^= character == '"';
        if is_quoted || character.is_ascii_alphanumeric() {
            continue;
        }
        if let Some(&(arrow, way)) = ARROWS.iter().find(|it| row[at..].starts_with(it.0)) {
            return Some((&row[..at], (arrow, way), &row[at + arrow.len()..]));
        }
    }
    None
}

/// A row without its bullet, its comment and its closing semicolon.
fn content(row: &str) -> &str {
    let numbered = row.split_once(' ').filter(|(first, _)| {
        first.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u32>().is_ok())
    });
    let bulleted = ["- ", "* ", "+ ", "• "].iter().find_map(|bullet| row.strip_prefix(bullet));
    let row = bulleted.or(numbered.map(|(_, rest)| rest)).unwrap_or(row);
    // A mark that follows an arrow or a comma starts a name.
    let is_comment = |&at: &usize| !row[..at].trim_end().ends_with(['>', '-', '→', ',']);
    let marks = [" #", "\t#", " //", "\t//", "// ", "/* ", " % "]
        .map(|mark| row.match_indices(mark).map(|it| it.0).take(100).find(is_comment));
    row[..marks.into_iter().flatten().min().unwrap_or(row.len())].trim_matches([';', ' ', '\t'])
}

/// Whether most of the first rows have an arrow between their first names. One in a later cell is part of a label.
pub(super) fn has_arrows(text: &str) -> bool {
    let has_arrow = |row| {
        let Some((before, (arrow, _), after)) = split_arrow(content(row)) else { return false };
        let is_spaced =
            arrow.starts_with(' ') || before.ends_with([' ', '\t']) || before.contains(" -");
        let is_cell = before.trim().contains(['\t', ';', '|'])
            || before.matches(',').count() != before.matches(", ").count()
            || before.trim().is_empty()
            || arrow == " - " && (before.contains(',') || after.contains([',', ';', '\t']));
        !is_cell && (is_spaced || !before.replace(", ", "").contains(' '))
    };
    let sample = lines(text).take(100).map(|(_, row)| row).filter(|row| row.len() < 1 << 20);
    // A name alone is a vertex without edges.
    let sample =
        sample.filter(|row| !row.chars().all(|c| c.is_alphanumeric() || "_./".contains(c)));
    2 * sample.clone().filter(|row| has_arrow(row)).count() > sample.count()
}

/// What the rows as a whole show about each one.
struct Habits {
    /// The names that come before some arrow.
    tails: Interner,
    tails_have_blanks: bool,
    tails_are_numbers: bool,
    /// Whether a last word after a head is a label: `a -> b go`.
    has_bare_labels: bool,
    /// Whether each row ends with a comma and a number that no arrow starts from.
    has_number_column: bool,
}

impl Habits {
    fn new(text: &str) -> Self {
        let mut tails = Interner::default();
        let mut lasts = Vec::new();
        for (_, row) in lines(text) {
            let mut rest = content(row);
            let has_arrow = split_arrow(rest).is_some();
            while let Some((before, _, after)) = split_arrow(rest) {
                for name in names(before) {
                    tails.intern(name);
                }
                rest = after;
            }
            if has_arrow {
                memory::push(&mut lasts, rest.trim());
            }
        }
        let all_tails = (0..tails.len() as u32).map(|tail| tails.get(tail));
        let tails_have_blanks =
            all_tails.clone().any(|name| name.contains(' ') && !name.starts_with('"'));
        let tails_are_numbers = all_tails.clone().any(looks_numeric);
        let has_bare_label = |last: &&str| {
            last.split_once([' ', '\t']).is_some_and(|(head, rest)| {
                tails.find(head).is_some()
                    && !looks_numeric(rest)
                    && !rest.starts_with([':', '(', '[', ','])
            })
        };
        let has_bare_labels = !tails_have_blanks && lasts.iter().any(has_bare_label);
        let is_column = |last: &&str| {
            last.rsplit_once(',')
                .is_some_and(|it| looks_numeric(it.1) && tails.find(it.1.trim()).is_none())
        };
        let has_number_column =
            lasts.len() > 1 && lasts.iter().all(|it| it.matches(',').count() == 1 && is_column(it));
        Self { tails, tails_have_blanks, tails_are_numbers, has_bare_labels, has_number_column }
    }

    /// Parts the last names of a row from their note.
    fn split_note<'a>(&self, last: &'a str) -> Result<(&'a str, Option<&'a str>), String> {
        let last = last.trim();
        // The note comes after any name in quotes.
        let start = last.strip_prefix('"').and_then(|rest| rest.find('"')).map_or(0, |end| end + 2);
        let cut = |found: Option<(&'a str, &'a str)>| {
            found.map(|(before, note)| (&last[..start + before.len()], note.trim()))
        };
        let rest = &last[start..];
        let by_colon = cut(rest.split_once(": ").or_else(|| rest.split_once(" :")));
        let by_bracket = cut(rest.strip_suffix(']').and_then(|it| it.split_once(" [")));
        let by_parenthesis = cut(rest.strip_suffix(')').and_then(|it| it.rsplit_once(" (")));
        let is_amount =
            |text: &str| looks_numeric(text) || text.starts_with(|c: char| c.is_ascii_digit());
        let by_parenthesis =
            by_parenthesis.filter(|it| is_amount(it.1) && self.tails.find(last).is_none());
        if let Some((heads, note)) = by_bracket.or(by_colon).or(by_parenthesis) {
            return Ok((heads, Some(note)));
        }
        let by_blank = cut(rest.rsplit_once([' ', '\t']));
        if let Some((heads, number)) =
            by_blank.filter(|it| looks_numeric(it.1) && !it.0.trim_end().ends_with(','))
        {
            // Names may end with a number, as "Terminal 2" does.
            let is_name = self.tails.find(last).is_some()
                || self.tails_have_blanks
                    && self.tails.find(heads.trim()).is_none()
                    && self.has_numbered_tail();
            return Ok(if is_name { (last, None) } else { (heads, Some(number)) });
        }
        if let Some((heads, number)) = cut(rest.rsplit_once(',')).filter(|it| looks_numeric(it.1)) {
            if !self.tails_are_numbers || number.parse::<i64>().is_err() {
                return Ok((heads, Some(number)));
            }
            if self.has_number_column {
                return Err(format!(
                    "the number {number} could be a vertex or a weight: write a weight after a colon"
                ));
            }
        }
        if !self.has_bare_labels {
            return Ok((last, None));
        }
        match cut(rest.split_once([' ', '\t'])) {
            Some((head, label)) if !head.ends_with(',') && self.tails.find(label).is_none() => Ok((head, Some(label))),
            _ => Err("a second word after an arrow could be a vertex or a label: write a comma or a colon before it".into()),
        }
    }

    fn has_numbered_tail(&self) -> bool {
        let mut sample = (0..self.tails.len().min(100) as u32).map(|tail| self.tails.get(tail));
        sample.any(|name| name.rsplit_once(' ').is_some_and(|it| looks_numeric(it.1)))
    }
}

/// The names of a list, each with any quotes around it.
fn names(list: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let is_cut = move |c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    list.split(is_cut).map(str::trim)
}

/// Without quotes a name has nothing that could be part of an arrow or of a note.
fn checked(name: &str) -> Result<&str, String> {
    if let Some(inner) =
        name.strip_prefix('"').and_then(|it| it.strip_suffix('"')).filter(|it| !it.contains('"'))
    {
        return Ok(inner);
    }
    let is_stroke = |c: char| "-=<>~|".contains(c);
    let has_stroke = name.split_whitespace().any(|word| {
        word.starts_with(is_stroke) && !looks_numeric(name)
            || word.ends_with(['-', '=', '<', '~', '|'])
    });
    let is_balanced =
        |[open, close]: [char; 2]| name.matches(open).count() == name.matches(close).count();
    if name.is_empty() {
        Err("an arrow or a comma has no name beside it".into())
    } else if has_stroke || name.contains("-[") {
        Err(format!("{} holds part of an arrow of a kind that is not read", quoted(name)))
    } else if name.contains(['"', ';', '\t', '{', '}'])
        || name.contains(": ")
        || name.starts_with('[')
        || !is_balanced(['(', ')'])
        || !is_balanced(['[', ']'])
    {
        Err(format!("expected names with arrows between them, found {}", quoted(name)))
    } else {
        Ok(name)
    }
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let habits = Habits::new(text);
    let mut draft = Draft::new();
    let mut allowance = SizeAllowance::new(text);
    for (line, row) in lines(text) {
        let error = |cause: String| ReadError::at(line, cause);
        let mut rest = content(row);
        if split_arrow(rest).is_none()
            && rest.contains([' ', ',', ':'])
            && habits.tails.find(rest).is_none()
        {
            return Err(error(format!(
                "expected names with arrows between them, as in the other lines, found {}",
                quoted(row)
            )));
        }
        let mut tails = Vec::new();
        let mut way = Way::Forward;
        loop {
            let next = split_arrow(rest);
            let (list, note) = match next {
                Some((before, ..)) => (before, None),
                None if tails.is_empty() => (rest, None),
                None => habits.split_note(rest).map_err(error)?,
            };
            let mut heads = Vec::new();
            // An arrow may lead to nothing, as in a list of successors.
            for name in names(list).filter(|_| next.is_some() || !list.is_empty()) {
                memory::push(&mut heads, draft.vertex(checked(name).map_err(error)?, line).0);
            }
            allowance.spend(tails.len().saturating_mul(heads.len()), "edges", line)?;
            join(&mut draft, [&tails, &heads], way, note, line);
            let Some((_, (_, next_way), after)) = next else { break };
            if !tails.is_empty() && (way == Way::Both) != (next_way == Way::Both) {
                return Err(error(
                    "a label within an arrow, or after a dash, is not read: write it after a colon"
                        .into(),
                ));
            }
            tails = heads;
            way = next_way;
            rest = after;
        }
    }
    if let Some((line, cause)) = doubts::odd_name(&draft) {
        draft.warn(format!("on line {line}, {cause}, and is taken whole"), &[]);
    }
    Ok(draft)
}

fn join(draft: &mut Draft, [tails, heads]: [&[u32]; 2], way: Way, note: Option<&str>, line: usize) {
    let value = note.map(|note| {
        let assignment = note.split_once('=').filter(|(name, text)| {
            name.trim().chars().all(char::is_alphabetic) && !text.contains('=')
        });
        let (name, text) =
            assignment.unwrap_or((if looks_numeric(note) { "weight" } else { "label" }, note));
        let column = draft.edges.column(name.trim());
        draft.edges.value(column, text.trim().trim_matches('"'))
    });
    for &tail in tails {
        for &head in heads {
            let [from, to] = if way == Way::Backward { [head, tail] } else { [tail, head] };
            let edge = draft.link(from, to, way == Way::Both, line);
            if let Some(value) = value {
                draft.edges.set(edge, value);
            }
        }
    }
}
