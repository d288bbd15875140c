//! Placing the phis of every variable of a function, against the loop of Cytron and others.
//!
//! Both sides are given the dominator tree and, to prune, the live variables. Both make their working
//! memory and a list of all phis.

use std::time::{Duration, Instant};

use semipath::dataflow::{self, Facts, Problem};
use semipath::graph::{Dominators, dominators};
use semipath_testkit::cfg::{self, Function};

use crate::Row;
use crate::compilers::Flat;
use crate::timing::{Times, race, time};

pub const ROWS: &[Row] = &[
    ("phis", || worse_of_two(Form::Minimal, Start::Frontiers)),
    ("phis-pruned", || worse_of_two(Form::Pruned, Start::Frontiers)),
    ("phis-cold", || worse_of_two(Form::Minimal, Start::Tree)),
];

#[derive(Clone, Copy)]
enum Form {
    Minimal,
    Pruned,
}

/// What each side has before the clock starts.
#[derive(Clone, Copy)]
enum Start {
    Tree,
    Frontiers,
}

/// A variable and a block.
type Phi = (u32, u32);

const NONE: u32 = u32::MAX;

/// The frontiers by the method of Cooper, Harvey and Kennedy. No walk repeats an earlier one.
fn frontiers(function: &Function, idom: &[u32]) -> Flat {
    let mut join_edges = Vec::new();
    for &(from, to) in &function.edges {
        if idom[to as usize] != from {
            join_edges.push((to, from));
        }
    }
    let predecessors = Flat::new(function.blocks, &join_edges);
    let mut latest = vec![NONE; function.blocks];
    let mut members = Vec::new();
    for join in 0..function.blocks as u32 {
        for &predecessor in predecessors.of(join) {
            let mut block = predecessor;
            while block != idom[join as usize] && latest[block as usize] != join {
                latest[block as usize] = join;
                members.push((block, join));
                block = idom[block as usize];
            }
        }
    }
    Flat::new(function.blocks, &members)
}

/// One array of stamps is faster than the paper's two, though a definition may then be read twice.
fn cytron(
    function: &Function,
    frontiers: &Flat,
    definitions: &Flat,
    is_live_in: impl Fn(u32, u32) -> bool,
) -> Vec<Phi> {
    let mut stamps = vec![NONE; function.blocks];
    let mut work = Vec::new();
    let mut phis = Vec::new();
    for variable in 0..function.facts as u32 {
        work.extend_from_slice(definitions.of(variable));
        while let Some(block) = work.pop() {
            for &join in frontiers.of(block) {
                if stamps[join as usize] != variable {
                    stamps[join as usize] = variable;
                    if is_live_in(variable, join) {
                        phis.push((variable, join));
                        work.push(join);
                    }
                }
            }
        }
    }
    phis
}

fn place(
    function: &Function,
    tree: &Dominators<u32>,
    definitions: &Flat,
    live: Option<&Facts<u32>>,
) -> Vec<Phi> {
    let mut placer = tree.phi_placer();
    let mut phis = Vec::new();
    for variable in 0..function.facts as u32 {
        let blocks = definitions.of(variable).iter().copied();
        let joins = match live {
            None => placer.place(blocks),
            Some(live) => placer
                .place_pruned(blocks, |block| Ok(live.entry(block)?.contains(variable as usize))),
        };
        phis.extend(joins.unwrap().iter().map(|&join| (variable, join)));
    }
    phis
}

fn measure(function: &Function, form: Form, start: Start) -> Times {
    let mut pairs = Vec::new();
    for (block, killed) in (0..).zip(&function.killed) {
        pairs.extend(killed.iter().map(|&variable| (variable as u32, block)));
    }
    let definitions = Flat::new(function.facts, &pairs);
    let effects = function.effects();
    let live =
        dataflow::solve(function.graph(), function.entry, Problem::LIVENESS, &effects).unwrap();
    // A tree keeps the frontiers once it has found them, so a cold round clones this unused one.
    let unused = dominators(function.graph(), function.entry).unwrap();
    let mut idom = vec![NONE; function.blocks];
    for (block, parent) in unused.iter() {
        idom[block as usize] = parent;
    }

    let baseline = |frontiers: &Flat| match form {
        Form::Minimal => cytron(function, frontiers, &definitions, |_, _| true),
        Form::Pruned => cytron(function, frontiers, &definitions, |variable, block| {
            live.entry(block).unwrap().contains(variable as usize)
        }),
    };
    let ours = |tree: &Dominators<u32>| match form {
        Form::Minimal => place(function, tree, &definitions, None),
        Form::Pruned => place(function, tree, &definitions, Some(&live)),
    };
    let kept_frontiers = frontiers(function, &idom);
    let kept_tree = unused.clone();
    let mut expected = baseline(&kept_frontiers);
    let mut found = ours(&kept_tree);
    expected.sort_unstable();
    found.sort_unstable();
    assert!(found == expected, "the phis of {} differ", function.name);

    let best = match start {
        Start::Frontiers => race(|| baseline(&kept_frontiers), || ours(&kept_tree)),
        Start::Tree => {
            let mut best = Times { baseline: Duration::MAX, ours: Duration::MAX };
            let clock = Instant::now();
            while clock.elapsed() < Duration::from_secs(2) {
                best.baseline = best.baseline.min(time(|| baseline(&frontiers(function, &idom))));
                let tree = unused.clone();
                best.ours = best.ours.min(time(|| ours(&tree)));
            }
            best
        }
    };
    eprintln!("  {}: baseline {:.2?}, ours {:.2?}", function.name, best.baseline, best.ours);
    best
}

fn worse_of_two(form: Form, start: Start) -> Option<Times> {
    if !semipath_testkit::data::is_present() {
        return None;
    }
    let ratio = |times: &Times| times.baseline.div_duration_f64(times.ours);
    let both = [cfg::vdbe_exec(), cfg::huge()].map(|function| measure(&function, form, start));
    both.into_iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b)))
}
