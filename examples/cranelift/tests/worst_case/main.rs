//! Cranelift's interpreter judges the trip counts and the worst cases.

mod random;
mod run;

use cranelift_codegen::ir::Function;
use cranelift_codegen::settings::{Flags, builder};
use semipath::Error;
use semipath::affine::TripCount;
use semipath_cranelift::report;
use semipath_cranelift::worst_case::{Symbol, trip_counts, worst_case};

use crate::run::{End, run};

const ARGUMENTS: [i32; 6] = [0, 1, 3, 5, -2, i32::MAX];

fn parse(text: &str) -> Vec<Function> {
    let functions =
        cranelift_reader::parse_functions(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    for function in &functions {
        let verdict = cranelift_codegen::verify_function(function, &Flags::new(builder()));
        verdict.unwrap_or_else(|error| panic!("{error}\n{text}"));
    }
    functions
}

/// What the program prints of the loops and of the worst case.
fn lines(function: &Function) -> Vec<String> {
    let entry = function.layout.entry_block().unwrap();
    let loops = trip_counts(function, entry);
    let mut lines: Vec<_> =
        loops.iter().flatten().map(|it| report::induction(function, it)).collect();
    lines.push(report::worst_case(&loops.and_then(|loops| worst_case(function, entry, &loops))));
    lines
}

/// What the runs met. A loop counts if it went round and was left.
#[derive(Debug, Default)]
struct Tally {
    exact_loops: usize,
    capped_loops: usize,
    symbolic_loops: usize,
    unknown_loops: usize,
    irreducible_functions: usize,
    traps: usize,
    /// Runs of a function whose worst case is a number.
    under_a_number: usize,
    /// Runs that were as long as the worst case.
    worst_runs: usize,
}

fn check(function: &Function, callees: &[Function], tally: &mut Tally) {
    let entry = function.layout.entry_block().unwrap();
    let loops = match trip_counts(function, entry) {
        Err(Error::IrreducibleLoop { .. }) => return tally.irreducible_functions += 1,
        loops => loops.unwrap(),
    };
    let formula = match worst_case(function, entry, &loops) {
        Err(Error::TotalOverflow) => None,
        formula => Some(formula.unwrap()),
    };
    for argument in ARGUMENTS {
        let run = run(function, callees, &loops, argument);
        for (count, _) in run.finished.iter().filter(|(_, rounds)| *rounds > 0) {
            match count {
                Some(TripCount::Exactly(_)) => tally.exact_loops += 1,
                Some(TripCount::AtMost(_)) => tally.capped_loops += 1,
                Some(_) => tally.symbolic_loops += 1,
                None => tally.unknown_loops += 1,
            }
        }
        let Some(formula) = &formula else { continue };
        // A run that is out of fuel would have finished its round.
        let value = |symbol: &Symbol| {
            let is_cut = run.end == End::OutOfFuel && matches!(symbol, Symbol::Rounds(_));
            run.symbols.get(symbol).unwrap_or(&0) + u64::from(is_cut)
        };
        let worst = formula.evaluate(value).unwrap_or(u64::MAX);
        assert!(
            run.instructions <= worst,
            "{argument} runs {} and {formula} is {worst}\n{function}",
            run.instructions
        );
        tally.traps += usize::from(run.end == End::Trap);
        tally.under_a_number += usize::from(formula.symbols().next().is_none());
        tally.worst_runs += usize::from(run.instructions == worst);
    }
}

fn check_random(count: usize, write: fn(&mut fastrand::Rng) -> String) -> Tally {
    let callees = parse(random::CALLEE);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut tally = Tally::default();
    for _ in 0..count {
        check(&parse(&write(&mut rng))[0], &callees, &mut tally);
    }
    tally
}

#[test]
fn random_nests_keep_within_their_bounds() {
    let tally = check_random(400, random::structured);
    assert!(tally.exact_loops > 2000 && tally.capped_loops > 500, "{tally:?}");
    assert!(tally.symbolic_loops > 100 && tally.unknown_loops > 100, "{tally:?}");
    assert!(tally.under_a_number > 500 && tally.worst_runs > 500 && tally.traps > 100, "{tally:?}");
}

#[test]
fn random_tangles_keep_within_their_bounds() {
    let tally = check_random(600, random::tangled);
    assert!(tally.exact_loops > 30 && tally.symbolic_loops > 400, "{tally:?}");
    assert!(tally.irreducible_functions > 10 && tally.worst_runs > 500, "{tally:?}");
}

#[test]
fn the_samples_keep_within_their_bounds() {
    let mut samples = parse(include_str!("../../clif/samples.clif"));
    samples.extend(parse(include_str!("../../clif/loops.clif")));
    let mut tally = Tally::default();
    for function in &samples {
        check(function, &samples, &mut tally);
    }
    assert_eq!(tally.irreducible_functions, 1);
}

#[test]
fn the_samples_get_their_trip_counts() {
    let samples = parse(include_str!("../../clif/loops.clif"));
    let [table, fill_and_find, wraps, triangle, states, halves, two_entries] = &samples[..] else {
        panic!("a sample has no test");
    };
    assert_eq!(
        lines(table),
        [
            "rounds(block2) = 7; v8 steps by 1",
            "rounds(block1) = 4; v5 steps by 1",
            "instructions <= 184"
        ]
    );
    assert_eq!(
        lines(fill_and_find),
        [
            "rounds(block1) = 15; v5 steps by 4",
            "rounds(block2) <= 15; v8 steps by 4",
            "instructions <= 150"
        ]
    );
    assert_eq!(lines(wraps), ["rounds(block1) = 74; v3 steps by 7", "instructions <= 154"]);
    assert_eq!(
        lines(triangle)[..2],
        [
            "rounds(block2) <= (v3) as u32; v5 steps by 1",
            "rounds(block1) <= (v0) as u32; v3 steps by 1"
        ]
    );
    assert_eq!(lines(states), ["rounds(block1) = 3; v3 steps by 1", "instructions <= 18"]);
    assert_eq!(
        lines(halves),
        ["rounds(block1) is unknown", "instructions <= 5 + 3*rounds(block1)"]
    );
    assert_eq!(
        lines(two_entries),
        ["no bound, since the loop of block1 is irreducible: it can also be entered at block2"]
    );
    for (function, worst) in [(table, 184), (fill_and_find, 150), (wraps, 154)] {
        assert_eq!(run(function, &[], &[], 1).instructions, worst);
    }
}

/// It traps after its last jump back, from where no path within the same rounds leads to a return.
#[test]
fn a_trap_in_an_unbounded_loop_ends_a_run() {
    let text = "function %trap(i32) -> i32 {
    block0(v0: i32):
        jump block1(v0)
    block1(v1: i32):
        brif v1, block2, block3
    block2:
        v2 = iconst.i32 1
        v3 = ushr v1, v2
        trapz v3, user1
        jump block1(v3)
    block3:
        return v1
    }";
    let function = &parse(text)[0];
    assert_eq!(lines(function)[1], "instructions <= 6 + 5*rounds(block1)");
    let run = run(function, &[], &[], 4);
    assert_eq!((run.end, run.instructions), (End::Trap, 15));
}

#[test]
fn narrow_counters_keep_their_width() {
    let text = |test: &str| {
        format!(
            "function %narrow(i32) -> i32 {{
            block0(v0: i32):
                v1 = iconst.i8 1
                v2 = iconst.i8 9
                v3 = iconst.i32 300
                jump block1(v1)
            block1(v4: i8):
                v5 = iadd v4, v1
                {test}
                brif v7, block1(v5), block2
            block2:
                return v0
            }}"
        )
    };
    for (test, expected) in [
        // It wraps round before it is 300.
        ("v6 = uextend.i32 v4\n v7 = icmp ult v6, v3", "rounds(block1) is unknown; v4 steps by 1"),
        // A shift of 8 bits by 9 is one by 1.
        ("v7 = ishl v4, v2", "rounds(block1) = 127; v4 steps by 1"),
    ] {
        let function = &parse(&text(test))[0];
        assert_eq!(lines(function)[0], expected);
        check(function, &[], &mut Tally::default());
    }
}

/// The interpreter cannot throw, so this is counted by hand.
#[test]
fn every_kind_of_call_is_a_symbol() {
    let text = "function %calls(i64) -> i32 tail {
        sig0 = (i32) -> i32 tail
        fn0 = %callee sig0
    block0(v0: i64):
        v1 = iconst.i32 3
        v2 = iconst.i32 1
        jump block1(v1)
    block1(v3: i32):
        v4 = isub v3, v2
        try_call fn0(v3), sig0, block2(v4), [default: block3]
    block2(v5: i32):
        brif v5, block1(v5), block3
    block3:
        return_call_indirect sig0, v0(v1)
    }";
    assert_eq!(
        lines(&parse(text)[0]),
        ["rounds(block1) <= 2; v3 steps by -1", "instructions <= 13 + 3*cost(fn0) + cost(sig0)"]
    );
    let from_the_callee = text.replace("block2(v4)", "block2(ret0)");
    assert_eq!(lines(&parse(&from_the_callee)[0])[0], "rounds(block1) is unknown");
}

#[test]
fn a_count_past_64_bits_is_no_bound() {
    let text = "function %long() {
    block0:
        v0 = iconst.i64 1
        jump block1(v0)
    block1(v1: i64):
        v2 = iadd v1, v0
        brif v1, block1(v2), block2
    block2:
        return
    }";
    let lines = lines(&parse(text)[0]);
    assert_eq!(lines[0], format!("rounds(block1) = {}; v1 steps by 1", u64::MAX));
    assert!(lines[1].starts_with("no bound"), "{lines:?}");
}
