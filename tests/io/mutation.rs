//! Damaged files, through every parser. `SEMIPATH_MUTANTS` sets how many, and `SEMIPATH_SEED` the first.

use std::panic::catch_unwind;
use std::path::Path;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use semipath::graph::{GraphView, strong_components};
use semipath::io::{
    DecimalMark, Format, GraphFile, Header, Labels, Owner, Part, ReadError, Reader, Usage,
};

use crate::spellings::{PLAIN, WEIGHTED, compressed};

const SAMPLES: &[(Format, &str)] = &[
    (Format::Transitions, "# Transitions (CTMC)\n2 1\n- 1 -\n0 1 1/3 go\n"),
    (Format::Transitions, "dtmc\n0 1 0.5\n0 0 0.5\n"),
    (Format::Table, ",a,b\na,0,1\nb,0.5,inf\n"),
    (
        Format::Table,
        "sep=;\nRoads\nfrom;to;weight;label;type\n\"é\";b;1,5;\"x [y]\";mutual\n# c\nb;c;2;;\n",
    ),
    (Format::Table, "| source | target |\n|:---|---|\n| a | b |\n"),
    (Format::Table, "% sym\n3 3\n1 2 5\n2 3 6\n3 1 7\n"),
    (Format::Table, "- a, \"b c\" -> é <- d: 4 // x\n1. d -- e [w=2]\ne → f, 3\nf -> a (2)\n"),
    (Format::Table, "(0, 1) (0, 2) {'w': np.int64(3), 'd': {'é': 'a\\'b'}}\n"),
    (Format::Adjacency, "a b: c\\ d é \\\n f\nf:\n"),
    (Format::Matrix, "[[0, 1.5],\n [inf, NA]]\n"),
    (
        Format::Dot,
        "strict digraph g { é:p -> {b \"c\\\"\" + \"d\"} [label=<<b>x&eacute;</b>>, w=1.5]; subgraph cluster_f { node [shape=point] m } -> b [label=\"go\\n\"] }",
    ),
    (
        Format::Dot,
        "digraph FST {\n0 [style=bold, shape=record, label=\"{\\N|x}\"]\n0 -> 1 [label=\"a/1\", dir=back, key=k]\n} graph f { x -- y [style=invis] }",
    ),
    (
        Format::GraphMl,
        "<graphml><key id='k' attr.name='weight'><default>0</default></key><graph><node id='a'><NodeLabel>Start</NodeLabel></node><node id='b'><graph><node id='c'><data key='n'><x>é&#48;</x></data></node></graph></node><edge source='a' target='b'/><edge source='b' target='c' directed='false'><EdgeLabel>e [g] / a;</EdgeLabel><EdgeLabel>BLOCKED</EdgeLabel><Arrows source='none'/></edge></graph></graphml>",
    ),
    (
        Format::GraphWalker,
        r#"/* x */{"models":[{"name":"m","startElementId":"e","vertices":[{"id":"a","sharedState":"S"},{"id":"b","properties":{"blocked":true}}],"edges":[{"id":"e","name":"go","targetVertexId":"a"},{"guard":"x","sourceVertexId":"a","targetVertexId":"a"}]}]}"#,
    ),
    (
        Format::Json,
        r#"{"nodes":[{"id":"\u00e9","is_start":true},["b",{"x":1}]],"links":[{"from":"é","to":"b","data":{"weight":Infinity,"l":[1]}}]}"#,
    ),
    (Format::Json, "{\"source\":1,\"target\":2}\n{\"source\":2,\"target\":[3, 4]}\n"),
    (Format::Json, r#"{"a":{"a":0,"b":1},"b":{"a":NaN,"b":0}}"#),
    (Format::Json, r#"{"a":{"b":{"0":{"weight":1},"1":{}}}}"#),
    (Format::Json, "[[0,1,2],[1,0,3],[4,5,6]]"),
    (
        Format::Gml,
        "graph [ node [ id 0 label \"&ouml;&#x41;\" ] edge [ source 0 target 0 w 1 w 2 a [ b 1 ] ] ]",
    ),
    (
        Format::Pajek,
        "t\n*Vertices 2\n1 \"é b\" 0 0 box k v\n*Arcs :1\n1 2 NaN l \"x\"\n*Edgeslist\n1 2 1\n",
    ),
    (
        Format::Mermaid,
        "# x\n```mermaid\ngraph TD\nsubgraph s [é]\na@{ label: \"x\" } e1@-.->|y| b:::c-d\nend\ne1@{ a: b }\nb <--> c((z)); c == t ==> a\n```\n",
    ),
    (
        Format::Mermaid,
        "stateDiagram-v2\nstate \"é\" as a\n[*] --> a : on\na --> b : x [y[0]] / z\nb : text\nb --> [*] : off\n",
    ),
    (Format::Fst, "0\t1\t \t<eps>\t0.5\n1 2 @_SPACE_@ é\n2 Infinity\n1\n"),
    (Format::Fst, "0 1 0 1\n1 2 2 1.5\n2\n"),
    (
        Format::NTriples,
        "<a:\\u00e9> <a:p> _:b.c .\n_:b.c <a:p> \"é\\\"\"@en . # x\n<a:s> <a:p> \"1\"^^<a:t>.\n",
    ),
    (Format::Dimacs, "p min 2 1\nn 1 4\na 1 2 0 9 7.5\n"),
    (Format::Dimacs, "c x\np max 2 1\nn 1 s\nn 2 t\na 1 2 9223372036854775808\n"),
    (Format::Pace, "3 3 0\n2 3\n\n1\n"),
    (Format::MatrixMarket, "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n"),
    (Format::MatrixMarket, "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"),
    (Format::Bench, "INPUT(a)\nOUTPUT(c)\nc = nand(a, é)\n"),
    (
        Format::ControlFlow,
        r#"{"name":"f","blocks":2,"edges":[[0,1]],"probability":[1],"facts":1,"gen":[[0],[]],"kill":[[],[0]]}"#,
    ),
];

/// Vectors, labels and rewards.
const SIDE_FILES: [&str; 5] = [
    "b\n1,5\n-2\n",
    "%%MatrixMarket matrix array real general\n2 1\n1.5\n0\n",
    "0=\"init\" 1=\"goal\"\n0: 0\n1: 1\n",
    "#DECLARATION\ninit goal\n#END\n0 init\n",
    "2 1\n1 2.5\n",
];

const TOKENS: [&str; 30] = [
    "\"",
    "'",
    "\\",
    "\n",
    "\t",
    " ",
    ",",
    ";",
    ":",
    "#",
    "%",
    "[",
    "]",
    "{",
    "}",
    "é",
    "→",
    "\u{a0}",
    "\u{2003}",
    "->",
    "--",
    "&",
    "0",
    "-1",
    "4294967295",
    "18446744073709551615",
    "9223372036854775807",
    "1e999",
    "NaN",
    "null",
];

fn mutate(bytes: &mut Vec<u8>, other: &[u8], random: &mut SmallRng) {
    let start = random.random_range(0..=bytes.len());
    let end = (start + random.random_range(0..8)).min(bytes.len());
    let token = TOKENS.choose(random).unwrap().bytes();
    let piece = |bytes: &[u8], random: &mut SmallRng| {
        let rest = &bytes[random.random_range(0..=bytes.len())..];
        rest[..rest.len().min(random.random_range(1..40))].to_vec()
    };
    match random.random_range(0..16) {
        0..=3 => drop(bytes.splice(start..start, token)),
        4..=6 => drop(bytes.splice(start..end, token)),
        7..=9 => drop(bytes.drain(start..end)),
        10 | 11 => {
            let copy = piece(bytes, random);
            bytes.splice(start..start, copy);
        }
        12 => drop(bytes.splice(start..end, piece(other, random))),
        13 => drop(bytes.splice(start..end.min(start + 1), [random.random()])),
        14 => drop(bytes.drain(..start)),
        _ => bytes.truncate(start),
    }
}

fn check_error(error: &ReadError, bytes: &[u8]) {
    assert!(!error.cause().is_empty() && error.line() != Some(0), "{error:?}");
    assert!(error.line() <= Some(bytes.len().max(4) + 1), "{error:?}");
}

/// The graph is whole, and every question to it has an answer or an error.
fn check_graph(file: &GraphFile, bytes: &[u8]) {
    let ends = file.ends().iter().flat_map(|&(from, to)| [from, to]);
    let mut vertices = ends.chain(file.starts().iter().chain(file.accepting()).copied());
    assert!(vertices.all(|vertex| file.name(vertex).is_some()));
    if file.vertex_count() > 1000 {
        return;
    }
    assert!(strong_components(file).is_ok());
    for vertex in file.vertices() {
        assert_eq!(file.vertex(&file.name(vertex).unwrap()), Ok(vertex));
    }
    let mut outcomes = vec![file.weights()];
    let mut usage = Usage::new();
    for field in file.fields() {
        usage = usage.depends_on(field.owner, field.part);
        outcomes.push(match field.owner {
            Owner::Edges => file.edge_numbers(&field.name).map(Some),
            Owner::Vertices => file.vertex_numbers_or(&field.name, 1),
        });
    }
    for outcome in outcomes {
        match outcome {
            Ok(numbers) => {
                assert!(numbers.is_none_or(|it| it.into_reals().iter().all(|real| !real.is_nan())))
            }
            Err(error) => check_error(&error, bytes),
        }
    }
    assert_eq!(file.account(&usage).is_some(), !file.fields().is_empty());
    _ = file.account(&Usage::new().depends_on(Owner::Edges, Part::Weight));
}

fn reader(format: Option<Format>, random: &mut SmallRng) -> Reader {
    let reader = match random.random_range(0..8) {
        0 => Reader::new().format(SAMPLES.choose(random).unwrap().0),
        1..=3 => format.map_or(Reader::new(), |format| Reader::new().format(format)),
        _ => Reader::new(),
    };
    match random.random_range(0..32) {
        0 => reader.function("f"),
        1 => reader.header(Header::Present),
        2 => reader.header(Header::Absent),
        3 => reader.columns("3", "1"),
        4 => reader.columns("to", "weight"),
        5 => reader.delimiter(*b" ,\t:".choose(random).unwrap()),
        6 => reader.decimal(DecimalMark::Comma),
        7 => reader.labels(Labels::Acceptor),
        8 => reader.encoding("utf-16le"),
        9 => reader.undirected(),
        _ => reader,
    }
}

fn read_side_file(bytes: &[u8]) {
    let path =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mutant-{}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let (reader, chain) = (Reader::new(), crate::file("dtmc\n0 1 1\n"));
    let errors = [
        reader.read_vector(&path).err(),
        reader.read_labels(&path, &chain).err(),
        reader.read_rewards(&path, &chain).err(),
    ];
    for error in errors.iter().flatten() {
        check_error(error, bytes);
    }
    std::fs::remove_file(path).unwrap();
}

#[test]
fn damage_gives_a_whole_graph_or_an_error() {
    let setting =
        |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
    let (first, count) = (setting("SEMIPATH_SEED", 0), setting("SEMIPATH_MUTANTS", 30_000));
    let mut samples = Vec::from_iter(
        SAMPLES.iter().map(|&(format, text)| (Some(format), text.as_bytes().to_vec())),
    );
    samples.extend(WEIGHTED.iter().chain(&PLAIN).map(|text| (None, text.as_bytes().to_vec())));
    samples.extend(compressed().map(|bytes| (None, bytes)));

    let mut graphs = 0;
    let mut failures = Vec::new();
    for seed in first..first + count {
        let random = &mut SmallRng::seed_from_u64(seed);
        let (format, mut bytes) = samples.choose(random).unwrap().clone();
        let is_side_file = seed % 50 == 0;
        if is_side_file {
            bytes = SIDE_FILES.choose(random).unwrap().as_bytes().into();
        }
        for _ in 0..*[1, 1, 2, 3, 6].choose(random).unwrap() {
            mutate(&mut bytes, &samples.choose(random).unwrap().1, random);
        }
        let reader = reader(format, random);
        let outcome = catch_unwind(|| {
            if is_side_file {
                read_side_file(&bytes);
            }
            let read = reader.read_bytes("f", &bytes);
            read.inspect(|file| check_graph(file, &bytes))
                .inspect_err(|error| check_error(error, &bytes))
                .is_ok()
        });
        match outcome {
            Ok(is_graph) => graphs += u64::from(is_graph),
            Err(_) => failures.push(format!(
                "seed {seed}: {:?} with {reader:?}",
                String::from_utf8_lossy(&bytes)
            )),
        }
        assert!(failures.len() < 20, "{failures:#?}");
    }
    assert!(failures.is_empty(), "{failures:#?}");
    // Damage that every parser refused at once would try little.
    assert!(graphs > count / 10, "only {graphs} of {count} were graphs");
}

#[test]
fn the_samples_are_graphs() {
    for &(format, text) in SAMPLES {
        Reader::new()
            .format(format)
            .read_bytes("f", text.as_bytes())
            .unwrap_or_else(|error| panic!("{text}: {error}"));
    }
}
