//! The commands of the marking client.

use serde_json::json;

use crate::run::semipath;

const TABLE_5: &str = "mark tests/marking/data/table5.csv";
/// The first branch cannot be marked, and ruling out two cases is cheaper than taking the third.
const SWITCH: &str = "from,to,cost\ns,a,inf\ns,b,inf\na,c,1\nb,c,1\nc,t,9\nc,x,2\nc,y,3\nx,z,1\n";

#[test]
fn every_method_gives_its_total_on_table_5() {
    for (method, total) in [("auto", 39), ("exact", 39), ("paper", 39), ("shortest-path", 137)] {
        let all =
            semipath(&format!("{TABLE_5} --every-target --method {method} --json"), "").json();
        let cost = |number| all["targets"][format!("v{number}")]["cost"].as_u64().unwrap();
        assert_eq!((1..=24).map(cost).sum::<u64>(), total, "{method}");
    }
    assert_eq!(
        semipath(&format!("{TABLE_5} --to v14 --time-limit 5 --seed 1 --json"), "").json()["cost"],
        json!(1)
    );
}

#[test]
fn weights_are_costs_and_inf_forbids_a_mark() {
    let avoid = json!([{"index": 5, "from": "c", "to": "x"}, {"index": 6, "from": "c", "to": "y"}]);
    assert_eq!(
        semipath("mark - --to t --json", SWITCH).json(),
        json!({"from": "s", "to": "t", "cost": 5, "lower_bound": 5, "take": [], "avoid": avoid})
    );
    let unit = semipath("mark - --to t --unit --json", SWITCH).json();
    assert_eq!(unit["take"], json!([{"index": 4, "from": "c", "to": "t"}]));
    let tenths = semipath("mark - --to t --json", "s a 0.1\ns x 1\na t 1\na x 0.2\n").json();
    assert_eq!((&tenths["cost"], &tenths["lower_bound"]), (&json!(0.3), &json!(0.3)));
}

#[test]
fn a_person_gets_a_table_or_a_picture() {
    assert_eq!(
        semipath("mark - --to t", SWITCH).text(),
        "2 marks to force a run from s to t: cost 5, optimal\n\
         mark   from  to  cost\n\
         avoid  c     x      2\n\
         avoid  c     y      3\n"
    );
    let picture = semipath("mark - --to t --dot", SWITCH).text();
    let line = |edge: &str| picture.lines().find(|line| line.contains(edge)).unwrap();
    assert!(line(r#""c" -> "x""#).contains("avoid") && line(r#""x" -> "z""#).contains("#cccccc"));
    assert!(!line(r#""c" -> "t""#).contains("color"));
}

#[test]
fn every_target_gives_a_marking_or_the_reason() {
    let all = semipath("mark - --every-target --json", SWITCH).json();
    assert_eq!(all["targets"]["z"]["cost"], json!(2));
    assert!(all["targets"]["a"]["error"].as_str().unwrap().contains("cannot be marked"));
    let text = semipath("mark - --every-target", SWITCH).text();
    assert!(text.starts_with("a run from s can be forced to 6 of 8 vertices; 6 proved optimal\n"));
    assert!(semipath("mark - --every-target --dot", SWITCH).text().contains(r"t\ncost 5"));
}

#[test]
fn no_answer_and_bad_input_are_told_apart() {
    semipath("mark - --from c --to a", SWITCH).assert_fails(1, r#""a" is unreachable from "c""#);
    semipath("mark - --to a", SWITCH).assert_fails(1, r#"edge 0 ("s" -> "a") or edge 1"#);
    semipath("mark - --to t", "s t 1\ns x -1\n").assert_fails(2, ":2: edge 1");
    semipath("mark - --to t", "s t 1\ns x -inf\n").assert_fails(2, ":2: edge 1");
    semipath("mark - --to nowhere", SWITCH).assert_fails(2, "no vertex has the id");
    semipath("mark -", SWITCH).assert_fails(2, "--to");
}
