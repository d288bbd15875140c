//! PACE 2022: `VERTICES ARCS 0`, then the successors of each vertex on a line of its own.

use super::ReadError;
use super::draft::Draft;
use super::limits::Allowance;
use super::lines::Words;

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
    Allowance::new(text).spend(vertex_count, "vertices", words.line)?;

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
    words.check_count("arcs", arc_count, draft.ends.len())?;
    Ok(draft)
}

/// Whether the counts in the first line fit the rest. An error if it is a weighted edge list too.
pub(super) fn is_pace(text: &str) -> Result<bool, ReadError> {
    let mut words = Words::new(text);
    if !words.next_row(COMMENTS)
        || !matches!(words.rest_of_line()[..], [_, _, "0"])
        || !read(text).is_ok_and(|draft| !draft.ends.is_empty())
    {
        return Ok(false);
    }
    while words.next_row(COMMENTS) {
        if words.rest_of_line().len() != 3 {
            return Ok(true);
        }
    }
    Err(ReadError::new(
        "this could be an edge list or PACE adjacency lists: give --format table or --format pace",
    ))
}
