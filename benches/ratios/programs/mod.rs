//! Whole programs: taint and strong liveness of SQLite and Lua, and gen and kill on three call graphs.
//!
//! Both sides have their programs, with what is reached and the order of visits. Only solving is timed.

mod gen_kill;

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Duration;

use rand::Rng;
use semipath::calls::{Ifds, Program};
use semipath_testkit::tabulation::{self, bit_matrices, hash_sets};
use semipath_testkit::taint::analyses::{Liveness, Taint};
use semipath_testkit::taint::code::{Code, Node, Statement, Variable};
use semipath_testkit::taint::report::count_pairs;
use semipath_testkit::{data, rng, taint};

use crate::Row;
use crate::timing::{Times, race, time};

pub const ROWS: &[Row] = &[
    ("programs-tabulation", against_tabulation),
    ("programs-best", against_the_best),
    ("programs-gen-kill", gen_kill::worst_of_three),
    ("programs-update", update),
];

/// The races of one problem against the hash sets and against the bit matrices.
static PROBLEMS: LazyLock<Option<Vec<[Times; 2]>>> = LazyLock::new(|| {
    let mut problems = Vec::new();
    for name in data::is_present().then_some(["sqlite", "lua"])? {
        let text = taint::text(name);
        let code = Code::parse(&text).unwrap();
        let program = code.program().unwrap();
        let mut theirs = tabulation::Program::parse(&text);
        theirs.prune();
        problems.push(measure(&format!("{name}, taint"), &code, &program, Taint, &theirs));
        problems.push(measure(
            &format!("{name}, liveness"),
            &code,
            &program,
            Liveness,
            &theirs.reversed(),
        ));
    }
    Some(problems)
});

/// Ours also reads out the facts at every block, which the baselines leave as bits.
fn measure<A: Ifds<Block = Node, Fact = Variable>>(
    name: &str,
    code: &Code,
    program: &Program<Node>,
    analysis: fn(Vec<Statement>) -> A,
    theirs: &tabulation::Program,
) -> [Times; 2] {
    let analysis = analysis(code.statements.clone());
    let ours = || {
        let mut solved = program.tabulate(&analysis);
        solved.solve_all();
        Vec::from_iter(
            code.functions.iter().map(|function| count_pairs(function, &mut solved).unwrap()),
        )
    };
    let expected = bit_matrices::solve(theirs);
    assert!(expected == hash_sets::solve(theirs));
    assert_eq!(
        ours(),
        Vec::from_iter((0..code.functions.len()).map(|it| expected.count_pairs(theirs, it)))
    );

    let times = [hash_sets::solve, bit_matrices::solve].map(|solve| race(|| solve(theirs), ours));
    let [sets, matrices] = &times;
    eprintln!(
        "  {name}: hash sets {:.2?}, bit matrices {:.2?}, ours {:.2?} and {:.2?}",
        sets.baseline, matrices.baseline, sets.ours, matrices.ours
    );
    times
}

fn against_tabulation() -> Option<Times> {
    let problems = PROBLEMS.as_ref()?;
    let mean = |side: fn(&Times) -> Duration| {
        let logarithms = problems.iter().map(|[sets, _]| side(sets).as_secs_f64().ln());
        Duration::from_secs_f64((logarithms.sum::<f64>() / problems.len() as f64).exp())
    };
    Some(Times { baseline: mean(|it| it.baseline), ours: mean(|it| it.ours) })
}

fn against_the_best() -> Option<Times> {
    Times::lowest_ratio(PROBLEMS.as_ref()?.iter().flatten().copied())
}

/// A random statement of a random function becomes a source, or loses its operands. Then the taint at a random block is
/// asked for, and the change is undone. The other side makes the same query with nothing solved, in the quicker of the
/// two ways.
fn update() -> Option<Times> {
    const CHANGES: usize = 101;
    let code = Code::parse(&data::is_present().then(|| taint::text("sqlite"))?).unwrap();
    let program = code.program().unwrap();
    let mut kept = program.tabulate(Taint(code.statements.clone()));
    kept.solve_all();

    let (mut rng, mut all) = (rng(1), Vec::new());
    while all.len() < CHANGES {
        let [changed, asked] =
            [(); 2].map(|()| &code.functions[rng.random_range(0..code.functions.len())]);
        let (node, block) =
            (rng.random_range(changed.nodes.clone()), rng.random_range(asked.nodes.clone()));
        let old = &code.statements[node as usize];
        let new = match *old {
            _ if !program.is_reached(node).unwrap() => continue,
            Statement::Assign(target, _) if rng.random() => Statement::Source(target),
            Statement::Assign(target, ref operands) if !operands.is_empty() => {
                Statement::Assign(target, Vec::new())
            }
            _ => continue,
        };
        let (mut found, mut expected) = (Vec::new(), Vec::new());
        let ours = time(|| {
            kept.update(node, |taint| taint.0[node as usize] = new).unwrap();
            found = kept.entry(block).unwrap();
        });
        let afresh = |solves_all| {
            let mut solved = program.tabulate(kept.analysis());
            if solves_all {
                solved.solve_all();
            }
            solved.entry(block).unwrap()
        };
        let baseline = time(|| expected = afresh(false)).min(time(|| afresh(true)));
        assert_eq!(black_box(found), expected);
        kept.update(node, |taint| taint.0[node as usize] = old.clone()).unwrap();
        all.push(Times { baseline, ours });
    }
    all.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    eprintln!(
        "  quartiles of the ratio: {:.1?}",
        [1, 2, 3].map(|it| all[it * CHANGES / 4].ratio())
    );
    Some(all[CHANGES / 2])
}
