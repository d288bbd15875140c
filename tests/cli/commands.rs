//! The answers of the commands that are not a client's.

use serde_json::json;

use crate::run::{scratch_file, semipath};

const METHODS: [&str; 4] = ["auto", "eliminate", "components", "dominators"];

#[test]
fn info_describes_a_graph_or_each_function() {
    assert_eq!(
        semipath("info - --json", "e a\ne b\na b\nb a\n").json(),
        json!({"vertices": 3, "edges": 4, "start": "e", "components": 2, "reducible": false, "format": "table", "directed": true, "ends": ["1", "2"]})
    );
    let all = semipath("info examples/data/sqlite.jsonl --json", "").json();
    assert_eq!((&all["vertices"], all["functions"].as_array().unwrap().len()), (&json!(4808), 12));
}

#[test]
fn every_algebra_gives_its_values_by_every_method() {
    let graph = "from,to,weight,p\ns,a,2,0.5\ns,a,8,0.25\na,t,1,0.5\ns,t,4,0.125\nx,s,1,1\n";
    for (options, values) in [
        ("--algebra shortest", json!({"s": 0, "a": 2, "t": 3})),
        ("--algebra shortest --unit", json!({"s": 0, "a": 1, "t": 1})),
        ("--algebra longest", json!({"s": 0, "a": 8, "t": 9})),
        ("--algebra widest", json!({"s": "inf", "a": 8, "t": 4})),
        ("--algebra reliable --weight P", json!({"s": 1.0, "a": 0.5, "t": 0.25})),
        ("--algebra count", json!({"s": 1, "a": 2, "t": 3})),
        ("--algebra reach", json!({"s": true, "a": true, "t": true})),
    ] {
        for method in METHODS {
            assert_eq!(
                semipath(&format!("paths - --from s --json {options} --method {method}"), graph)
                    .json()["values"],
                values,
                "{options}"
            );
            assert_eq!(
                semipath(
                    &format!("paths - --from s --to t --json {options} --method {method}"),
                    graph
                )
                .json()["value"],
                values["t"]
            );
        }
    }
}

#[test]
fn a_pair_gets_its_path_and_any_cycle() {
    let graph = "from,to,weight,label\ns,a,1,in\na,a,-1,\na,t,1,\ns,u,6,\n";
    let answer = |ends: &str| semipath(&format!("paths - --json {ends}"), graph).json();
    assert_eq!(
        answer("--to t"),
        json!({"from": "s", "to": "t", "value": "-inf", "cycle": [{"index": 1, "from": "a", "to": "a"}],
               "path": [{"index": 0, "from": "s", "to": "a", "label": "in"}, {"index": 2, "from": "a", "to": "t"}]})
    );
    assert_eq!(
        answer("--from u --to s"),
        json!({"from": "u", "to": "s", "value": null, "path": []})
    );
    assert_eq!(answer("--to t --algebra count")["cycle"][0]["index"], 1);
    let back = semipath(
        "paths - --from c --to a --weight w --json",
        "graph { a -- b [w=3]; b -- c [w=4] }",
    )
    .json();
    assert_eq!(
        (&back["value"], &back["path"][0]),
        (&json!(7), &json!({"index": 1, "from": "c", "to": "b"}))
    );
}

#[test]
fn whole_numbers_stay_exact() {
    assert!(
        semipath("paths - --to c --json", "a b 9223372036854775807\nb c 9223372036854775807\n")
            .text()
            .contains("\"value\":18446744073709551614,")
    );
    let diamonds: String = (0..130)
        .map(|top| format!("{top} l{top}\n{top} r{top}\nl{top} {0}\nr{top} {0}\n", top + 1))
        .collect();
    assert!(
        semipath("paths - --to 130 --algebra count", diamonds)
            .text()
            .contains(&(num_bigint::BigUint::from(1u8) << 130u8).to_string())
    );
    semipath("paths -", "a b 1.5e308\nb c 1.5e308\n")
        .assert_fails(2, "vertex \"c\" is out of the range");
}

#[test]
fn dominators_leave_out_the_root_and_the_dead() {
    assert_eq!(
        semipath("dominators - --from s --json", "s a\na t\ndead t\n").json()["idom"],
        json!({"a": "s", "t": "a"})
    );
}

#[test]
fn post_dominators_frontiers_and_loops_have_their_fields() {
    let graph = "s h\nh b\nb b\nb h\nh t\n";
    let post = semipath("dominators - --post --frontiers --json", graph).json();
    assert_eq!(post["idom"], json!({"s": "h", "h": "t", "b": "h", "t": null}));
    assert_eq!(post["frontiers"], json!({"s": [], "h": ["h"], "b": ["h", "b"], "t": []}));
    let frontiers = &semipath("dominators - --frontiers --json", graph).json()["frontiers"];
    assert_eq!(*frontiers, json!({"s": [], "h": ["h"], "b": ["h", "b"], "t": []}));
    assert_eq!(
        semipath("loops - --json", graph).json()["loops"],
        json!([
            {"header": "h", "parent": null, "blocks": ["h"], "depth": 1, "reducible": true},
            {"header": "b", "parent": "h", "blocks": ["b"], "depth": 2, "reducible": true},
        ])
    );
    assert!(semipath("loops -", "e a\ne b\na b\nb a\n").text().contains("irreducible"));
    assert!(semipath("dominators - --post", "a b\nb b\n").stderr.contains("endless loop"));
}

#[test]
fn an_endless_loop_is_a_way_out_if_asked() {
    let graph = "test spin\nspin spin\ntest work\nwork ret\n";
    let by_default = semipath("dominators - --post --json", graph);
    assert!(by_default.stderr.contains("do not count for \"test\"; --endless exit"));
    let ignored = semipath("dominators - --post --endless ignore --json", graph);
    assert_eq!(ignored.stderr, "");
    assert_eq!(ignored.stdout, by_default.stdout);
    assert_eq!(ignored.json()["idom"]["test"], "work");

    let counted = semipath("dominators - --post --endless exit --frontiers --json", graph).json();
    assert_eq!(counted["idom"], json!({"test": null, "spin": null, "work": "ret", "ret": null}));
    assert_eq!(counted["frontiers"]["work"], json!(["test"]));
    semipath("dominators - --endless exit", graph).assert_fails(2, "--post");
}

#[test]
fn dataflow_prints_a_line_for_each_function() {
    let functions = r#"{"name":"f","blocks":2,"entry":0,"edges":[[0,1],[1,1]],"facts":1,"gen":[[],[0]],"kill":[[],[]]}"#.to_owned() + "\n";
    assert_eq!(
        semipath("dataflow - --json", functions.repeat(2)).text(),
        "{\"name\":\"f\",\"entry\":[[0],[0]],\"exit\":[[0],[0]]}\n".repeat(2)
    );
    assert_eq!(
        semipath("dataflow - --json --direction forward --meet intersection", &functions).json(),
        json!({"name": "f", "entry": [[], []], "exit": [[], [0]]})
    );
    semipath("dataflow -", "a b\n").assert_fails(2, "`gen`");
}

#[test]
fn regex_reads_an_automaton() {
    let text = semipath("regex examples/data/c_comment.dot --json", "").json()["regex"]
        .as_str()
        .unwrap()
        .to_owned();
    let comment = regex::Regex::new(&format!("^{text}$")).unwrap();
    assert_eq!(
        ["/**/", "/*x**x/*/", "/*/", "/**/x*/"].map(|word| comment.is_match(word)),
        [true, true, false, false]
    );
    assert_eq!(
        semipath("regex - --from q --to q", "digraph { q -> q [label=\"\"]; q -> q [label=k] }")
            .text(),
        "k*\n"
    );
    assert_eq!(
        semipath(
            "regex - --to b,c --separator ,",
            "digraph { a -> b [label=\"x, y\"]; a -> c [label=z] }"
        )
        .text(),
        "[x-z]\n"
    );
    semipath("regex - --to b", "digraph {\n a -> b }")
        .assert_fails(2, "<stdin>:2: this edge has no label");
    semipath("regex examples/data/c_comment.dot --max-size 5", "")
        .assert_fails(2, "limit of 5 bytes");
}

#[test]
fn markov_gives_visits_or_a_probability() {
    let chain = "dtmc\n0 1 0.5\n0 2 0.25\n0 3 0.25\n1 0 1\n2 2 1\n";
    assert_eq!(
        semipath("markov - --from 0 --json", chain).json()["visits"],
        json!({"0": 2.0, "1": 1.0, "2": "inf", "3": 0.5})
    );
    assert_eq!(semipath("markov - --from 0 --to 3 --json", chain).json()["probability"], 0.5);
    assert_eq!(
        semipath("markov examples/data/sqlite.jsonl --function sqlite3_mutex_enter --json", "")
            .json()["visits"],
        json!({"0": 1.0, "1": 0.625, "2": 1.0})
    );
    semipath("markov -", "a b 0.5\nb c 2\n").assert_fails(2, "<stdin>:2:");
}

#[test]
fn linear_solves_or_says_singular() {
    let matrix = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 2\n2 2 1\n";
    assert_eq!(
        semipath("linear - --json", matrix).json(),
        json!({"x": [0.25, 0.5], "backward_error": 0.0})
    );
    let with_rhs = |text| {
        crate::run::run(&["linear", "-", "--json", "--rhs", &scratch_file("rhs.txt", text)], matrix)
    };
    assert_eq!(with_rhs("6\n5\n").json()["x"], json!([1.0, 3.0]));
    with_rhs("6\n").assert_fails(2, "2 rows");
    semipath("linear -", "1 1 1\n1 2 1\n2 1 1\n2 2 1\n").assert_fails(1, "singular");
}

#[test]
fn markov_reads_the_files_of_prism_and_storm() {
    let prism =
        scratch_file("prism.tra", "# Transitions (CTMC)\n3 3\n- 2 -\n1 0 3 _fail\n1 2 1\n0 1 2\n");
    scratch_file("prism.lab", "# Labels\n0=\"init\" 1=\"done\" 2=\"never\"\n1: 0\n2: 1\n");
    let rewards = scratch_file("prism.srew", "# State rewards\n3 1\n0 10\n");
    let ask = |options: &str| semipath(&format!("markov {prism} --json {options}"), "");
    assert_eq!(ask("--to done --steps").json(), json!({"from": "1", "expected": 2.5}));
    assert_eq!(ask(&format!("--to done --rewards {rewards}")).json()["expected"], 15.0);
    assert_eq!(ask("--to never --steps").json()["expected"], "inf");
    assert_eq!(ask("--long-run --to done").json()["probability"], 1.0);
    ask("--to dnoe").assert_fails(2, "done, init, never");

    let labels = scratch_file("storm.labels", "#DECLARATION\ninit up\n#END\n1 init up\n");
    let storm = semipath(
        &format!("markov - --labels {labels} --long-run --to up --json"),
        "ctmc\n0 1 3\n1 0 1\n",
    );
    assert_eq!(
        storm.json(),
        json!({"from": "1", "probability": 0.75, "distribution": {"0": 0.25, "1": 0.75}})
    );
    semipath("markov - --format tra", "2 2 2\n0 0 1 1\n1 0 1 1\n")
        .assert_fails(2, "decision process");
    semipath("markov - --from a", "a b 0.6\na a 0.401\n").assert_fails(2, "1.001");
    assert!(semipath("markov - --from a", "a b 0.6\n").stderr.contains("sum to 0.6"));
    let matrix = semipath("markov - --from x --long-run --json", ",x,y\nx,0,1\ny,1,0\n");
    assert_eq!(matrix.json()["distribution"], json!({"x": 0.5, "y": 0.5}));
}

#[test]
fn sum_gives_a_total_its_gradient_or_where_it_diverges() {
    let gains = semipath("sum - --from a --to b --gradient --json", "a a -0.5\na b 3\n").json();
    assert_eq!((&gains["value"], gains["gradient"].as_array().unwrap().len()), (&json!(2.0), 2));
    semipath("sum - --from a --to b", "a a -2\na b 3\n").assert_fails(1, "diverges");
    let value = semipath("sum - --format fst --json", "0 1 a 0.5\n0 1 b Infinity\n1 2.5\n").json()
        ["value"]
        .as_f64();
    assert!((value.unwrap() - 3.0).abs() < 1e-14);
    let endless = semipath("sum - --format fst --json", "0 1 1 1\n1 1 2 2\n1\n").json();
    assert_eq!(endless, json!({"from": "0", "value": "-inf", "diverges_at": "1"}));
    semipath("sum - --format fst", "0 1 1 2\n1\n").assert_fails(2, "--labels-per-arc");
}
