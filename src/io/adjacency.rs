//! Adjacency lists: a vertex and then its successors, as NetworkX writes them or as the rules of a makefile.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::limits::SizeAllowance;
use super::numbers::looks_numeric;
use super::{ReadError, doubts, foreign, memory};

/// The lines that are neither blank nor comments, without any comment at their end.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let content = |row| {
        let cut = [" #", "\t#", " //", " % "].iter().filter_map(|mark| str::find(row, mark)).min();
        str::trim_end(&row[..cut.unwrap_or(row.len())])
    };
    let is_row = |row: &str| !row.is_empty() && !super::table::is_comment(row.trim_start());
    (1..).zip(text.lines().map(content)).filter(move |(_, row)| is_row(row))
}

/// NetworkX puts the time on the second line.
pub(super) fn is_stamped(text: &str) -> bool {
    text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}

/// The targets and the rest of `TARGETS: …`.
fn split_rule(row: &str) -> Option<(&str, &str)> {
    let (targets, rest) = row
        .split_once(": ")
        .or_else(|| row.split_once(":\t"))
        .or_else(|| Some((row.strip_suffix(':')?, "")))?;
    (!targets.contains([',', ';', '>', '\t', '{'])).then_some((targets, rest))
}

/// Whether each of the first rows is a rule, or goes on with one.
pub(super) fn has_rules(text: &str) -> bool {
    let mut is_continued = false;
    let mut count = 0;
    for (_, row) in rows(text).take(50) {
        let is_rule = |(targets, rest): (&str, &str)| {
            // `a b: 3` is rather an edge with a weight.
            !(targets.trim().contains(' ') && looks_numeric(rest))
        };
        let is_recipe = count > 0 && row.starts_with('\t');
        if !is_continued && !is_recipe && !split_rule(row).is_some_and(is_rule) {
            return false;
        }
        is_continued = row.ends_with('\\');
        count += 1;
    }
    count > 0
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let is_stamped = is_stamped(text);
    if is_stamped && (text.contains(" {'") || text.contains(" {}")) {
        return Err(foreign::unread("NetworkX's multiline adjacency list"));
    }
    let has_rules =
        !is_stamped && rows(text).next().is_some_and(|(_, row)| split_rule(row).is_some());
    // Where a tab or a comma parts the names, they may hold blanks.
    let has = |mark: char| rows(text).any(|(_, row)| row.trim().contains(mark));
    let delimiter = ['\t', ',', ';', '|'].into_iter().find(|&mark| has(mark));
    let is_spaced = |mark: char| text.contains(&format!("{mark} ")) && !has_rules;
    let delimiter =
        delimiter.filter(|&mark| if mark == '\t' { !has_rules } else { !is_spaced(mark) });

    let mut draft = Draft::new();
    let mut allowance = SizeAllowance::new(text);
    let mut tails = Vec::new();
    let mut is_continued = false;
    for (line, row) in rows(text) {
        let mut vertices = |list: &str, delimiter| -> Result<Vec<u32>, ReadError> {
            let mut vertices = Vec::new();
            for name in names(list, delimiter) {
                if name.starts_with(['"', '{', '(', '[', '$'])
                    && !(is_stamped && delimiter.is_some())
                    || name == "="
                {
                    return Err(ReadError::at(
                        line,
                        format!("an adjacency list has plain names, and {} is none", quoted(&name)),
                    ));
                }
                memory::push(&mut vertices, draft.vertex(&name, line).0);
            }
            Ok(vertices)
        };
        let content = if has_rules { row.strip_suffix('\\').unwrap_or(row) } else { row };
        let heads = if is_continued {
            vertices(content, delimiter)?
        } else if !has_rules {
            let mut all = vertices(content, delimiter)?;
            tails = all.drain(..all.len().min(1)).collect();
            all
        } else if let Some((targets, rest)) =
            split_rule(content.trim_end()).filter(|_| !row.starts_with('\t'))
        {
            tails = vertices(targets, delimiter)?;
            vertices(rest, delimiter)?
        } else {
            let cause = format!(
                "expected `NAME: NAMES`, found {}; of a makefile only bare rules are read",
                quoted(row)
            );
            return Err(ReadError::at(line, cause));
        };
        is_continued = content.len() < row.len();
        allowance.spend(tails.len().saturating_mul(heads.len()), "edges", line)?;
        for &from in &tails {
            for &to in &heads {
                draft.add_edge(from, to, line);
            }
        }
    }
    if let Some((line, cause)) = doubts::odd_name(&draft) {
        draft.warn(format!("on line {line}, {cause}"), &[]);
    }
    Ok(draft)
}

/// Without a delimiter, any gap parts the names, except a blank that a makefile has escaped.
fn names(list: &str, delimiter: Option<char>) -> impl Iterator<Item = String> {
    let mut is_escaped = false;
    let is_gap = move |c: char| {
        let is_gap = delimiter.map_or(" \t,;|".contains(c) && !is_escaped, |it| it == c);
        is_escaped = c == '\\';
        is_gap
    };
    let words = list.split(is_gap).map(str::trim).filter(|word| !["", "->", ":"].contains(word));
    words.map(|word| {
        memory::require(2 * word.len());
        word.replace("\\ ", " ")
    })
}
