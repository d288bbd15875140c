//! The commands of the flow client.

use crate::data;
use serde_json::{Value, json};

use crate::run::{run, semipath};

const LOGIN: &str = r#"{"models": [{"name": "Login", "startElementId": "e0",
  "vertices": [{"id": "n0", "name": "v_Prompt"}, {"id": "n1", "name": "v_Home"}],
  "edges": [
    {"id": "e0", "name": "e_Start", "targetVertexId": "n0"},
    {"id": "e1", "name": "e_LogIn", "sourceVertexId": "n0", "targetVertexId": "n1", "guard": "known"},
    {"id": "e2", "name": "e_LogOut", "sourceVertexId": "n1", "targetVertexId": "n0"},
    {"id": "e3", "name": "e_Browse", "sourceVertexId": "n1", "targetVertexId": "n1"}]}]}"#;

/// Follows a walk from `start`, and returns where it ends and the indices of its edges.
fn replay<'a>(start: &'a str, walk: &'a Value) -> (&'a str, Vec<u64>) {
    let edges = walk.as_array().unwrap();
    let end = edges.iter().fold(start, |at, edge| {
        assert_eq!(edge["from"], at);
        edge["to"].as_str().unwrap()
    });
    (end, edges.iter().map(|edge| edge["index"].as_u64().unwrap()).collect())
}

#[test]
fn tests_print_with_the_models_names_and_go_back_to_graphwalker() {
    let outcome = semipath("cover -", LOGIN);
    assert!(outcome.stderr.contains("1 edge has a guard"));
    assert_eq!(
        outcome.text(),
        "1 path from v_Prompt, 3 steps, cost 3 (optimal)\n\
         step  from      to        label\n   \
            1  v_Prompt  v_Home    e_LogIn\n   \
            2  v_Home    v_Home    e_Browse\n   \
            3  v_Home    v_Prompt  e_LogOut\n"
    );
    let path = semipath("tour - --graphwalker", LOGIN).json();
    assert_eq!(path["predefinedPathEdgeIds"], json!(["e1", "e3", "e2"]));
    semipath("cover - --graphwalker", "a b\n").assert_fails(2, "GraphWalker's JSON");
    assert!(semipath("tour - --dot", LOGIN).text().contains(r#"label="e_Browse\n2""#));
}

#[test]
fn options_say_what_to_cover_and_where_to_end() {
    let cost = |arguments: &str| semipath(arguments, LOGIN).json()["cost"].clone();
    assert_eq!(cost("cover - --json --vertices"), 1);
    assert_eq!(cost("cover - --json --to v_Home"), 4);
    assert_eq!(cost("cover - --json --require e_Browse"), 2);
    assert_eq!(cost("tour - --json --require e1,v_Home->v_Prompt"), 2);
    semipath("cover - --require e_Pay", LOGIN).assert_fails(2, "e_Pay");

    // One path must take the dear way back; two need not.
    let roads = "from,to,cost,lower\ns,a,1,1\ns,b,1.5,1\na,s,10,0\n";
    for (goal, count, cost) in [("paths-then-cost", 1, 12.5), ("cost", 2, 2.5)] {
        let suite = semipath(&format!("cover - --json --from s --minimize {goal}"), roads).json();
        assert_eq!((&suite["count"], &suite["cost"]), (&json!(count), &json!(cost)));
    }
}

#[test]
fn what_cannot_be_covered_is_named() {
    let model = "digraph { s -> a; a -> s; x -> a [label=lost] }";
    semipath("cover - --from s", model).assert_fails(1, r#"edge 2 ("x" -> "a") "lost""#);
    let tour = semipath("tour - --from s --skip-uncoverable --json", model).json();
    assert_eq!((&tour["cost"], &tour["skipped_edges"][0]["label"]), (&json!(2), &json!("lost")));
    let limited = "from,to,upper\ns,a,1\na,b,\na,c,\n";
    semipath("cover -", limited).assert_fails(1, "at least 2 must enter");
}

#[test]
fn undirected_and_mixed_tours() {
    let tour = semipath("tour - --from a --json", "graph { a -- b -- c -- a -- d }").json();
    assert_eq!((&tour["cost"], &tour["lower_bound"]), (&json!(5), &json!(5)));
    assert_eq!(replay("a", &tour["tour"]).0, "a");
    let mixed = r#"<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/>
        <edge source="a" target="b"/><edge source="a" target="b" directed="false"/></graph></graphml>"#;
    assert_eq!(
        replay("a", &semipath("tour - --from a --json", mixed).json()["tour"]),
        ("a", vec![0, 1])
    );
}

#[test]
fn flows_of_each_kind() {
    let supplies = "p min 2 2\nn 1 5\nn 2 -5\na 1 2 0 3 -1\na 1 2 0 9 4\n";
    let flow = semipath("flow - --json", supplies).json();
    assert_eq!(
        [&flow["cost"], &flow["value"], &flow["flow"]],
        [&json!(5), &json!(5), &json!([3, 2])]
    );
    let potential = |vertex: &str| flow["potentials"][vertex].as_i64().unwrap();
    assert_eq!(potential("2") - potential("1"), 4);
    assert!(semipath("flow -", supplies).text().starts_with("value 5, cost 5 (optimal)\n"));
    assert!(semipath("flow - --dot", supplies).text().contains(r#"[label="3""#));

    let pipes = "from,to,lower,capacity,cost\ns,t,2,4,0.5\nt,s,0,inf,3\n";
    for (options, value, cost) in [
        ("--from s --to t", 0, 7.0),
        ("--from s --to t --minimize cost --method partial-scaling", 2, 1.0),
        ("--origin t", 2, 7.0),
    ] {
        let flow = semipath(&format!("flow - --json {options}"), pipes).json();
        assert_eq!((&flow["value"], &flow["cost"]), (&json!(value), &json!(cost)), "{options}");
    }
    semipath("flow -", pipes).assert_fails(2, "--origin");
}

#[test]
fn a_maximum_flow_comes_with_its_cut() {
    let pipes = "from,to,cost,capacity\ns,a,-3.25,1\ns,b,1.1,2\na,t,-0.7,2\nb,a,0.3,1\nb,t,2.2,1\n";
    let flow = semipath("flow - --from s --to t --maximize --json", pipes).json();
    assert_eq!([&flow["value"], &flow["cost"]], [&json!(3), &json!(0.05)]);
    assert_eq!(flow["cut"], json!({"source_side": ["s"], "edges": [0, 1], "vertices": []}));
    let marked = "p max 4 5\nn 1 s\nn 4 t\na 1 2 4\na 1 3 2\na 2 3 2\na 2 4 3\na 3 4 2\n";
    let text = semipath("flow -", marked).text();
    assert!(text.starts_with("value 5, cost 0 (optimal)\nminimum cut: 2 -> 4, 3 -> 4\n"), "{text}");
    assert_eq!(semipath("flow - --to 3 --maximize --json", marked).json()["value"], 4);
    semipath("flow - --to b --maximize", "a b\n").assert_fails(1, "no upper bound limits");
    assert_eq!(semipath("flow - --to 4 --json", marked).json()["value"], 5);
    for (network, cost) in [
        ("digraph { a -> c -> b [capacity=5]; c [upper=2] }", 0),
        ("digraph { a -> c -> b; c [capacity=2] }", 0),
        ("digraph { a -> b [upper=5, cost=3]; a [capacity=2] }", 6),
        ("from,to,upper\na,b,2\n", 0),
    ] {
        let flow = semipath("flow - --from a --to b --maximize --json", network).json();
        assert_eq!([&flow["value"], &flow["cost"]], [2, cost], "{network}");
    }
    semipath("flow - --maximize", pipes).assert_fails(2, "--to");
}

#[test]
fn decimals_are_exact() {
    let ring = "from,to,cost,capacity\np,q,-1,0.75\nq,r,-1,1.5\nr,p,-1,0.4\n";
    let flow = semipath("flow - --origin p --minimize cost --json", ring).json();
    assert_eq!([&flow["cost"], &flow["flow"]], [&json!(-1.2), &json!([0.4, 0.4, 0.4])]);
    let supplied = "digraph { a [supply=0.1]; b [supply=0.2]; c [demand=0.3]; a -> c [cost=123456789.123]; b -> c [cost=0.000001] }";
    assert!(
        semipath("flow - --weight cost", supplied)
            .text()
            .starts_with("value 0.3, cost 12345678.9123002 ")
    );
    semipath("flow -", "digraph { a [supply=0.5]; b [demand=0.5]; a -> b [capacity=0.25] }")
        .assert_fails(1, "in units of 0.01, at least 50 must enter");
    let product = "p min 2 1\nn 1 4000000001\nn 2 -4000000001\na 1 2 0 4000000001 4000000001\n";
    let text = semipath("flow -", product).text();
    assert!(text.starts_with("value 4000000001, cost 16000000008000000001 (optimal)"), "{text}");
}

/// The value and the cost to twelve digits, and what the warning calls rounded.
#[track_caller]
fn assert_flow(options: &str, file: &str, expected: [f64; 2], rounded: Option<&str>) {
    let outcome = semipath(&format!("flow - --json {options}"), file);
    let warning = outcome.stderr.clone();
    let flow = outcome.json();
    for (field, expected) in ["value", "cost"].into_iter().zip(expected) {
        let found = flow[field].as_f64().unwrap();
        assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{flow} {warning}");
    }
    assert_eq!((&flow["optimal"], &flow["rounded"]), (&json!(true), &json!(rounded.is_some())));
    match rounded {
        Some(number) => assert!(warning.contains(&format!("{number} was rounded")), "{warning}"),
        None => assert_eq!(warning, ""),
    }
}

#[test]
fn computed_floats_are_answered_and_rounding_is_told() {
    let most = |row: &str, expected, rounded| {
        let table = format!("from,to,cost,capacity\na,b,5,7\na,b,{row}\n");
        assert_flow("--to b --maximize", &table, expected, rounded);
    };
    most("1/3,1", [8.0, 35.0 + 1.0 / 3.0], Some("the cost 1/3"));
    most("1/4,1/51", [7.0 + 1.0 / 51.0, 35.0 + 0.25 / 51.0], Some("the capacity 1/51"));
    most("1,0.10000000000000000001", [7.1, 35.1], Some("0.10000000000000000001"));
    most("2.00000000000000000001,1", [8.0, 37.0], Some("2.00000000000000000001"));
    most("1e-400,1", [8.0, 35.0], Some("1e-400"));
    most("1,1e-30", [7.0, 35.0], Some("1e-30"));
    most("0.000000000001,0.000000000001", [7.0 + 1e-12, 35.0], None);
    most("0.30000000000000004,0.30000000000000004", [7.3, 35.09], None);
    let infinite = "from,to,cost,capacity\na,b,-inf,1\n";
    semipath("flow - --to b --maximize", infinite).assert_fails(2, "-inf");
}

#[test]
fn the_last_digits_of_computed_floats_cost_no_answer() {
    let third = "0.3333333333333333";
    let solve = |graph: &str, options: &str, expected, rounded| {
        let graph = format!("digraph {{ {} }}", graph.replace("THIRD", third));
        assert_flow(&format!("--weight cost {options}"), &graph, expected, Some(rounded));
    };
    let thirds =
        "{ node [supply=THIRD]; a; b; c } t [demand=1]; edge [cost=3]; a -> t; b -> t; c -> t";
    solve(thirds, "", [1.0, 3.0], third);
    let pipes = "s [supply=1]; t [demand=1]; edge [cost=3, capacity=THIRD]; s -> t; s -> t; s -> t";
    solve(pipes, "", [1.0, 3.0], third);
    // The sum is zero, but neither part balances.
    let apart = "a [supply=0.30000000000000004]; b [demand=0.3]; c [supply=0.3];
        d [demand=0.30000000000000004]; edge [cost=1]; a -> b; c -> d";
    solve(apart, "", [0.6, 0.6], "supply");
    let crossed = "a -> b [cost=1, lower=0.30000000000000004, upper=0.3]";
    solve(crossed, "--to b", [0.3, 0.3], "the upper 0.3");
    let ring = "a -> b -> c -> d [cost=THIRD]; d -> a [cost=-1]";
    solve(ring, "--origin a --minimize cost", [0.0, 0.0], third);

    // What is wrong in an earlier digit is still wrong.
    let flow = |graph: String| semipath("flow - --weight cost", format!("digraph {{ {graph} }}"));
    flow(thirds.replace("THIRD", "0.3333333333133333")).assert_fails(1, "the supplies sum to");
    flow(pipes.replace("THIRD", "0.3333333333133333")).assert_fails(1, "must enter");
    flow(pipes.replace("THIRD", "0.333333")).assert_fails(1, "must enter");
}

#[test]
fn huge_numbers_mean_no_limit_or_never() {
    for huge in ["1e15", "1e18", "9223372036854775806", "9223372036854775807", "1e30", "1.7e308"] {
        let table = format!("from,to,cost,capacity\ns,a,0.5,{huge}\na,t,0.25,0.000125\n");
        assert_flow("--to t --maximize", &table, [0.000_125, 0.000_093_75], None);
        let graph = format!(
            "digraph {{ s [supply=2]; t [demand=2]; s -> t [cost=\"{huge}\"];
                s -> t [cost=0.000002]; s -> t [cost=0.000001, capacity=1] }}"
        );
        assert_flow("--weight cost", &graph, [2.0, 0.000_003], None);
    }
    // Where such a number decides the answer, it counts.
    let binding = "from,to,cost,capacity\ns,t,1,1e18\ns,t,1,0.001\n";
    assert_flow("--to t --maximize", binding, [1e18, 1e18], Some("0.001"));
    let gaining = "from,to,cost,capacity\ns,t,-1,1e18\nt,s,0,inf\ns,t,1,0.001\n";
    assert_flow("--origin s --minimize cost", gaining, [1e18, -1e18], Some("0.001"));
    let forced = "from,to,cost,capacity\ns,t,1e30,2\ns,t,0.5,1\n";
    assert_flow("--to t --maximize", forced, [3.0, 2e30], Some("1e30"));
    // Small costs still choose the way beside a vast one that cannot be avoided.
    let beside = "from,to,cost,capacity\ns,a,1e30,2\na,t,0.75,\na,t,0.5,1\n";
    let flow = semipath("flow - --to t --maximize --json", beside).json();
    assert_eq!(flow["flow"], json!([2, 1, 1]));
    let tiers = "from,to,cost,capacity\ns,a,1e-9,1\na,t,1e30,\na,t,7e12,\na,t,9e12,\n";
    assert_flow("--to t --maximize", tiers, [1.0, 7e12], Some("1e-9"));
    for method in ["simplex", "augmentation", "capacity-scaling", "partial-scaling"] {
        let wide = "from,to,cost,capacity\ns,a,1,9e18\ns,a,2,9e18\na,t,1,7\n";
        assert_flow(&format!("--to t --maximize --method {method}"), wide, [7.0, 14.0], None);
    }
    let heavy = "digraph { s [supply=\"3e20\"]; t [demand=\"3e20\"];
        s -> t [cost=1, capacity=\"1e20\"]; s -> t [cost=2] }";
    assert_flow("--weight cost", heavy, [3e20, 5e20], None);
}

#[test]
fn a_cost_that_means_never_does_not_blur_a_tour() {
    let roads = "from,to,cost,lower\na,b,0.1,1\nb,a,0.7,0\nb,c,0.2,0\nc,a,0.3,0\nb,a,1e30,0\n";
    let tour = semipath("tour - --from a --json", roads).json();
    assert_eq!([&tour["cost"], &tour["lower_bound"]], [0.6, 0.6]);
}

#[test]
fn a_tour_of_computed_costs_says_how_far_it_is_proved() {
    let text = semipath("tour - --from a", "from,to,cost\na,b,1/3\nb,a,1/7\n").text();
    assert!(text.contains("cost 0.4761904762 (optimal to nine digits)"), "{text}");
}

#[test]
fn flows_without_an_answer_and_bad_bounds() {
    semipath("flow - --origin a", "from,to,cost\na,b,1\nb,c,-2\nc,b,1\n")
        .assert_fails(1, "unbounded");
    semipath("flow -", "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1\n")
        .assert_fails(1, "at most 3 can leave");
    semipath("flow -", "p min 2 1\na 1 2 4 3 1\n").assert_fails(2, ":2: edge 0");
    semipath("cover -", "from,to,lower\na,b,1\na,b,0.5\n").assert_fails(2, ":3: \"lower\" is 0.5");
    semipath("flow - --to b", "from,to,lower\na,b,1\na,b,-2\n")
        .assert_fails(2, ":3: \"lower\" is -2");
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_is_covered_from_its_own_start() {
    for row in data::table("models/expected.tsv") {
        let path = data::path(&format!("models/{}", row["file"])).display().to_string();
        let from = ["--from", &row["start"]];
        let from = if row["file"].starts_with("OpenSSH") { &from[..] } else { &[] };
        let command = |name: &str| run(&[&[name, &path, "--json"], from].concat(), "");
        let suite = command("cover").json();
        let paths = suite["paths"].as_array().unwrap();
        let mut taken: Vec<u64> = paths.iter().flat_map(|p| replay(&row["start"], p).1).collect();
        assert_eq!(paths.len().to_string(), row["min_tests"]);
        assert_eq!(taken.len().to_string(), row["min_tests_steps"]);
        taken.sort_unstable();
        taken.dedup();
        assert_eq!(taken.len().to_string(), row["edges"]);
        match &*row["postman_length"] {
            "" => command("tour").assert_fails(1, "no walk can cover"),
            length => assert_eq!(command("tour").json()["cost"].to_string(), length),
        }
    }
}
