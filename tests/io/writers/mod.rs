//! Graphs that real tools write are read as the same graphs, or refused with their cause.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use semipath::io::{DecimalMark, Format, GraphFile, Header, Labels, ReadError, Reader, Setting};
use serde_json::Value;

/// Its ends, its weight and its label.
type Arc = (String, String, String, Option<String>);

#[derive(Debug, PartialEq)]
struct Graph {
    vertices: BTreeSet<String>,
    /// Sorted, with both ways of an undirected edge.
    arcs: Vec<Arc>,
}

fn expected(case: &Value) -> Graph {
    let list = |name: &str| case[name].as_array().unwrap().iter();
    let text = |value: &Value| value.as_str().map(String::from);
    let arc = |arc: &Value| {
        (
            text(&arc[0]).unwrap(),
            text(&arc[1]).unwrap(),
            arc[2].as_f64().unwrap().to_string(),
            text(&arc[3]),
        )
    };
    let mut arcs = Vec::from_iter(list("arcs").map(arc));
    arcs.sort();
    Graph { vertices: list("vertices").filter_map(text).collect(), arcs }
}

fn found(file: &GraphFile, options: &Value) -> Result<Graph, ReadError> {
    let name = |vertex| match options["names"].as_str() {
        Some(field) => file.vertex_text(field, vertex).unwrap_or_default().to_owned(),
        None => file.name(vertex).unwrap().into(),
    };
    let weights = match options["weight"].as_str().filter(|name| file.has_edge_attribute(name)) {
        Some(name) => Some(file.edge_numbers(name)?),
        None => file.weights()?,
    };
    let weights = weights.map_or(vec![1.0; file.ends().len()], |weights| weights.into_reals());
    let mut arcs = Vec::new();
    for (edge, &(from, to)) in file.ends().iter().enumerate() {
        let label = file.edge_text("label", edge).map(String::from);
        arcs.push((name(from), name(to), weights[edge].to_string(), label.clone()));
        if file.is_undirected(edge) && from != to {
            arcs.push((name(to), name(from), weights[edge].to_string(), label));
        }
    }
    arcs.sort();
    Ok(Graph { vertices: (0..file.vertex_count() as u32).map(name).collect(), arcs })
}

/// What the user, who knows what the file is, answers to a doubt.
fn settle(reader: Reader, setting: Setting, case: &Value) -> Reader {
    let (options, way) = (&case["options"], case["way"].as_str().unwrap());
    match setting {
        Setting::Format(_) if options["format"] == "matrix" => reader.format(Format::Matrix),
        Setting::Format(_) if way.ends_with("json") => reader.format(Format::Json),
        Setting::Format(_) => reader.format(Format::Table),
        Setting::Labels if options["labels"] == 1 => reader.labels(Labels::Acceptor),
        Setting::Labels => reader.labels(Labels::Transducer),
        Setting::Decimal => reader.decimal(DecimalMark::Comma),
        Setting::Header if way.starts_with("pandas") && !way.contains("headless") => {
            reader.header(Header::Present)
        }
        Setting::Header => reader.header(Header::Absent),
        Setting::Columns => reader.columns("1", "2"),
        _ => reader,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Same,
    /// After the setting that an error or a warning named.
    SameOnceSettled,
    Refused,
}

fn judge(case: &Value) -> Result<Outcome, String> {
    let path = case["file"].as_str().unwrap();
    let mut reader =
        if case["undirected"] == true { Reader::new().undirected() } else { Reader::new() };
    if let Some(name) = case["refused_as"].as_str().filter(|name| !name.is_empty()) {
        return match reader.read(path) {
            Err(error) if error.cause().contains(name) => Ok(Outcome::Refused),
            other => Err(format!(
                "should be refused as {name}, and gave {:?}",
                other.map(|file| file.format())
            )),
        };
    }
    let wanted = expected(case);
    let mut complaint = String::new();
    for outcome in [Outcome::Same, Outcome::SameOnceSettled, Outcome::SameOnceSettled] {
        let read = reader.read(path).and_then(|file| Ok((found(&file, &case["options"])?, file)));
        let settings = match read {
            Ok((graph, _)) if graph == wanted => return Ok(outcome),
            Ok((graph, file)) => {
                complaint =
                    format!("gave {graph:?}\n  for  {wanted:?}\n  with {:?}", file.warnings());
                file.doubts().iter().flat_map(|doubt| doubt.settings.clone()).collect()
            }
            Err(error)
                if case["doubtful"] == true
                    && error.settings().is_empty()
                    && error.line().is_some() =>
            {
                return Ok(Outcome::Refused);
            }
            Err(error) => {
                complaint = error.to_string();
                error.settings().to_vec()
            }
        };
        let Some(&setting) = settings.first() else { break };
        reader = settle(reader, setting, case);
    }
    Err(complaint)
}

#[test]
#[ignore = "needs Graphviz, OpenFst and the Python packages that .ci/run installs"]
fn what_tools_write_is_read_or_refused() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    let python = env::var_os("SEMIPATH_PYTHON")
        .map_or(tests.join("../target/python/bin/python"), PathBuf::from);
    let count = env::var("SEMIPATH_GRAPHS").unwrap_or("40".into());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("writers");
    fs::create_dir_all(&folder).unwrap();
    let written = Command::new(&python)
        .arg(tests.join("io/writers/write.py"))
        .arg(&folder)
        .arg(count)
        .output();
    let written = written.unwrap_or_else(|error| panic!("{}: {error}", python.display()));
    assert!(written.status.success(), "{}", String::from_utf8_lossy(&written.stderr));

    let mut failures = Vec::new();
    let mut outcomes: BTreeMap<String, BTreeMap<Outcome, usize>> = BTreeMap::new();
    for line in String::from_utf8(written.stdout).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let is_read = case["refused_as"].as_str().is_none_or(str::is_empty);
        let way = format!("{} {}", if is_read { "read:" } else { "foreign:" }, case["way"]);
        match judge(&case) {
            Ok(outcome) => *outcomes.entry(way).or_default().entry(outcome).or_default() += 1,
            Err(complaint) => failures.push(format!("{}: {complaint}", case["file"])),
        }
    }
    for (way, counts) in &outcomes {
        println!("{way} {counts:?}");
        // A reader that refused everything would pass otherwise.
        let refused = counts.get(&Outcome::Refused).copied().unwrap_or(0);
        if way.starts_with("read:") && 4 * refused > counts.values().sum() {
            failures.push(format!("{way} is mostly refused: {counts:?}"));
        }
    }
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
    assert!(outcomes.len() > 80, "only {} ways were tried", outcomes.len());
}
