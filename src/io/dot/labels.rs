//! The plain text of a label.

use std::prelude::rust_2024::*;

use crate::io::entities;

/// Resolves the escapes of a quoted label. `\N`, the node's own name, stays as it is.
pub(super) fn from_string(label: &str) -> String {
    let mut text = String::with_capacity(label.len());
    let mut characters = label.chars();
    while let Some(character) = characters.next() {
        match (character, if character == '\\' { characters.next() } else { None }) {
            (_, Some('n' | 'l' | 'r')) => text.push('\n'),
            (_, Some('N')) => text.push_str(r"\N"),
            (_, Some(plain)) | (plain, None) => text.push(plain),
        }
    }
    entities::resolved(&text).into()
}

/// Drops the tags of an HTML label. Rows and breaks end lines.
pub(super) fn from_html(label: &str) -> String {
    let mut pieces = label.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (tag, after) in pieces.filter_map(|piece| piece.split_once('>')) {
        let name =
            tag.split([' ', '\n']).next().unwrap_or_default().trim_end_matches('/').to_lowercase();
        text.extend(["br", "/tr"].contains(&&*name).then_some('\n'));
        text.push_str(after);
    }
    entities::resolved(text.trim()).into()
}

/// The first line of a node's label, which for a compiler's block is its name.
pub(super) fn headline(label: &str, is_record: bool) -> &str {
    let label = if is_record {
        label.trim_start_matches(['{', ' ']).split(['|', '}']).next().unwrap_or_default()
    } else {
        label
    };
    let line = label.trim_start().lines().next().unwrap_or_default().trim();
    if is_record { line.trim_end_matches(':') } else { line }
}
