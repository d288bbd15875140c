use std::io::Write;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use semipath::io::{GraphFile, Reader};
use semipath_testkit::{cases, data};

use crate::{assert_refusals, file, read, read_with};

#[test]
fn the_grammar_is_read() {
    for (text, edges) in [
        ("digraph{p->q->{r s}}", "p>q q>r q>s"),
        ("DiGraph G { a:p:n -> b:s; /* c -> d */ // e -> f\n# g\n }", "a>b"),
        ("strict graph { a -- b; b -- a; a -- a }", "a-b a-a"),
        (
            r#"digraph { "a" + "\"b" -> <x<y/>> -> -1.5 -> "node" }"#,
            "a\"b>x<y/> x<y/>>-1.5 -1.5>node",
        ),
        ("digraph { subgraph s { a } subgraph s { b } -> c, d }", "a>c a>d b>c b>d"),
        (
            "digraph { a -> b [style=\"dashed, invis\"]; { edge [style=invis]; b -> c } c -> é }",
            "c>é",
        ),
        ("digraph { a -> b } digraph { c -> d }", "a>b c>d"),
    ] {
        assert_eq!(read(text), edges, "{text}");
    }
}

#[test]
fn markers_are_no_part_of_the_graph() {
    for marker in [
        "m [shape=point]; m",
        "m [style=invis]; m",
        "m [shape=none, label=\"\"]; m",
        "__start0",
        "start [shape=plaintext]; start",
    ] {
        let automaton =
            file(&format!("digraph {{ {marker} -> b; a -> b; b -> a; a [shape=doublecircle] }}"));
        assert_eq!(
            (automaton.vertex_count(), automaton.starts(), automaton.accepting()),
            (2, &[0][..], &[1][..]),
            "{marker}"
        );
    }
    assert_eq!(read("digraph { node [shape=point]; a -> b }"), "a>b");
    assert_eq!(read("digraph { node [shape=plaintext]; start -> b }"), "start>b");
}

#[test]
fn labels_are_plain_text() {
    let graph = file(
        r#"digraph { a [shape=record, label="{%3:\l x|{<s0>T}}"]; b [label=<<b>x</b> &amp; y<br/>z>]; a -> b [label="1\\2\n3"] }"#,
    );
    assert_eq!(
        [graph.vertex_text("label", 0), graph.vertex_text("label", 1), graph.edge_text("label", 0)],
        ["%3", "x & y", "1\\2\n3"].map(Some)
    );
    assert_eq!(graph.vertex("%3"), Ok(0));
}

#[test]
fn a_function_can_be_chosen() {
    let reader = |name| Reader::new().function(name);
    let gcc = include_bytes!("../../examples/data/gcc_two_functions.dot");
    assert_eq!(
        reader("scan").read_bytes("f", gcc).map(|file| (file.vertex_count(), file.ends().len())),
        Ok((19, 25))
    );
    assert!(read_with(&reader("tangel"), gcc).contains("nearest names are \"tangle\""));
    assert_eq!(
        read_with(&reader("g"), "digraph f { a -> b } digraph \"CFG for 'g' function\" { b -> a }"),
        "b>a"
    );
}

#[test]
fn bad_dot_gets_its_line_and_cause() {
    assert_refusals(&[
        ("digraph {\n a -> b\n b -- c }", "f:3:", "`->`"),
        ("digraph {\n a -> b\n", "f:2:", "the end of the file"),
        ("digraph {\n a -> \"b\n}", "f:2:", "never closed"),
        ("digraph {\n a -> 2b }", "f:2:", "double quotes"),
        ("digraph { node -> b }", "f:1:", "double quotes"),
        ("digraph { a } digraph {\n a }", "f:2:", "Function"),
    ]);
    assert_eq!(
        file("digraph {\n a -> b [w=1]\n b -> c }").edge_numbers("w").unwrap_err().line(),
        Some(3)
    );
}

fn graphviz(program: &str, arguments: &[&str], text: &str) -> String {
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("Graphviz is installed");
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

/// Each vertex and each edge with its attribute `w`, sorted.
fn our_view(file: &GraphFile) -> Vec<String> {
    let name = |vertex| file.name(vertex).unwrap();
    let vertices = (0..file.vertex_count() as u32).map(|vertex| {
        format!("{} {}", name(vertex), file.vertex_text("w", vertex).unwrap_or_default())
    });
    let edges = file.ends().iter().enumerate().map(|(edge, &(from, to))| {
        format!("{}>{} {}", name(from), name(to), file.edge_text("w", edge).unwrap_or_default())
    });
    let mut items: Vec<_> = vertices.chain(edges).collect();
    items.sort();
    items
}

fn view_of_graphviz(text: &str) -> Vec<String> {
    let json: serde_json::Value =
        serde_json::from_str(&graphviz("dot", &["-Tjson", "-Kosage"], text)).unwrap();
    let list = |name: &str| json[name].as_array().cloned().unwrap_or_default();
    let (objects, text) = (list("objects"), |value: &serde_json::Value| {
        value.as_str().unwrap_or_default().to_owned()
    });
    let name = |end: &serde_json::Value| text(&objects[end.as_u64().unwrap() as usize]["name"]);
    let vertices = objects[json["_subgraph_cnt"].as_u64().unwrap() as usize..]
        .iter()
        .map(|node| format!("{} {}", text(&node["name"]), text(&node["w"])));
    let mut items: Vec<_> = vertices
        .chain(list("edges").iter().map(|edge| {
            format!("{}>{} {}", name(&edge["tail"]), name(&edge["head"]), text(&edge["w"]))
        }))
        .collect();
    items.sort();
    items
}

fn statements() -> impl Strategy<Value = String> {
    let node = || {
        prop::sample::select(
            &["a", "b", "\"a\"", "c:p", "d:p:n", "1.5", "\"x y\"", "a, e", "é"][..],
        )
        .prop_map(String::from)
    };
    let attributes = || prop::sample::select(&["", "", "[w=1]", "[x=y; w=\"2\"][z=1]", "[]"][..]);
    let defaults = || {
        prop::sample::select(
            &["node [w=3]", "edge [w=4]", "EDGE [w=5];", "rank = same", "graph [x=y]"][..],
        )
        .prop_map(String::from)
    };
    let block = move |operand: BoxedStrategy<String>| {
        let chain = (prop::collection::vec(operand, 1..4), attributes())
            .prop_map(|(operands, attributes)| operands.join(" -> ") + attributes);
        prop::collection::vec(prop_oneof![4 => chain, 1 => defaults()], 0..4)
            .prop_map(|statements| statements.join("\n"))
    };
    block(node().boxed()).prop_recursive(2, 12, 3, move |inner| {
        let subgraph =
            (prop::sample::select(&["", "subgraph", "subgraph s", "subgraph t"][..]), inner)
                .prop_map(|(head, body)| format!("{head} {{ {body} }}"));
        block(prop_oneof![2 => node(), 1 => subgraph].boxed())
    })
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    #[ignore = "needs Graphviz"]
    fn random_programs_mean_what_they_mean_to_graphviz(body in statements(), strict: bool, directed: bool) {
        let text = format!("{} digraph {{ {body} }}", if strict { "strict" } else { "" });
        let text = if directed { text } else { text.replace("digraph", "graph").replace("->", "--") };
        prop_assert_eq!(our_view(&file(&text)), view_of_graphviz(&text), "{}", text);
    }
}

#[test]
#[ignore = "needs the corpus and Graphviz"]
fn the_corpus_has_the_counts_of_graphviz() {
    for path in crate::corpus::files(&["cfg/dot", "automata", "models"])
        .into_iter()
        .filter(|path| path.ends_with(".dot"))
    {
        let (text, graph) = (data::text(&path), data::graph(&path));
        let counts = graphviz("gc", &["-n", "-e"], &text);
        let counts: Vec<usize> =
            counts.split_whitespace().take(2).map(|count| count.parse().unwrap()).collect();
        let (markers, invisible) = (graph.starts().len(), text.matches("style=\"invis\"").count());
        assert_eq!(
            [graph.vertex_count() + markers, graph.ends().len() + markers + invisible],
            counts[..],
            "{path}"
        );
    }
}
