//! The corpus of real inputs, which is not part of the project.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::read_to_string;
use std::path::PathBuf;

use flate2::read::GzDecoder;
use semipath::io::{GraphFile, Reader};

/// A path in the corpus. Without `SEMIPATH_DATA` it is `None`, and the caller skips its work.
pub fn path(relative: &str) -> Option<PathBuf> {
    let Some(root) = std::env::var_os("SEMIPATH_DATA") else {
        eprintln!("skipped: set SEMIPATH_DATA to read {relative}");
        return None;
    };
    Some(PathBuf::from(root).join(relative))
}

/// The text of a file in the corpus, which may be gzipped.
pub fn text(relative: &str) -> Option<String> {
    let path = path(relative)?;
    let text = File::open(&path).and_then(|file| match relative.ends_with(".gz") {
        true => read_to_string(GzDecoder::new(file)),
        false => read_to_string(file),
    });
    Some(text.unwrap_or_else(|error| panic!("{}: {error}", path.display())))
}

/// A graph in the corpus.
pub fn graph(relative: &str) -> Option<GraphFile> {
    Some(Reader::new().read(path(relative)?).unwrap())
}

/// The rows of a tab-separated file with a header, each by column name.
pub fn table(relative: &str) -> Option<Vec<BTreeMap<String, String>>> {
    let text = text(relative)?;
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header: Vec<String> = lines.next().expect("a header").collect();
    let rows: Vec<_> = lines.map(|fields| header.iter().cloned().zip(fields).collect()).collect();
    assert!(!rows.is_empty(), "{relative} has no rows");
    Some(rows)
}
