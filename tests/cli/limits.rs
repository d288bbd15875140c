//! Time limits, Ctrl-C, and answers that are larger than the memory.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::run::{binary, scratch_file, semipath};

/// A path with an edge back from each vertex of its second half, whose tour has `count² / 4` steps.
fn nest(count: usize) -> String {
    let forward = (1..count).map(|vertex| format!("{} {vertex}\n", vertex - 1));
    let back = (0..count / 2).map(|vertex| format!("{} {vertex}\n", count - 1 - vertex));
    forward.chain(back).collect()
}

#[test]
fn a_command_that_cannot_search_gives_up_at_its_limit() {
    // Its input never ends.
    let mut child = binary().args(["paths", "-", "--time-limit", "0"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    _ = input.write_all(b"a b\n");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b""[..]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the time limit passed"));
    assert_eq!(semipath("paths - --time-limit 1e18 --json", "a b\n").json()["values"]["b"], 1);
}

#[test]
fn a_search_without_time_still_answers() {
    let graph = "from,to,capacity\na,b,1\nb,c,1\nc,a,1\n";
    for command in ["tour --from a", "cover --from a", "mark --from a --to c", "feedback"] {
        let answer = semipath(&format!("{command} - --time-limit 0 --json"), graph).json();
        assert!(answer["cost"].is_u64(), "{command}");
    }
    let flow = semipath("flow - --from a --to c --maximize --time-limit 0 --json", graph).json();
    assert_eq!(flow["flow"], json!([1, 1, 0]));
}

#[test]
fn a_short_table_counts_the_rows_that_it_leaves_out() {
    let tour = semipath("tour - --from 0", nest(200)).text();
    let whole = semipath("tour - --from 0 --all", nest(200)).text();
    let hidden = whole.lines().count() - 42;
    assert!(tour.ends_with(&format!("… and {hidden} more; --all prints them\n")), "{tour}");
    assert!(whole.lines().skip(1).take(2).eq([" step  from   to", "    1     0    1"]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_writing_of_an_answer() {
    let path = scratch_file("interrupted.txt", nest(400));
    let mut child = binary().args(["tour", &path, "--from", "0", "--json"]).spawn().unwrap();
    // The rest is more than a pipe holds, so the program is still writing.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

/// The most memory that a running child has held.
#[cfg(target_os = "linux")]
fn peak_bytes(child: &std::process::Child) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
    1024 * line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
}

/// Each answer has a million edges with long names, which take over 200 MB.
#[cfg(target_os = "linux")]
#[test]
fn answers_are_written_as_they_are_made() {
    let long = |text: String| -> String {
        let ends = text.lines().filter_map(|line| line.split_once(' '));
        ends.map(|(from, to)| format!("{from:v>100} {to:v>100}\n")).collect()
    };
    let comb = (1..1_500).map(|vertex| format!("{0} {vertex}\n{0} out\n", vertex - 1)).collect();
    let tour = scratch_file("nest.txt", long(nest(2_000)));
    let marks = scratch_file("comb.txt", long(comb));
    let start = format!("{:v>100}", 0);
    for command in [&["tour", &tour][..], &["mark", &marks, "--every-target"]] {
        for style in ["--json", "--all"] {
            let mut run = binary();
            run.args(command).args([style, "--from", &start]).stderr(Stdio::inherit());
            let mut child = run.spawn().unwrap();
            let mut output = child.stdout.take().unwrap();
            output.read_exact(&mut [0; 4096]).unwrap();
            assert!(peak_bytes(&child) < 100 << 20, "{command:?} {style}");
            drop(output);
            assert!(child.wait().unwrap().success());
        }
    }
}
