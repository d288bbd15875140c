//! What the shell adds to the readers: flags in messages, one warning of unused fields, and memory that runs out.

use std::process::Command;

use serde_json::json;

use crate::run::{scratch_file, semipath};

#[test]
fn a_doubt_names_its_flag() {
    semipath("info -", "0,4,9\n4,0,1\n9,1,0\n")
        .assert_fails(2, "give --format table or --format matrix");
    semipath("info -", "head,tail\na,b\n").assert_fails(2, "give --columns");
    assert!(semipath("info -", "# roads, undirected\na b\n").stderr.contains("give --undirected"));
}

#[test]
fn each_command_warns_once_of_what_could_change_its_answer() {
    let graph = r#"{"nodes": [{"id": "a", "duration": 1}, {"id": "b"}], "edges": [
        {"from": "a", "to": "b", "km": 1, "rcost": 2, "trigger": "t", "note": "n", "guard": "g"}]}"#;
    for (command, names) in [
        ("paths -", "rcost km duration guard km"),
        ("paths - --weight km", "rcost duration guard"),
        ("paths - --unit", "rcost guard"),
        ("paths - --algebra count --weight km", "km rcost guard"),
        ("dominators -", "rcost"),
        ("feedback - --vertices", "rcost duration"),
        ("regex - --to b", "rcost note label guard"),
        ("cover - --weight km", "rcost duration guard"),
        ("flow - --to b", "rcost km duration km"),
    ] {
        let outcome = semipath(command, graph);
        let named = Vec::from_iter(outcome.stderr.split('"').skip(1).step_by(2)).join(" ");
        assert_eq!(
            (outcome.status, outcome.stderr.lines().count(), &*named),
            (Some(0), 1, names),
            "{command}"
        );
    }
    let info = semipath("info - --json", graph).json();
    assert_eq!(info["unused"], json!(["km", "rcost", "note", "guard"]));
    assert_eq!(
        [&info["label"], &info["vertex_numbers"]],
        [&json!(["trigger"]), &json!(["duration"])]
    );
}

#[test]
fn values_and_starts_mean_what_their_writers_mean() {
    let route = semipath("paths - --to c --json", "a c inf\na b 1.5\nb c 2\nc d inf\n").json();
    assert_eq!((&route["value"], &route["path"][1]["index"]), (&json!(3.5), &json!(2)));
    assert_eq!(semipath("paths - --to b --json", "a b inf\n").json()["value"], json!(null));

    let time = "markov - --rates --from a --to b --steps --json";
    assert_eq!(semipath(time, ",a,b\na,-4,4\nb,0,0\n").json()["expected"], json!(0.25));
    semipath(time, ",a,b\na,-5,4\nb,0,0\n").assert_fails(2, "diagonal");

    let machine = "stateDiagram\n[*] --> p\n[*] --> q\np --> [*] : x\nq --> [*] : y\n";
    assert_eq!(semipath("regex -", machine).text(), "[xy]\n");

    scratch_file("started.lab", "0=\"init\"\n1: 0\n");
    let chain = scratch_file("started.tra", "2 2\n0 0 1\n1 0 1\n");
    assert_eq!(crate::run::run(&["info", &chain, "--json"], "").json()["start"], "1");
}

/// Each file ends with a fault, so that nothing but reading takes memory.
#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_while_reading_is_an_error() {
    let rows =
        |row: fn(u32, u32) -> String| String::from_iter((0..400_000).map(|it| row(it, it + 1)));
    for (name, text) in [
        ("csv", format!("from,to,label\n{}x\n", rows(|a, b| format!("\"v{a}\",v{b},l{a}\n")))),
        ("dot", format!("strict digraph {{\n{}", rows(|a, b| format!("v{a} -> v{b} [w={a}]\n")))),
        (
            "json",
            format!("[{}1]", rows(|a, b| format!("{{\"from\": {a}, \"to\": {b}, \"w\": 1}},\n"))),
        ),
        ("nt", format!("{}x", rows(|a, b| format!("<e:{a}> <e:p> <e:{b}> .\n")))),
    ] {
        let path = scratch_file(&format!("large.{name}"), text);
        let mut shortages = 0;
        for megabytes in [16, 24, 32, 48] {
            // The limit on data leaves out the program's own code, whose size depends on the build.
            let script = format!("ulimit -d {} && exec \"$0\" info \"$1\"", megabytes << 10);
            let output = Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_semipath"), &path])
                .output()
                .unwrap();
            let message = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(2), "{name} in {megabytes} MB: {message}");
            shortages += usize::from(message.contains("not enough memory"));
        }
        assert!(shortages > 1, "{name}");
    }
}
