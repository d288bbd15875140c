//! Signs that a list of edges was not meant as it was read. They show in the records, whatever the syntax was.

use std::collections::HashMap;
use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::memory;
use super::names::Interner;
use super::numbers::{is_missing, looks_numeric};

/// A line under a header, or a part of a box around a table.
pub(super) fn is_rule(text: &str) -> bool {
    let is_stroke = |c: char| "-=─━═".contains(c);
    let is_joint = |c: char| ":+| ".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    text.chars().all(|c| is_stroke(c) || is_joint(c))
        && text.chars().any(is_stroke)
        && text.chars().nth(1).is_some()
}

/// What a name holds that a name seldom does.
fn oddity(name: &str, draft: &Draft) -> Option<&'static str> {
    const ARROWS: [&str; 12] =
        ["->", "<-", "=>", "~>", "..>", " -- ", " > ", "→", "←", "↔", "⇒", "⟶"];
    const BULLETS: [&str; 6] = ["-", "*", "+", "•", "–", "◦"];
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    let first_word = name.split(' ').next().unwrap_or_default();
    let is_numbering = name.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u16>().is_ok());
    let is_vertex = |part: &str| draft.names.find(part.trim()).is_some();
    let mut words = name.split([' ', '&', '+']).filter(|word| !["", "and"].contains(word));
    let is_list = name.contains([';', '|'])
        && name.split([';', '|']).filter(|it| !it.trim().is_empty()).count() > 1
        || name.contains(',') && name.split(',').any(is_vertex)
        || name.starts_with(['[', '{']) && (name.contains([',', '\'']) || name.len() == 2)
        || name.ends_with(',')
        || words.clone().nth(1).is_some() && words.all(is_vertex);
    let opens = name.starts_with(['(', '[', '{']) && !name.contains([')', ']', '}']);
    if ARROWS.iter().any(|arrow| name.contains(arrow)) || [">", "<", "--"].contains(&name) {
        Some("an arrow")
    } else if is_rule(name) || name == "|" {
        Some("a rule")
    } else if BULLETS.contains(&first_word) || is_numbering {
        Some("a bullet")
    } else if opens {
        Some("the open bracket of a tuple")
    } else if is_list {
        Some("a list")
    } else {
        None
    }
}

/// The first name that holds an arrow, a rule, a bullet or a list: its line, and what it is.
pub(super) fn odd_name(draft: &Draft) -> Option<(usize, String)> {
    (0..draft.names.len()).find_map(|vertex| {
        let name = draft.names.get(vertex as u32)?;
        let cause = format!("the name {} holds {}", quoted(&name), oddity(&name, draft)?);
        Some((draft.vertex_lines[vertex] as usize, cause))
    })
}

/// Whether the heads are like labels, and the field `last` like heads: as in `a calls b`, or an automaton's `0 x 1`.
pub(super) fn may_lead_to(draft: &Draft, last: &str) -> bool {
    let mut is_tail = memory::filled(false, draft.names.len());
    for &(from, _) in &draft.ends {
        is_tail[from as usize] = true;
    }
    let is_word = |vertex: u32| {
        !is_tail[vertex as usize] && !looks_numeric(&draft.names.get(vertex).unwrap_or_default())
    };
    let cells = draft.edges.cells(last);
    let count = cells.clone().count();
    if count == 0 || !draft.ends.iter().all(|&(_, to)| is_word(to)) {
        return false;
    }
    let is_a_tail = |text| draft.names.find(text).is_some_and(|vertex| is_tail[vertex as usize]);
    let mut values = Interner::default();
    for (_, text) in cells.clone() {
        values.intern(text);
    }
    let head_count = is_tail.iter().filter(|&&is_tail| !is_tail).count();
    let tails = cells.filter(|(_, text)| is_a_tail(text)).count();
    2 * tails >= count
        || !draft.edges.holds_amounts(last) && (tails > 0 || head_count < values.len())
}

/// An accent that combines with the letter before it.
fn is_mark(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// The form that a name shares with its twins, or `None` if only a twin could show that it has one.
fn plain_form(name: &str, has_marks: bool) -> Option<String> {
    // A column with a gap turns into floats.
    if let Some(whole) = name.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok()) {
        return Some(whole.into());
    }
    // Short words, as in algebra, seldom are twins.
    let is_word = (4..200).contains(&name.len()) && !name.starts_with(|c: char| c.is_ascii_digit());
    if !is_word || name.is_ascii() && !name.ends_with('.') && !name.contains(char::is_uppercase) {
        return None;
    }
    let mut plain = String::new();
    for character in name.trim_end_matches('.').chars() {
        match character {
            '！'..='～' => plain.push(char::from((character as u32 - 0xfee0) as u8)),
            // An accented letter is one character or two. Where both spellings occur, all such letters look alike.
            _ if is_mark(character) => {
                plain.pop();
                plain.push('\0');
            }
            'À'..='ž' if has_marks => plain.push('\0'),
            _ => plain.push(character),
        }
    }
    Some(plain.to_lowercase())
}

/// Warns of two names that were perhaps meant as one, and of a name that stands for none.
pub(super) fn warn_of_twins(draft: &mut Draft) {
    let mut folded = HashMap::new();
    let mut names = (0..draft.names.len() as u32).filter_map(|vertex| draft.names.get(vertex));
    let has_marks = names.any(|name| !name.is_ascii() && name.contains(is_mark));
    for vertex in 0..draft.names.len() {
        let name = draft.names.get(vertex as u32).unwrap_or_default();
        let line = draft.vertex_lines[vertex];
        if name.len() > 1 && is_missing(&name) && !["na", "none", "null"].contains(&&*name) {
            let text = format!(
                "{} on line {line} is taken for a name, but could be a missing value",
                quoted(&name)
            );
            return draft.warn(text, &[]);
        }
        let Some(plain) = plain_form(&name, has_marks) else { continue };
        memory::require_to_double(folded.len(), 512);
        let listed = draft.names.find(&plain).filter(|&twin| twin as usize != vertex);
        if let Some(twin) = listed.or_else(|| folded.insert(plain, vertex as u32)) {
            let twin = quoted(&draft.names.get(twin).unwrap_or_default());
            let text =
                format!("{} on line {line} and {twin} are different vertices", quoted(&name));
            return draft.warn(text, &[]);
        }
    }
}
