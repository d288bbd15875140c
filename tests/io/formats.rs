use semipath::graph::GraphView;
use semipath::io::{Format, Numbers, Reader};

use crate::{assert_refusals, file, read, read_with};

#[test]
fn numbered_formats_are_known_by_their_content() {
    for (text, format, edges) in [
        ("c x\np sp 3 2\na 1 2 5\n\na 2 3 -1\n", Format::Dimacs, "1>2:5 2>3:-1"),
        ("p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 9 7\n", Format::Dimacs, "1>2:7"),
        ("p s27.p 2 1\na 1 2 944 29\n", Format::Dimacs, "1>2:944"),
        ("% x\n3 3 0\n2 3\n\n1\n", Format::Pace, "1>2 1>3 3>1"),
        ("dtmc\n0 1 0.5\n0 0 1/2\n", Format::Transitions, "0>1:0.5 0>0:0.5"),
        ("# Transitions (DTMC)\n2 1\n0 1 1 go\n", Format::Transitions, "0>1:1"),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n% x\n2 2 2\n1 1\n2 1\n",
            Format::MatrixMarket,
            "1-1:1 2-1:1",
        ),
        (
            "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 .5\n",
            Format::MatrixMarket,
            "2>1:0.5 1>2:-0.5",
        ),
        (
            "%%MatrixMarket matrix array integer general\n2 2\n1\n2\n0\n4\n",
            Format::MatrixMarket,
            "1>1:1 2>1:2 2>2:4",
        ),
        (
            r#"{"name":"f","blocks":2,"entry":0,"edges":[[0,1]],"probability":[1]}"#,
            Format::ControlFlow,
            "0>1",
        ),
    ] {
        assert_eq!((file(text).format(), &*read(text)), (format, edges));
    }
    assert_eq!(
        file("p min 3 0\nn 2 4\n").vertex_numbers_or("supply", 0),
        Ok(Some(Numbers::Whole(vec![0, 4, 0])))
    );
    assert_eq!(
        file("p sp 2 1\na 1 2 9007199254740993\n").weights(),
        Ok(Some(Numbers::Whole(vec![(1 << 53) + 1])))
    );
    assert_eq!(read_with(&Reader::new().format(Format::Pace), "3 3 0\n1 2 3\n"), "1>1 1>2 1>3");
}

#[test]
fn bad_numbered_files_get_their_line_and_cause() {
    assert_refusals(&[
        ("p sp 2 2\na 1 2 5\n", "f:2:", "declares 2 arcs, but the file has 1"),
        ("p sp 2 1\na 0 1 5\n", "f:2:", "no vertex 0"),
        ("p sp 2 1\na 1 2\n", "f:2:", "expected the arc's weight"),
        ("p sp 2 1\na 1 2 3 4\n", "f:2:", "the end of the line"),
        ("p col 2 1\n", "f:1:", "not read"),
        ("3 3 0\n1 2 3\n", "f:", "Format"),
        ("mdp\n0 0 1 1\n", "f:1:", "decision process"),
        ("%%MatrixMarket matrix coordinate complex general\n", "f:1:", "complex"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "f:2:", "square"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n",
            "f:4:",
            "one triangle",
        ),
        ("{\"blocks\":1,\"edges\":[]}\n{\"blocks\":1,\"edges\":[[0,1]]}", "f:2:", "no block 1"),
        ("{\"blocks\":1,\"edges\":[]}\n{\"blocks\":1,\"edges\":[]}", "f:", "Function"),
        ("{\"blocks\":1,\"edges\":[],\"facts\":1,\"gen\":[[1]],\"kill\":[[]]}", "f:1:", "fact 1"),
    ]);
}

#[test]
fn graphml_has_defaults_and_a_direction_for_each_edge() {
    let text = r#"<?xml version="1.0"?>
        <graphml><key id="k" for="edge" attr.name="Weight"><default>2</default></key>
        <graph edgedefault="undirected"><edge source="a&amp;b" target="c"/>
        <edge source="c" target="d" directed="true"><data key="k"><![CDATA[1]]>&#48;</data></edge>
        <node id="a&amp;b"/><node id="group"><graph><node id="c"/><node id="d"/></graph></node></graph></graphml>"#;
    assert_eq!(read(text), "a&b-c:2 c>d:10");
    let mixed = file(text);
    assert!(
        mixed.vertex_count() == 3
            && mixed.edges().map(|(from, to, edge)| (from, to, edge.index)).eq([
                (0, 1, 0),
                (1, 2, 1),
                (1, 0, 0)
            ])
    );
    let back = semipath::paths::shortest(&mixed, |_| 1).unwrap().route(1, 0).unwrap().unwrap();
    assert_eq!(mixed.edge_index(back.edges[0]), 0);
    assert_refusals(&[
        (
            "<graphml><graph>\n<edge source='a' target='b'/><node id='a'/></graph></graphml>",
            "f:2:",
            "\"b\", which is no node",
        ),
        ("<graphml><graph><node id='a'/>\n<node id='a'/></graph></graphml>", "f:2:", "two nodes"),
        ("<graphml><graph>\n<node id='a'>", "f:2:", "ends inside"),
        ("<graphml><graph>\n<node id='a'></graph>", "f:2:", "malformed"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "f:1:", "hyperedges"),
        ("<?xml version='1.0'?><html/>", "f:1:", "not GraphML"),
    ]);
}

#[test]
fn keys_of_nodes_and_of_edges_may_share_an_id() {
    let graph = file(
        "<graphml><key id='d' for='node' attr.name='name'/><key id='d' for='edge' attr.name='weight'/><graph><node id='n'><data key='d'>a</data></node><edge source='n' target='n'><data key='d'>2</data></edge></graph></graphml>",
    );
    assert_eq!((graph.vertex("a"), graph.weights()), (Ok(0), Ok(Some(Numbers::Whole(vec![2])))));
}

#[test]
fn graphwalker_models_are_joined_at_shared_states() {
    let text = r#"{"models": [
        {"name": "A", "startElementId": "e0", "vertices": [{"id": "n0"}, {"id": "n1", "sharedState": "S"}],
         "edges": [{"id": "e0", "targetVertexId": "n0"}, {"id": "e1", "name": "go", "guard": "x", "weight": 0.5, "sourceVertexId": "n0", "targetVertexId": "n1"}]},
        {"name": "B", "vertices": [{"id": "n0"}, {"id": "s", "sharedState": "S"}], "edges": [{"sourceVertexId": "s", "targetVertexId": "n0"}]}]}"#;
    assert_eq!(read(text), "A:n0>shared:S shared:S>B:n0");
    let model = file(text);
    assert_eq!(
        (model.starts(), ["id", "label", "guard", "model"].map(|name| model.edge_text(name, 0))),
        (&[0][..], ["e1", "go", "x", "A"].map(Some))
    );
    assert_refusals(&[
        (&text.replace(r#""targetVertexId": "n1""#, r#""targetVertexId": "n9""#), "f:3:", "\"n9\""),
        (&text.replace(r#""startElementId": "e0""#, r#""startElementId": "e9""#), "f:2:", "\"e9\""),
        (&text.replace(r#"{"id": "s","#, "{"), "f:4:", "has no `id`"),
    ]);
}

#[test]
fn vectors_are_columns_rows_or_matrices() {
    let read = |text: &str| {
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("vector");
        std::fs::write(&path, text).unwrap();
        Reader::new().read_vector(path).map_err(|error| error.line())
    };
    for text in [
        "1.5\n0\n-2\n",
        "b\n1,5\n0\n-2\n",
        "1.5, 0, -2",
        "[1.5,0,-2]",
        "1,5;0;-2",
        "1.5 0 -2",
        "%%MatrixMarket matrix array real general\n3 1\n1.5\n0\n-2\n",
    ] {
        assert_eq!(read(text), Ok(vec![1.5, 0.0, -2.0]), "{text:?}");
    }
    assert_eq!([read("1\nx\n"), read("1\n2 3\n")], [Err(Some(2)), Err(Some(2))]);
}
