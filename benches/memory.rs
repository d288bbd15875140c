//! Time and peak heap on real inputs, and on ten copies of them joined in a row:
//! `cargo bench --bench memory`. New York and the whole programs need `SEMIPATH_DATA`.

use std::fmt::Write;
use std::time::Instant;

use semipath::dataflow::{self, Problem};
use semipath::io::Reader;
use semipath::paths;
use semipath_testkit::cfg::{self, Function};
use semipath_testkit::roads::{NEW_YORK, Roads};
use semipath_testkit::tabulation::{self, hash_sets};
use semipath_testkit::taint::analyses::{Liveness, Taint};
use semipath_testkit::taint::{self, code::Code};

const COPIES: [u32; 2] = [1, 10];

fn main() {
    let function = cfg::vdbe_exec();
    COPIES.into_iter().for_each(|copies| liveness(&function, copies));
    if semipath_testkit::data::is_present() {
        let city = Roads::load(NEW_YORK);
        COPIES.into_iter().for_each(|copies| roads(&city, copies));
        whole_program("lua", 1);
        COPIES.into_iter().for_each(|copies| whole_program("sqlite", copies));
    }
}

fn report<T>(name: &str, copies: u32, work: impl FnOnce() -> T) {
    let start = Instant::now();
    let used = allocation_counter::measure(|| drop(work()));
    let megabytes = used.bytes_max as f64 / 1e6;
    println!("{name:32} x{copies:<2} {megabytes:8.1} MB {:10.2?}", start.elapsed());
}

/// The copies share their facts, so the answer grows tenfold too.
fn liveness(function: &Function, copies: u32) {
    let size = function.blocks as u32;
    let shifted =
        |copy| function.edges.iter().map(move |edge| (edge.0 + copy * size, edge.1 + copy * size));
    let joins = (1..copies).map(|copy| (copy * size - 1, copy * size + function.entry));
    let edges = (0..copies).flat_map(shifted).chain(joins).collect();
    let repeated = |lists: &Vec<Vec<usize>>| vec![lists.clone(); copies as usize].concat();
    let whole = Function {
        generated: repeated(&function.generated),
        killed: repeated(&function.killed),
        ..Function::new((copies * size) as usize, edges, function.facts)
    };
    report("liveness of sqlite3VdbeExec", copies, || {
        dataflow::solve(whole.graph(), function.entry, Problem::LIVENESS, &whole.effects()).unwrap()
    });
}

fn roads(city: &Roads, copies: u32) {
    let size = city.count as u32;
    let shifted = |copy| {
        city.edges.iter().map(move |&(from, to, km)| (from + copy * size, to + copy * size, km))
    };
    let joins = (1..copies).map(|copy| copy * size).flat_map(|v| [(v - 1, v, 1), (v, v - 1, 1)]);
    let edges = (0..copies).flat_map(shifted).chain(joins).collect();
    let roads = Roads { count: (copies * size) as usize, edges };
    let mut text = format!("p sp {} {}\n", roads.count, roads.edges.len());
    for (from, to, length) in &roads.edges {
        writeln!(text, "a {} {} {length}", from + 1, to + 1).unwrap();
    }

    let read = || Reader::new().read_bytes("roads.gr", text.as_bytes()).unwrap();
    report("New York: read", copies, read);
    let shortest = || paths::shortest(roads.graph(), |edge| edge.weight).unwrap();
    report("New York: load and search", copies, || shortest().from(0).unwrap());
    report("New York: plan, factor, solve", copies, || {
        shortest().prepare().unwrap().from(0).unwrap()
    });
}

/// Solving only. Both sides have their programs, with what is reached.
fn whole_program(name: &str, copies: u32) {
    let text = taint::copies(&taint::text(name), copies as usize);
    let code = Code::parse(&text).unwrap();
    let (forward, backward) = (Taint(code.statements.clone()), Liveness(code.statements.clone()));
    let mut built = None;
    report(&format!("{name}: program"), copies, || {
        let program = built.insert(code.program().unwrap());
        // These build the graphs for the two directions.
        (program.tabulate(Taint(Vec::new())), program.tabulate(Liveness(Vec::new())))
    });
    let program = built.unwrap();
    report(&format!("{name}: taint"), copies, || program.tabulate(forward).solve_all());
    report(&format!("{name}: liveness"), copies, || program.tabulate(backward).solve_all());

    // At ten copies the baseline would take gigabytes.
    if copies == 1 {
        let mut forward = tabulation::Program::parse(&text);
        forward.prune();
        let backward = forward.reversed();
        report(&format!("{name}: taint, hash sets"), copies, || hash_sets::solve(&forward));
        report(&format!("{name}: liveness, hash sets"), copies, || hash_sets::solve(&backward));
    }
}
