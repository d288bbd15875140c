//! PACE 2022: `VERTICES ARCS 0`, then the successors of each vertex on a line of its own.

use super::draft::Draft;
use super::limits::SizeAllowance;
use super::lines::Words;
use super::{Format, ReadError};

const COMMENTS: &[u8] = b"%";

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    let (vertex_count, arc_count) =
        (words.count("the number of vertices")?, words.count("the number of arcs")?);
    if !words.is_at_end() && words.count("0")? != 0 {
        return Err(
            words.error("the third number must be 0: weighted adjacency lists are not read")
        );
    }
    words.end()?;
    SizeAllowance::new(text).spend(vertex_count, "vertices", words.line)?;

    let mut draft = Draft::numbered(1, vertex_count);
    let mut from = 0;
    while words.next_line(COMMENTS) {
        while !words.is_at_end() {
            if from >= vertex_count {
                return Err(words
                    .error(std::format!("there are more lists than the {vertex_count} vertices")));
            }
            draft.add_edge(from as u32, words.vertex(1, vertex_count)?, words.line);
        }
        from += 1;
    }
    words.check_count("arcs in PACE adjacency lists", arc_count, draft.ends.len())?;
    Ok(draft)
}

pub(super) fn has_header(text: &str) -> bool {
    let mut words = Words::new(text);
    words.next_row(COMMENTS)
        && words.count("").is_ok()
        && words.count("").is_ok()
        && words.rest_of_line() == ["0"]
}

/// Whether the file opens with METIS's counts: a list for each vertex follows, with each edge twice.
pub(super) fn is_metis(text: &str) -> bool {
    let mut words = Words::new(text);
    words.next_row(COMMENTS);
    let (Ok(vertices), Ok(edges)) = (words.count(""), words.count("")) else { return false };
    // A code of binary digits says which weights there are, and a count of constraints may follow it.
    let has_weights = match words.rest_of_line()[..] {
        [] => false,
        [code] | [code, _] if code.len() <= 3 && code.trim_matches(['0', '1']).is_empty() => {
            code.contains('1')
        }
        _ => return false,
    };
    let (mut lists, mut entries) = (0, 0);
    while lists <= vertices && words.next_line(COMMENTS) {
        let row = words.rest_of_line();
        let is_entry =
            |word: &&str| word.parse().is_ok_and(|it| has_weights || (1..=vertices).contains(&it));
        if !row.iter().all(is_entry) {
            return false;
        }
        let len = row.len();
        (lists, entries) = (lists + usize::from(len > 0 || lists < vertices), entries + len);
    }
    lists == vertices
        && (entries == edges.saturating_mul(2)
            || has_weights && entries / 2 > edges && edges >= vertices)
}

/// Whether the first line has counts, which fit the rest or are no edge like the rest. An error if it is a
/// weighted edge list too.
pub(super) fn is_pace(text: &str) -> Result<bool, ReadError> {
    if !has_header(text) {
        return Ok(false);
    }
    let (mut words, fits) =
        (Words::new(text), read(text).is_ok_and(|draft| !draft.ends.is_empty()));
    words.next_row(COMMENTS);
    while words.next_row(COMMENTS) {
        let row = words.rest_of_line();
        if row.len() != 3 && row.iter().all(|word| word.parse::<u64>().is_ok()) {
            return Ok(true);
        }
    }
    if !fits {
        return Ok(false);
    }
    let cause = "this could be an edge list or PACE adjacency lists";
    Err(ReadError::new(cause).either([Format::Table, Format::Pace]))
}
