//! Input that is meant to hurt.

use semipath_testkit::on_small_stack;

use crate::{assert_refusals, read};

#[test]
fn a_header_that_claims_billions_allocates_nothing() {
    let used = allocation_counter::measure(|| {
        assert_refusals(&[
            ("p sp 4000000000 1\na 1 2 3\n", "f:1:", "too many vertices"),
            ("p sp 2 4000000000\na 1 2 3\n", "f:2:", "declares"),
            (
                "%%MatrixMarket matrix coordinate real general\n4000000000 4000000000 1\n",
                "f:2:",
                "too many",
            ),
            ("%%MatrixMarket matrix array real general\n9999999 9999999\n", "f:2:", "declares"),
            ("dtmc\n0 4000000000 1\n", "f:2:", "too many states"),
            (r#"{"blocks":4000000000,"edges":[]}"#, "f:1:", "too many blocks"),
            (
                r#"{"blocks":1,"edges":[],"facts":30000000000,"gen":[[]],"kill":[[]]}"#,
                "f:1:",
                "too many",
            ),
        ]);
    });
    assert!(used.bytes_max < 100_000, "{} bytes", used.bytes_max);
}

#[test]
fn nesting_and_products_are_limited() {
    on_small_stack(|| {
        assert_eq!(
            read(format!("digraph {{ {} a -> b {} }}", "{".repeat(1000), "}".repeat(1000))),
            "a>b"
        );
        let group = (0..10_000).map(|node| format!("{node} ")).collect::<String>();
        assert_refusals(&[
            (&format!("digraph {}", "{".repeat(100_000)), "f:1:", "limit of 1000"),
            (&format!("<graphml>{}", "<a>".repeat(100_000)), "f:1:", "limit of 1000"),
            (
                &format!("{{\"models\": [{{\"vertices\": {}", "[".repeat(100_000)),
                "f:1:",
                "limit of 1000",
            ),
            (&format!("digraph {{ {{{group}}} -> {{{group}}} }}"), "f:1:", "too many edges"),
            ("<!DOCTYPE a [<!ENTITY b 'c'>]><graphml>&b;</graphml>", "f:1:", "malformed"),
        ]);
    });
}
