//! One graph as many tools write it, and the files that are refused by name.

use std::io::Write;

use semipath::io::{Format, Reader};

use crate::{assert_refusals, file, read, read_with};

pub const WEIGHTED: [&str; 24] = [
    "* a -> b, 1.5 // slow\n* b -> c, 2\n",
    "1. a --> b (1.5)\n2. b --> c [weight=2]\n",
    "| from | to | cost |\n| --- | :-: | --: |\n| a | b | 1.5 |\n| b | c | 2 |\n",
    "+------+----+------+\n| from | to | cost |\n+------+----+------+\n| a | b | 1.5 |\n| b | c | 2 |\n+------+----+------+\n",
    "src  dst  weight\n---  ---  ------\na    b    1.5\nb    c    2\n",
    "source,origin,destination,distance\nx,a,b,1.5\ny,b,c,2\n",
    "head\trelation\ttail\tweight\na\tr\tb\t1.5\nb\tr\tc\t2\n",
    ",a,b,c\na,inf,1.5,inf\nb,inf,inf,2\nc,inf,inf,inf\n",
    "// edges\n{\"from\": \"a\", \"to\": \"b\", \"w\": 1.5}\n{\"from\": \"b\", \"to\": \"c\", \"w\": 2}\n",
    r#"[["a", "b", 0, {"weight": 1.5}], ["b", "c", 0, {"weight": 2}]]"#,
    r#"{"nodes": [{"key": "a"}, {"key": "b"}, {"key": "c"}], "edges": [{"source": "a", "target": "b", "attributes": {"weight": "1.5"}}, {"source": "b", "target": "c", "attributes": {"weight": 2}}]}"#,
    r#"{"a": {"b": {"0": {"weight": 1.5}}}, "b": {"c": {"0": {"weight": 2}}}}"#,
    "Three friends\n*Vertices 3\n1 a\n2 b\n3 c\n*arcs\n1 2 1.5\n2 3 2\n",
    "a b {'weight': 1.5, 'note': 'x, y: z'}\nb c {'weight': np.float64(2.0)}\n",
    "a → b 1.5\nc <- b: 2\n",
    "a->b: 1.5;\nb->c: 2;\n",
    ",a,b,c\na,0,1.5,\nb,,0,2\nc,,,0\n",
    r#"{"directed": true, "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "edges": [{"source": "a", "target": "b", "weight": 1.5}, {"source": "b", "target": "c", "weight": 2}]}"#,
    r#"{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1, "value": 1.5}, {"source": 1, "target": 2, "value": 2}]}"#,
    r#"{"a": {"b": 1.5}, "b": {"c": {"weight": 2}}}"#,
    r#"[["a", "b", 1.5], ["b", "c", 2]]"#,
    "Creator \"x\"\ngraph\n[ directed 1 node [ id 7 label \"a\" graphics [ x 1 ] ] node [ id 8 label \"b\" ] node [ id 9 label \"c\" ]\n# note\nedge [ source 7 target 8 weight 1.5 ] edge [ source 8 target 9 weight 2 ] ]",
    "*Vertices 3\n1 \"a\" 0.1 0.2\n2 b\n3 \"c\"\n*Arcs\n1 2 1.5 c Blue\n2 3 2\n",
    "Source,Target,Type,Weight\na,b,Directed,1.5\nb,c,Directed,2\n",
];

pub const PLAIN: [&str; 11] = [
    "a: b \\\n  c\nb: c\n",
    "a -> b\na, b -> c\n",
    "# Notes\n\nSee:\n\n```mermaid\ngraph LR\n  a@{ shape: cyl } e@--> b:::x-y\n  subgraph s\n  a & b --> c\n  end\n```\nMore.\n",
    "from to\na b\n\"a\" c # why\nb \"c\"\n",
    "a -> b, c\nb -> c\n",
    "a: b c\nb: c\nc:\n",
    "#prog\n# GMT Mon Dec 21 12:00:00 2026\n# \na b c\nb c\nc\n",
    r#"{"a": ["b", "c"], "b": ["c"], "c": []}"#,
    "---\ntitle: x\n---\nflowchart LR\n  a[\"A (1)\"] -->|yes| b{B} & c\n  %% note\n  b -- so --> c; a ~~~ c\n  style a fill:#f9f\n",
    "stateDiagram-v2\n[*] --> a\na --> b : go\nnote left of a\nx --> y\nend note\na --> c\nb --> c\nc --> [*]\n",
    "# toy\nINPUT(a)\nOUTPUT(c)\nb = NOT(a)\nc = nand(a, b)\n",
];

#[test]
fn every_spelling_gives_the_same_graph_without_a_warning() {
    for (texts, edges) in [(&WEIGHTED[..], "a>b:1.5 b>c:2"), (&PLAIN, "a>b a>c b>c")] {
        for text in texts {
            assert_eq!(read(text), edges, "{text}");
            assert_eq!((file(text).vertex_count(), file(text).warnings()), (3, &[][..]), "{text}");
        }
    }
    assert_eq!(read("New York -> San José -> Lima\n"), "New York>San José San José>Lima");
    assert_eq!(read("3 3\n1 2 5\n2 3 6\n3 1 7\n"), "1>2:5 2>3:6 3>1:7");
    assert_eq!(read("p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n"), "1>2:5");
}

#[test]
fn a_file_that_says_it_is_undirected_is() {
    for text in [
        "% sym unweighted\na b\n",
        "# Undirected graph: x\na\tb\n",
        "Source,Target,Type\na,b,Undirected\n",
        "a -- b\n",
        "graph TD; a --- b",
        "graph [ node [ id 0 label \"a\" ] node [ id 1 label \"b\" ] edge [ source 0 target 1 ] ]",
        "*Vertices 2\n1 a\n2 b\n*Edgeslist\n1 2\n",
        r#"{"directed": false, "nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}]}"#,
        "graph { a [shape=point]; a -- b }",
    ] {
        assert_eq!(read(text), "a-b", "{text}");
    }
}

#[test]
fn what_goes_unused_is_named() {
    for (text, part) in [
        ("digraph { a -> b [dir=both] }", "dir"),
        ("4 3\n1 2\n2 3\n3 4\n", "count"),
        ("# roads, undirected\na b\n", "says undirected"),
        ("source,target\n1.0,2\n2.0,1\n", "different vertices"),
        ("from,to\na,b\nb,a|c\n", "holds a list"),
        ("Caf\u{e9},x\nx,Cafe\u{301}\n", "different vertices"),
        ("Essen,x\nx,Ｅｓｓｅｎ\n", "different vertices"),
        ("a and b -> c\nb -> a\n", "holds a list"),
        (r#"{"edges": [[1, 2]], "weights": [4]}"#, "\"weights\" goes unused"),
        ("0,1,2\n1,2,5\n2,3,5\n3,0,1\n", "numbers the columns"),
        (",a,b,c\na,0,1,\nb,0,0,2\nc,,,0\n", "empty cell"),
        ("INPUT(a)\nb = AND(a, x)\n", "nothing drives"),
    ] {
        assert!(file(text).warnings().concat().contains(part), "{text}");
    }
    assert!(file("from,to,travel time,id\na,b,0:05,1\n").edge_quantities().eq(["travel time"]));
}

#[test]
fn doubts_and_foreign_formats_are_refused_by_name() {
    assert_refusals(&[
        ("a b c\nb d\nc a\n", "f:2:", "Adjacency"),
        ("0,4,9\n4,0,1\n9,1,0\n", "f:1:", "Matrix"),
        (r#"{"source": [0, 1], "target": [1, 2]}"#, "f:", "data frame"),
        ("a calls b\nb calls c\n", "f:1:", "1,3 [Columns]"),
        ("(1, 2)\n(2, 3)\n", "f:1:", "tuple"),
        ("a pp b\nc pp d\n", "f:1:", "[Columns]"),
        ("- a\n- b\n", "f:1:", "bullet"),
        ("a,b->c\nd,a\ne,a\n", "f:1:", "arrow"),
        ("a b\n--- ---\nb a\n=== ===\nx y z\n", "f:5:", "3 cells"),
        ("a\tb;c\na\td\n", "f:1:", "list"),
        ("a --> b\nb -up-> c\n", "f:2:", "arrow"),
        ("a --> b\nb -- go --> c\n", "f:2:", "within an arrow"),
        ("a -> b -- slow\n", "f:1:", "after a dash"),
        (",a,b\na,0,1\nb,x,0\n", "f:3:", "not a number"),
        (",a,b\na,0,1\nc,1,0\n", "f:1:", "empty corner"),
        (r#"[{"from": 1, "to": 2, "weight": null}]"#, "f:1:", "no edge has a value"),
        ("a -4-> b\n", "f:1:", "arrow"),
        ("a -> b c\nb -> c\n", "f:2:", "a vertex or a label"),
        ("1 -> 2, 40\n2 -> 3, 50\n", "f:1:", "a vertex or a weight"),
        ("head,tail\na,b\n", "f:1:", "[Columns]"),
        ("all: a b\n\tcc -o all a b\n", "f:2:", "makefile"),
        ("a:\n  - b\n", "f:", "YAML"),
        ("1 a\n2 b\n#\n1 2\n", "f:", "TGF"),
        ("@prefix e: <http://e/> .\n", "f:", "Turtle"),
        ("<e:a> <e:p> <e:b> <e:g> .\n", "f:", "N-Quads"),
        ("<e:a> <e:p> <e:b> .\n<e:a> <e:p> <e:c> ;\n", "f:2:", "full stop"),
        ("[[0, 1, 1], [0, 0, 1], [0, 0, 0]]", "f:1:", "Matrix"),
        ("[[1, 2],\n[2, 3, 4]]", "f:2:", "same form"),
        ("graph TD\nsubgraph s\na --> b\nend\nc --> s\n", "f:5:", "subgraph"),
        ("<graphml><graph/><edge source='a' target='b'/></graphml>", "f:1:", "out of place"),
        ("4 9 0\n2 3\n3 4\n", "f:3:", "PACE"),
        ("3 2\n2\n1 3\n2\n", "f:", "METIS"),
        ("# a\nb 1\n# b\nc 2\n", "f:", "LGL"),
        ("@startuml\na --> b\n", "f:", "PlantUML"),
        ("app\n├── lib\n└── util\n", "f:", "tree"),
        ("sequenceDiagram\na->>b: hi\n", "f:1:", "Mermaid"),
        ("stateDiagram\nstate a {\n}\n", "f:2:", "nested"),
        ("graph [\nedge [ source 0 target 1 ] ]", "f:2:", "no node"),
        ("{\n\"name\": \"x\"}", "f:2:", "no graph"),
        ("INPUT(a)\na = NOT(a)\n", "f:2:", "driven twice"),
    ]);
    assert_eq!(read_with(&Reader::new().format(Format::Adjacency), "a b c\nb d\n"), "a>b a>c b>d");
    assert_eq!(read_with(&Reader::new().format(Format::Matrix), "0,4\n1,0\n"), "0>1:4 1>0:1");
}

#[test]
fn a_long_table_reads_alike_with_and_without_an_odd_row() {
    let rows = String::from_iter(
        (0..30_000).map(|row| format!("{},0{},{}.5\n", row % 997, row % 89, row % 7)),
    );
    let plain = read(format!("from,to,weight\n{rows}"));
    assert_eq!(plain, read(format!("from,to,weight\n{rows}# the end\n")));
    assert_eq!(plain, read(format!("from,to,weight\n{rows}from,to,weight\n")));
    assert!(plain.ends_with("89>06:4.5"), "{}", &plain[plain.len() - 20..]);
    assert_refusals(&[(&format!("{rows}1,2,x\n"), "f:30001:", "not a number")]);
}

#[test]
fn triples_are_labelled_edges() {
    let text = "# x\n<e:\\u00e9> <e:p> _:b .\n_:b <e:q> \"a \\\" . b\"@en .\n_:b<e:p><e:é>. # y\n";
    assert_eq!(read(text), "<e:é>>_:b _:b>\"a \\\" . b\"@en _:b><e:é>");
    assert_eq!(
        (file(text).format(), file(text).edge_text("label", 1)),
        (Format::NTriples, Some("<e:q>"))
    );
}

/// The line `a b` in each kind of compression.
pub fn compressed() -> [Vec<u8>; 5] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(b"a b\n").unwrap();
    let hex = |text: &str| {
        Vec::from_iter(
            (0..text.len()).step_by(2).map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap()),
        )
    };
    [
        gzip.finish().unwrap(),
        hex(
            "425a68393141592653590ae4ecc400000151000010400030002000219a68334d173c5dc914e142402b93b310",
        ),
        hex(
            "fd377a585a000004e6d6b4460200210116000000742fe5a30100036120620a00fef8de8d90fd9b8000011c046f2c9cc11fb6f37d010000000004595a",
        ),
        hex("28b52ffd20042100006120620a"),
        hex("502a4d18040000000d00000028b52ffd20042100006120620a"),
    ]
}

#[test]
fn every_compression_is_seen_through_and_damage_is_not() {
    for bytes in compressed() {
        assert_eq!(read([&bytes[..], &bytes, &[0; 512]].concat()), "a>b a>b");
        assert!(read(&bytes[..bytes.len() - 3]).contains("cannot decompress"));
    }
}

#[test]
fn graphwalker_leaves_out_what_is_blocked_and_starts_past_its_edge() {
    let text = r#"{"models": [{"startElementId": "e", "vertices": [{"id": "x"}]}, {"startElementId": "e",
        "vertices": [{"id": "a", "sharedState": "S"}, {"id": "b", "sharedState": "S"}, {"id": "c", "properties": {"blocked": true}}],
        "edges": [{"id": "e", "sourceVertexId": "a", "targetVertexId": "b"}, {"sourceVertexId": "b", "targetVertexId": "a"},
            {"sourceVertexId": "b", "targetVertexId": "c"}, {"sourceVertexId": "b", "targetVertexId": "b", "properties": {"blocked": true}}]}]}"#;
    assert_eq!((&*read(text), file(text).starts()), ("a>b b>a", &[2][..]));
}
