//! The rest of a long table, for as long as its rows need no care.

use std::prelude::rust_2024::*;

use crate::io::draft::Draft;
use crate::io::memory;

/// Appends the rows of `text`, whose first is on line `line`. `columns` has the attribute of each but the
/// `ends`. `None` at a row that is not made of as many bare cells.
pub(super) fn append(
    text: &str,
    mut line: usize,
    delimiter: u8,
    ends: [usize; 2],
    columns: &[Option<u32>],
    draft: &mut Draft,
) -> Option<()> {
    let (bytes, mut start) = (text.as_bytes(), 0);
    // Names that are small numbers skip the hash table.
    let mut by_number: Vec<u32> = Vec::new();
    let is_bare: [bool; 256] = std::array::from_fn(|byte| {
        byte as u8 != delimiter
            && ((byte as u8).is_ascii_alphanumeric() || b"._+-".contains(&(byte as u8)))
    });
    while start < bytes.len() {
        let (mut names, edge) = ([("", 0, false); 2], draft.ends.len());
        for (index, &column) in columns.iter().enumerate() {
            let (mut end, mut number, mut is_number) = (start, 0usize, true);
            while let Some(&byte) = bytes.get(end).filter(|&&byte| is_bare[usize::from(byte)]) {
                number = number.wrapping_mul(10).wrapping_add(usize::from(byte & 15));
                (is_number, end) = (is_number & byte.is_ascii_digit(), end + 1);
            }
            let wanted = if index + 1 == columns.len() { b'\n' } else { delimiter };
            if end == start || bytes.get(end).copied().unwrap_or(b'\n') != wanted {
                return None;
            }
            let cell = &text[start..end];
            match column {
                Some(column) => {
                    let value = draft.edges.value(column, cell);
                    draft.edges.set(edge, value);
                }
                None => {
                    let is_small = is_number
                        && cell.len() < 9
                        && number < bytes.len() / 2
                        && (cell.len() == 1 || bytes[start] != b'0');
                    names[usize::from(index == ends[1])] = (cell, number, is_small);
                }
            }
            start = end + 1;
        }
        // The header may come again.
        if draft.end_columns.as_ref().is_some_and(|titles| !names[0].2 && titles[0] == names[0].0) {
            return None;
        }
        let [from, to] = names.map(|(name, number, is_small)| {
            if !is_small {
                return draft.vertex(name, line).0;
            }
            let new = (number + 1).saturating_sub(by_number.len());
            memory::extend(&mut by_number, std::iter::repeat_n(u32::MAX, new));
            if by_number[number] == u32::MAX {
                by_number[number] = draft.vertex(name, line).0;
            }
            by_number[number]
        });
        draft.add_edge(from, to, line);
        line += 1;
    }
    Some(())
}
