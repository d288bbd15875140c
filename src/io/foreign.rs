//! Formats that are known and not read. Each is refused by its name, before a reader can take it for something else.

use std::format;
use std::prelude::rust_2024::*;

use super::guess::Opening;
use super::numbers::looks_numeric;
use super::{ReadError, Setting};

pub(super) fn unread(name: &str) -> ReadError {
    ReadError::new(format!("this is {name}, which is not read"))
}

/// For a guess that may be wrong.
pub(super) fn seems(name: &str) -> ReadError {
    unread(name).settled_by(&[Setting::Format(None)])
}

/// By the first bytes.
pub(super) fn binary(bytes: &[u8]) -> Option<&'static str> {
    let is_tar =
        bytes.get(257..263) == Some(b"ustar\0") || bytes.get(257..265) == Some(b"ustar  \0");
    match bytes {
        _ if is_tar => Some("a tar archive: unpack it"),
        [0xd6, 0xfd, 0xb2, 0x7e, ..] => {
            Some("OpenFst's binary format: turn it into text with fstprint")
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Some("a workbook or an archive: save the sheet as CSV, or unpack it")
        }
        [0x80, 2..=5, ..] => Some("a pickle of Python: save the graph as GraphML or CSV"),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some("an array of NumPy: save it as text"),
        [b'P', b'A', b'R', b'1', 0x15, ..] => Some("Parquet: save the table as CSV"),
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => Some("Arrow: save the table as CSV"),
        [0x89, b'H', b'D', b'F', ..] => Some("HDF5: save the table as CSV"),
        [0x89, b'P', b'N', b'G', ..] | [b'%', b'P', b'D', b'F', b'-', ..] => {
            Some("a picture, and no graph")
        }
        _ if bytes.starts_with(b"SQLite format 3\0") => {
            Some("a database of SQLite: save the table as CSV")
        }
        _ if bytes.starts_with(b"MATLAB 5.0") => {
            Some("a file of MATLAB: save the matrix as Matrix Market")
        }
        _ => None,
    }
}

pub(super) fn by_extension(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "lgl" => "LGL",
        "tgf" => "TGF",
        "g6" | "s6" | "d6" => "graph6",
        "sif" => "Cytoscape's SIF",
        "ttl" | "n3" | "trig" => "Turtle",
        "nq" => "N-Quads",
        "yaml" | "yml" => "YAML",
        "toml" => "TOML",
        "puml" | "plantuml" => "PlantUML",
        "d2" => "D2",
        "tex" => "LaTeX",
        "nwk" | "newick" => "a Newick tree",
        "tlp" => "Tulip's TLP",
        _ => return None,
    })
}

/// By content that nothing else has.
pub(super) fn by_signature(opening: &Opening) -> Option<&'static str> {
    let first = opening.first();
    let has_tag =
        |tag: &str| opening.opens("<") && opening.rows.iter().any(|row| row.contains(tag));
    let tags = [
        ("<gexf", "GEXF"),
        ("<gxl", "GXL"),
        ("<svg", "a picture in SVG"),
        ("<rdf:RDF", "RDF in XML"),
        ("<mxfile", "a drawing of draw.io"),
        ("<scxml", "SCXML"),
        ("<table", "a table in HTML"),
        ("XGMML", "XGMML"),
    ];
    let openings = [
        ("@startuml", "PlantUML"),
        ("leda.graph", "a LEDA graph"),
        ("nodedef>", "GDF"),
        (">>graph6<<", "graph6"),
        (">>sparse6<<", "graph6"),
        (">>digraph6<<", "graph6"),
        ("\\begin{", "LaTeX"),
        ("*node data", "VNA"),
        ("(tlp ", "Tulip's TLP"),
        ("{'", "a dictionary of Python, and not JSON"),
    ];
    let is_dl =
        first.eq_ignore_ascii_case("dl") || ["dl n=", "dl n ="].iter().any(|it| opening.opens(it));
    let is_layout = opening.opens("graph ")
        && opening.rows.get(1).is_some_and(|row| row.starts_with("node "))
        && first.split(' ').skip(1).all(looks_numeric);
    let others = [
        (is_dl, "UCINET's DL"),
        (is_turtle(first), "Turtle"),
        (first.starts_with(['┌', '╔', '╭', '╒']), "a table in a drawn box"),
        (is_layout, "Graphviz's plain output"),
        (opening.rows.iter().any(|row| is_branch(row)), "a tree that is drawn in text"),
    ];
    let by_tag = tags.iter().find(|(tag, _)| has_tag(tag) && !has_tag("<graphml")).map(|it| it.1);
    let by_opening = || openings.iter().find(|(word, _)| opening.opens(word)).map(|it| it.1);
    by_tag.or_else(by_opening).or(others.iter().find(|it| it.0).map(|it| it.1))
}

/// By content that an edge list could have too, though it is unlikely to.
pub(super) fn by_likeness(opening: &Opening) -> Option<&'static str> {
    let rows = &opening.rows;
    let is_yaml = rows.windows(2).any(|pair| pair[0].ends_with(':') && pair[1].starts_with("- "));
    // The vertices come before a lone `#`, and the edges after it.
    let mut lines = opening.text.lines().take(10_000);
    let numbered = (1..)
        .zip(lines.clone())
        .take_while(|(number, line)| line.split(' ').next() == Some(&number.to_string()));
    let vertex_count = numbered.count();
    let is_tgf = vertex_count > 1 && lines.nth(vertex_count) == Some("#");
    [(is_lgl(opening), "LGL"), (is_yaml, "YAML"), (is_tgf, "TGF")]
        .iter()
        .find(|it| it.0)
        .map(|it| it.1)
}

pub(super) fn is_turtle(row: &str) -> bool {
    ["@prefix ", "@base ", "PREFIX ", "BASE <"].iter().any(|word| row.starts_with(word))
        && row.contains('<')
}

/// A line as `tree`, `cargo tree`, `npm ls`, Maven, Gradle and NetworkX draw it. The sides of a box are none.
fn is_branch(row: &str) -> bool {
    let row = row.trim_start_matches("[INFO] ");
    let branches = ["├", "└", "╙", "╟", "|-- ", "`-- ", "+- ", "+-- ", "+--- ", "\\- ", "\\--- "];
    branches.iter().any(|branch| row.starts_with(branch)) && !super::doubts::is_rule(row)
}

/// `# VERTEX`, and then a neighbour on each line, perhaps with a weight.
fn is_lgl(opening: &Opening) -> bool {
    let is_neighbour = |row: &&str| match Vec::from_iter(row.split_whitespace().take(3))[..] {
        [name] => !name.contains([',', ';', '|', '>', ':']),
        [_, weight] => looks_numeric(weight),
        _ => false,
    };
    let lines = opening.text.lines().take(100);
    let mut heads = lines.clone().filter(|line| line.starts_with('#'));
    // Comments at the top of an edge list do not come again between its rows.
    let comes_again =
        lines.skip_while(|line| line.starts_with('#')).any(|line| line.starts_with('#'));
    let has_words = opening.rows.iter().any(|row| !row.starts_with(|c: char| c.is_ascii_digit()));
    opening.text.starts_with("# ")
        && (comes_again || has_words)
        && heads.all(|line| line.split_whitespace().count() == 2)
        && opening.rows.iter().all(is_neighbour)
}
