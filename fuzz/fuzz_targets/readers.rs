//! Every reader: `cargo fuzz run readers`. The first byte chooses the format, or leaves it to the guess.

#![no_main]

use semipath::io::{Format, Reader};

const FORMATS: [Format; 17] = [
    Format::Table,
    Format::Dot,
    Format::GraphMl,
    Format::GraphWalker,
    Format::Dimacs,
    Format::Pace,
    Format::MatrixMarket,
    Format::Transitions,
    Format::Fst,
    Format::Adjacency,
    Format::Matrix,
    Format::Json,
    Format::Gml,
    Format::Pajek,
    Format::Mermaid,
    Format::Bench,
    Format::ControlFlow,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let reader = FORMATS
        .get(usize::from(choice % 32))
        .map_or_else(Reader::new, |&format| Reader::new().format(format));
    let reader = if choice >= 0xf0 { reader.function("f") } else { reader };
    let Ok(file) = reader.read_bytes("fuzz", bytes) else { return };
    let ends = file.ends().iter().flat_map(|&(from, to)| [from, to]);
    assert!(
        ends.chain(file.starts().iter().chain(file.accepting()).copied())
            .all(|vertex| (vertex as usize) < file.vertex_count())
    );
    if file.vertex_count() < 1 << 12 {
        _ = (
            file.weights(),
            file.edge_numbers("label"),
            file.vertex_numbers_or("weight", 1),
            file.vertex("x"),
            file.numeric_edge_attributes().count(),
        );
    }
});
