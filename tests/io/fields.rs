//! The part of each field, the account of those unused, and graphs that are made in memory.

use semipath::io::Owner::{Edges, Vertices};
use semipath::io::{Format, GraphBuilder, GraphFile, Numbers, Part, Setting, Usage};

use crate::{describe, file, read};

fn parts(file: &GraphFile) -> Vec<Part> {
    let fields = file.fields().iter().filter(|field| field.owner == Edges);
    fields.map(|field| field.part).filter(|&part| part != Part::Structure).collect()
}

#[test]
fn a_field_has_the_same_part_in_every_format() {
    let fields = [
        ("Cost", "2"),
        ("event", "go"),
        ("min", "1"),
        ("max", "NA"),
        ("rev_cost", "3"),
        ("toll", "4"),
        ("note", "x"),
        ("type", "undirected"),
    ];
    let joined = |each: fn(&str, &str) -> String, gap| {
        Vec::from_iter(fields.map(|(name, text)| each(name, text))).join(gap)
    };
    let members = joined(|name, text| format!("{name:?}: {text:?}"), ", ");
    let texts = [
        format!(
            "from,to,{}\na,b,{}\n",
            joined(|name, _| name.into(), ","),
            joined(|_, text| text.into(), ",")
        ),
        format!("a b {{{}}}\n", members.replace('"', "'")),
        format!(r#"[{{"source": "a", "target": "b", {members}}}]"#),
        format!(r#"{{"src": "a", "dst": "b", "data": {{{members}}}}}"#),
        format!(r#"{{"a": {{"b": {{"0": {{{members}}}}}}}}}"#),
        format!(r#"[["a", "b", {{{members}}}]]"#),
        format!(
            "*Vertices 2\n1 a\n2 b\n*Arcs\n1 2 {}\n",
            joined(|name, text| format!("{name} {text}"), " ")
        ),
        format!(
            "graph [ directed 1 node [ id a ] node [ id b ] edge [ source a target b {} ] ]",
            joined(|name, text| format!("{name} {text:?}"), " ")
        ),
        format!(
            "<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b'>{}</edge></graph></graphml>",
            joined(|name, text| format!("<data key='{name}'>{text}</data>"), "")
        ),
    ];
    let mut builder = GraphBuilder::new("g");
    builder.edge("a", "b", &fields.map(|(name, text)| (name, text.into()))).unwrap();
    for graph in texts.iter().map(|text| file(text)).chain(builder.build()) {
        let format = graph.format();
        let wanted = [
            Part::Weight,
            Part::Label,
            Part::Lower,
            Part::Upper,
            Part::Reverse,
            Part::Amount,
            Part::Text,
        ];
        assert_eq!(parts(&graph), wanted, "{format:?}");
        assert_eq!(
            (&*describe(&graph).unwrap(), graph.edge_text("label", 0)),
            ("a-b:2", Some("go")),
            "{format:?}"
        );
        let bounds = ["lower", "upper"].map(|name| graph.edge_numbers_or(name, 9).unwrap());
        assert_eq!(bounds, [1, 9].map(|bound| Numbers::Whole(vec![bound])), "{format:?}");
    }
}

#[test]
fn what_could_change_an_answer_is_named_once() {
    let lengths = |text: &str| {
        let graph = file(text);
        let usage = Usage::new()
            .depends_on(Edges, Part::Weight)
            .depends_on(Vertices, Part::Weight)
            .depends_on(Edges, Part::Guard);
        let usage =
            graph.weight_attributes().iter().fold(usage, |usage, name| usage.uses(Edges, name));
        graph.account(&usage).map(|warning| warning.text).unwrap_or_default()
    };
    for (text, names) in [
        ("from,to,weight,lanes,note\na,b,1,2,x\n", &[][..]),
        ("id,from,to\n7,a,b\n", &[]),
        ("digraph { a [width=2]; a -> b [penwidth=2, color=red] }", &[]),
        (r#"{"nodes": [{"id": "a", "population": 5}], "links": []}"#, &[]),
        ("from,to,fare\na,b,1\nb,c,free\nc,d,2\n", &["fare"]),
        ("from,to,distance,minutes\na,b,1,0:05\n", &["minutes"]),
        ("from,to,cost,reverse_cost,label\na,b,1,2,go [x > 0]\n", &["reverse_cost", "guard"]),
        ("digraph { a [cost=1]; a -> b [label=4] }", &["label", "cost"]),
        (r#"[{"from": 1, "to": 2, "metrics": {"road": {"km": 3}}}]"#, &["metrics.road.km"]),
        (
            "graph [ node [ id 0 duration 4 ] edge [ source 0 target 0 graphics [ w 2 ] via [ km 3 ] ] ]",
            &["via.km", "duration"],
        ),
    ] {
        let warning = lengths(text);
        assert!(
            warning.split('"').skip(1).step_by(2).eq(names.iter().copied()),
            "{text}: {warning}"
        );
    }
    let unnamed =
        file("from,to,km\na,b,1\n").account(&Usage::new().depends_on(Edges, Part::Weight));
    assert_eq!(unnamed.unwrap().settings, [Setting::Weight]);
    assert_eq!(file("from,to,km\na,b,1\n").account(&Usage::new()), None);
}

#[test]
fn markers_and_what_is_left_out_are_accounted_for() {
    let from_the_start = Usage::new().depends_on(Vertices, Part::StartLabel);
    for text in [
        "digraph { __start -> a [label=boot]; a -> b }",
        "stateDiagram\n[*] --> a : boot\na --> b\n",
        r#"{"models": [{"startElementId": "e", "vertices": [{"id": "a"}], "edges": [{"id": "e", "name": "boot", "targetVertexId": "a"}]}]}"#,
    ] {
        assert_eq!(file(text).vertex_text("start label", 0), Some("boot"), "{text}");
        assert!(file(text).account(&from_the_start).is_some(), "{text}");
    }
    assert_eq!(file("digraph { __start -> a; a -> b }").account(&from_the_start), None);
    for (text, kind) in [
        ("digraph { a -> b [style=invis] }", "invisible edges"),
        ("graph TD\na ~~~ b\n", "invisible edges"),
        ("Roads\nfrom,to\na,b\n", "title lines"),
        (r#"{"nodes": [1], "links": [], "groups": [[1]]}"#, "members of \"groups\""),
    ] {
        assert_eq!(file(text).left_out(), [(kind.into(), 1)], "{text}");
    }
    let machine = file(
        "stateDiagram\n[*] --> a\na --> b : pay [n[0] > 1] / ring\nb --> [*] : quit\na --> [*]\n",
    );
    assert_eq!((&*describe(&machine).unwrap(), machine.accepting()), ("a>b b>[*]", &[0, 2][..]));
    assert_eq!(
        ["label", "guard", "actions"].map(|name| machine.edge_text(name, 0)),
        ["pay", "n[0] > 1", "ring"].map(Some)
    );
}

#[test]
fn values_mean_what_their_writers_mean() {
    let capacities = |cells: &str| {
        file(&format!(
            "from,to,capacity\n{}",
            String::from_iter(cells.split(' ').map(|it| format!("a,b,{it}\n")))
        ))
        .edge_numbers_or("capacity", -1)
    };
    assert_eq!(capacities("NA NaN null 3"), Ok(Numbers::Whole(vec![-1, -1, -1, 3])));
    assert_eq!(capacities("Inf 18446744073709551615"), Ok(Numbers::Real(vec![f64::INFINITY; 2])));
    assert_eq!(read(r#"[{"from": 1, "to": 2, "cost": -Infinity}]"#), "1>2:-inf");
    assert_eq!(read(",a,b,c\na,0,0,Inf\nb,NA,0,2\nc,inf,nan,0\n"), "a>b:0 b>c:2");
    assert_eq!(read(",a,b\na,NA,0\nb,True,NA\n"), "b>a:1");
    let labels = |text: &str| {
        let graph = semipath::io::Reader::new()
            .format(Format::Fst)
            .read_bytes("f", text.as_bytes())
            .unwrap();
        String::from_iter(
            (0..graph.ends().len()).map(|edge| graph.edge_text("label", edge).unwrap()),
        )
    };
    assert_eq!(labels("0 1 0\n1 2 12\n"), "ε12");
    assert_eq!(labels("0 1 0\n1 2 <eps>\n2\t3\t \n3 4 @_SPACE_@\n"), "0ε  ");
}

#[test]
fn a_graph_in_memory_keeps_its_numbers_and_marks() {
    let mut builder = GraphBuilder::new("g");
    builder.vertex("a", &[("is_start", 1.into())]).unwrap();
    builder.vertex("b", &[("accepting", "True".into())]).unwrap();
    builder.edge("a", "b", &[("weight", (0.1 + 0.2).into()), ("n", i64::MAX.into())]).unwrap();
    builder.undirected_edge("b", "c", &[("weight", 1e300.into()), ("n", f64::NAN.into())]).unwrap();
    let graph = builder.build().unwrap();
    assert_eq!(
        (graph.format(), graph.starts(), graph.accepting(), graph.edge_line(0)),
        (Format::Memory, &[0][..], &[1][..], None)
    );
    assert_eq!((graph.is_undirected(0), graph.is_undirected(1)), (false, true));
    assert_eq!(graph.weights(), Ok(Some(Numbers::Real(vec![0.1 + 0.2, 1e300]))));
    assert_eq!(graph.edge_numbers_or("n", 0), Ok(Numbers::Whole(vec![i64::MAX, 0])));
    assert!(graph.edge_numbers("n").unwrap_err().to_string().starts_with("g: at edge 1: "));
}
