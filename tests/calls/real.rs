//! The example `taint`, on real programs.

use semipath_testkit::tabulation::{self, hash_sets};
use semipath_testkit::taint::code::Code;
use semipath_testkit::taint::report::{Report, report};
use semipath_testkit::{data, taint};

fn reports(text: &str) -> Vec<Report> {
    let code = Code::parse(text).unwrap();
    report(&code, &code.program().unwrap()).unwrap()
}

#[test]
fn the_sample_agrees_with_tabulation_by_hand() {
    let mut forward = tabulation::Program::parse(taint::SAMPLE);
    forward.prune();
    let backward = forward.reversed();
    let (tainted, live) = (hash_sets::solve(&forward), hash_sets::solve(&backward));
    let reports = reports(taint::SAMPLE);
    for (function, found) in reports.iter().enumerate() {
        assert_eq!((found.tainted, found.checksums[0]), tainted.count_pairs(&forward, function));
        assert_eq!((found.live, found.checksums[1]), live.count_pairs(&backward, function));
    }
    assert!(!tainted.tainted_sinks.is_empty());
    assert_eq!(
        reports.iter().map(|it| it.tainted_sinks).sum::<usize>(),
        tainted.tainted_sinks.len()
    );
}

#[test]
#[ignore = "needs the corpus"]
fn sqlite_and_lua_have_their_published_answers() {
    for name in ["sqlite", "lua"] {
        let expected = data::text(&format!("programs/{name}.expected.jsonl.gz"));
        let expected: Vec<Report> =
            expected.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(reports(&taint::text(name)), expected);
    }
}
