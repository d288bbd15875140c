//! Input that is meant to hurt.

use proptest::prelude::*;
use semipath::io::Reader;
use semipath_testkit::{cases, on_small_stack};

use crate::{assert_refusals, describe, read};

#[test]
fn a_header_that_claims_billions_allocates_nothing() {
    let used = allocation_counter::measure(|| {
        assert_refusals(&[
            ("p sp 4000000000 1\na 1 2 3\n", "f:1:", "too many vertices"),
            ("p sp 2 4000000000\na 1 2 3\n", "f:2:", "declares"),
            (
                "%%MatrixMarket matrix coordinate real general\n4000000000 4000000000 1\n",
                "f:2:",
                "too many",
            ),
            ("%%MatrixMarket matrix array real general\n9999999 9999999\n", "f:2:", "declares"),
            ("dtmc\n0 4000000000 1\n", "f:2:", "too many states"),
            (r#"{"blocks":4000000000,"edges":[]}"#, "f:1:", "too many blocks"),
            (
                r#"{"blocks":1,"edges":[],"facts":30000000000,"gen":[[]],"kill":[[]]}"#,
                "f:1:",
                "too many",
            ),
        ]);
    });
    assert!(used.bytes_max < 100_000, "{} bytes", used.bytes_max);
}

#[test]
fn nesting_and_products_are_limited() {
    on_small_stack(|| {
        assert_eq!(
            read(format!("digraph {{ {} a -> b {} }}", "{".repeat(1000), "}".repeat(1000))),
            "a>b"
        );
        let group = (0..10_000).map(|node| format!("{node} ")).collect::<String>();
        assert_refusals(&[
            (&format!("digraph {}", "{".repeat(100_000)), "f:1:", "limit of 1000"),
            (&format!("<graphml>{}", "<a>".repeat(100_000)), "f:1:", "limit of 1000"),
            (&format!("{{\"models\": [{{\"vertices\": {}", "[".repeat(100_000)), "f:1:", "EOF"),
            (&format!("digraph {{ {{{group}}} -> {{{group}}} }}"), "f:1:", "too many edges"),
            ("<!DOCTYPE a [<!ENTITY b 'c'>]><graphml>&b;</graphml>", "f:1:", "malformed"),
        ]);
    });
}

const SEEDS: [&str; 10] = [
    "# Transitions (CTMC)\n2 1\n- 1 -\n0 1 1/3 go\n",
    ",a,b\na,0,1\nb,0.5,\n",
    "from;to;weight\n\"é\";b;1,5\n# c\nb;c;2\n",
    "strict digraph g { é:p -> {b \"c\\\"\" + \"d\"} [label=<<b>x</b>>, w=1.5]; subgraph s { node [shape=point] m } -> b }",
    "<graphml><key id='k' attr.name='weight'><default>1</default></key><graph><node id='a'><NodeLabel>Start</NodeLabel></node><node id='b'/><edge source='a' target='b'/></graph></graphml>",
    r#"{"models":[{"startElementId":"a","vertices":[{"id":"a"}],"edges":[{"sourceVertexId":"a","targetVertexId":"a"}]}]}"#,
    "p min 2 1\nn 1 4\na 1 2 0 9 7\n",
    "3 3 0\n2 3\n\n1\n",
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
    r#"{"blocks":2,"edges":[[0,1]],"probability":[1],"facts":1,"gen":[[0],[]],"kill":[[],[0]]}"#,
];

proptest! {
    #![proptest_config(cases(30_000))]

    #[test]
    fn damage_gives_a_whole_graph_or_an_error(seed in prop::sample::select([&SEEDS[..], &crate::spellings::WEIGHTED, &crate::spellings::PLAIN].concat()), edits in prop::collection::vec(any::<(usize, usize, u8)>(), 1..4)) {
        let mut bytes = seed.as_bytes().to_vec();
        for (place, other, kind) in edits {
            let (place, byte) = (place % bytes.len(), seed.as_bytes()[other % seed.len()]);
            match kind % 4 {
                0 => bytes.insert(place, byte),
                1 => bytes[place] = byte,
                2 => bytes[place] = kind,
                _ => bytes.truncate(place + 1),
            }
        }
        match Reader::new().read_bytes("f", &bytes).and_then(|file| Ok((describe(&file)?, file))) {
            Ok((_, file)) => prop_assert!(semipath::graph::strong_components(&file).is_ok()),
            Err(error) => prop_assert!(!error.cause().is_empty() && error.line().is_none_or(|line| (1..=bytes.len() + 1).contains(&line))),
        }
    }
}
