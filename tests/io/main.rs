//! The readers.

mod corpus;
mod dot;
mod fields;
mod formats;
mod hostile;
mod mutation;
mod spellings;
mod tables;
mod writers;

use semipath::io::{GraphFile, ReadError, Reader};

/// The edges as `a>b:3 b-c:4`, with the default weights if there are any.
fn describe(file: &GraphFile) -> Result<String, ReadError> {
    let weights = file.weights()?.map(|weights| weights.into_reals());
    let edge = |(index, &(from, to)): (usize, &(u32, u32))| {
        let weight =
            weights.as_ref().map_or(String::new(), |weights| format!(":{}", weights[index]));
        format!(
            "{}{}{}{weight}",
            file.name(from).unwrap(),
            if file.is_undirected(index) { '-' } else { '>' },
            file.name(to).unwrap()
        )
    };
    Ok(file.ends().iter().enumerate().map(edge).collect::<Vec<_>>().join(" "))
}

/// The edges, or the error with any settings that it names, for a file called `f`.
fn read_with(reader: &Reader, content: impl AsRef<[u8]>) -> String {
    reader.read_bytes("f", content.as_ref()).and_then(|file| describe(&file)).unwrap_or_else(
        |error| match error.settings() {
            [] => error.to_string(),
            settings => format!("{error} {settings:?}"),
        },
    )
}

fn read(content: impl AsRef<[u8]>) -> String {
    read_with(&Reader::new(), content)
}

fn file(text: &str) -> GraphFile {
    Reader::new().read_bytes("f", text.as_bytes()).unwrap()
}

/// Checks each `(content, start of the error, a later part of it)`.
#[track_caller]
fn assert_refusals(cases: &[(&str, &str, &str)]) {
    for (content, start, part) in cases {
        let outcome = read(content);
        assert!(
            outcome.starts_with(start) && outcome.contains(part),
            "{content:?} gave {outcome:?}"
        );
    }
}
