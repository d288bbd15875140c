//! Two analyses as compiler writers write them, on the functions of SQLite and Lua, against the worklist
//! that their author would write.

mod constants;
mod taint;

use std::borrow::Cow;
use std::fmt::Debug;
use std::hint::black_box;

use semipath::algebras::{AdjoinZero, Direction, Laws, Undefined, WithoutZero};
use semipath::dataflow::{Analysis, Composable, ControlFlow, Lattice};
use semipath_testkit::cfg::Function;

use self::constants::Constants;
use self::taint::Taint;
use crate::Row;
use crate::reverse_postorder::Order;
use crate::timing::{Times, race};

pub const ROWS: &[Row] = &[
    ("taint-cold", || measure::<Taint>(Work::Cold)),
    ("taint-lent", || measure::<Taint>(Work::Lent)),
    ("taint-iterated", || measure::<Taint>(Work::Iterated)),
    ("taint-kept", || measure::<Taint>(Work::Kept)),
    ("taint-both-kept", || measure::<Taint>(Work::BothKept)),
    ("taint-summary", || measure::<Taint>(Work::Summary)),
    ("constants-cold", || measure::<Constants>(Work::Cold)),
    ("constants-lent", || measure::<Constants>(Work::Lent)),
    ("constants-iterated", || measure::<Constants>(Work::Iterated)),
    ("constants-kept", || measure::<Constants>(Work::Kept)),
    ("constants-both-kept", || measure::<Constants>(Work::BothKept)),
    ("constants-summary", || measure::<Constants>(Work::Summary)),
];

enum Work {
    /// `ControlFlow::new` and `analyse` of a `Composable` that has only the required methods.
    Cold,
    /// The same, with `lend_block` and `join_and_compare`.
    Lent,
    /// The same, of a plain `Analysis`.
    Iterated,
    /// `analyse` on a kept `ControlFlow`.
    Kept,
    /// The same, and the worklist keeps its order too.
    BothKept,
    /// `solve` for the function from the entry to each block, against the worklist on functions.
    Summary,
}

/// What the worklist needs beyond semipath's traits.
trait Subject: Composable<Block = u32, Fact: Debug, Value: PartialEq + Debug> {
    fn new(function: &Function, random: &mut dyn FnMut() -> usize) -> Self;
    fn function(&self, block: usize) -> &Self::Value;
    fn join_changed(&self, fact: &mut Self::Fact, other: &Self::Fact) -> bool;
}

struct Case<S> {
    function: Function,
    subject: S,
    flow: ControlFlow<u32>,
    order: (Order, Vec<bool>),
}

fn measure<S: Subject>(work: Work) -> Option<Times> {
    let mut seed = 1u64;
    let mut random = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize
    };
    let flow = |function: &Function| ControlFlow::new(function.graph(), 0).unwrap();
    let order = |function: &Function| Order::new(function.blocks, &function.edges, |&edge| edge);
    let functions = crate::functions("sqlite")?.into_iter().chain(crate::functions("lua")?);
    let case = |function| Case {
        subject: S::new(&function, &mut random),
        flow: flow(&function),
        order: order(&function),
        function,
    };
    let cases: Vec<_> = functions.map(case).collect();

    let on_facts = |subject: &S, order: &Order, waiting| {
        let apply = |block, fact: &mut S::Fact| subject.apply(subject.function(block), fact);
        worklist(order, waiting, subject.boundary(), apply, |a, b| subject.join_changed(a, b))
    };
    let cold_worklist = |case: &Case<S>| {
        let (order, waiting) = order(&case.function);
        on_facts(&case.subject, &order, waiting)
    };
    let on_functions = |Case { function, subject, .. }: &Case<S>| {
        let (order, waiting) = order(function);
        let apply = |block, path: &mut S::Value| *path = subject.mul(path, subject.function(block));
        let join = |known: &mut S::Value, path: &S::Value| {
            let sum = subject.add(known, path);
            std::mem::replace(known, sum) != *known
        };
        worklist(&order, waiting, subject.one(), apply, join).0
    };
    let summary = |Case { function, subject, .. }: &Case<S>| {
        let start = [(0, Some(subject.one()))];
        semipath::solve(
            function.graph(),
            AdjoinZero(subject),
            |e| Some(subject.block(e.from)),
            start,
        )
        .unwrap()
    };
    for case @ Case { subject, flow, .. } in &cases {
        let (entry, exit) = cold_worklist(case);
        for ours in
            [flow.analyse(subject), flow.analyse(&Iterated(subject)), flow.analyse(&Lent(subject))]
        {
            let ours = ours.unwrap();
            assert!(ours.entry.values().eq(entry.iter().flatten()));
            assert!(ours.exit.values().eq(exit.iter().flatten()));
        }
        assert!(summary(case).values().eq(&on_functions(case)));
    }

    let baseline = each(&cases, cold_worklist);
    let kept = each(&cases, |case| case.flow.analyse(&case.subject));
    Some(match work {
        Work::Cold => race(baseline, each(&cases, |it| flow(&it.function).analyse(&it.subject))),
        Work::Lent => {
            race(baseline, each(&cases, |it| flow(&it.function).analyse(&Lent(&it.subject))))
        }
        Work::Iterated => {
            race(baseline, each(&cases, |it| flow(&it.function).analyse(&Iterated(&it.subject))))
        }
        Work::Kept => race(baseline, kept),
        Work::BothKept => {
            race(each(&cases, |it| on_facts(&it.subject, &it.order.0, it.order.1.clone())), kept)
        }
        Work::Summary => race(each(&cases, on_functions), each(&cases, summary)),
    })
}

fn each<T, R>(items: &[T], work: impl Fn(&T) -> R) -> impl Fn() {
    move || {
        for item in items {
            black_box(work(item));
        }
    }
}

/// The fact at the entry and at the exit of each block. `join` says whether it changed anything.
fn worklist<F: Clone>(
    order: &Order,
    waiting: Vec<bool>,
    boundary: F,
    apply: impl Fn(usize, &mut F),
    join: impl Fn(&mut F, &F) -> bool,
) -> (Vec<Option<F>>, Vec<Option<F>>) {
    let mut entry = vec![None; waiting.len()];
    let mut exit = vec![None; waiting.len()];
    entry[0] = Some(boundary);
    order.sweep(waiting, |block, edges, waiting| {
        exit[block].clone_from(&entry[block]);
        let Some(leaving) = &mut exit[block] else { return };
        apply(block, leaving);
        for &(head, _) in edges {
            let has_changed = match &mut entry[head as usize] {
                Some(fact) => join(fact, leaving),
                empty => empty.replace(leaving.clone()).is_none(),
            };
            if has_changed {
                waiting.add(head);
            }
        }
    });
    (entry, exit)
}

/// Hides that the functions compose.
struct Iterated<'a, S>(&'a S);

/// Adds the optional methods.
struct Lent<'a, S>(&'a S);

macro_rules! same_lattice {
    ($wrapper:ident $(, $more:item)?) => {
        impl<S: Subject> Lattice for $wrapper<'_, S> {
            type Block = u32;
            type Fact = S::Fact;
            const DIRECTION: Direction = S::DIRECTION;

            fn bottom(&self) -> S::Fact {
                self.0.bottom()
            }
            fn boundary(&self) -> S::Fact {
                self.0.boundary()
            }
            fn join(&self, fact: &mut S::Fact, other: &S::Fact) {
                self.0.join(fact, other);
            }
            $($more)?
        }
    };
}

same_lattice!(Iterated);
same_lattice!(
    Lent,
    fn join_and_compare(&self, fact: &mut S::Fact, other: &S::Fact) -> bool {
        self.0.join_changed(fact, other)
    }
);

impl<S: Subject> Analysis for Iterated<'_, S> {
    fn apply_block(&self, block: u32, fact: &mut S::Fact) {
        self.0.apply(self.0.function(block as usize), fact);
    }
}

impl<S: Subject> WithoutZero for Lent<'_, S> {
    type Value = S::Value;
    const LAWS: Laws = S::LAWS;

    fn one(&self) -> S::Value {
        self.0.one()
    }
    fn add(&self, a: &S::Value, b: &S::Value) -> S::Value {
        self.0.add(a, b)
    }
    fn mul(&self, a: &S::Value, b: &S::Value) -> S::Value {
        self.0.mul(a, b)
    }
    fn star(&self, a: &S::Value) -> Result<S::Value, Undefined> {
        self.0.star(a)
    }
}

impl<S: Subject> Composable for Lent<'_, S> {
    fn block(&self, block: u32) -> S::Value {
        self.0.block(block)
    }
    fn lend_block(&self, block: u32) -> Cow<'_, S::Value> {
        Cow::Borrowed(self.0.function(block as usize))
    }
    fn apply(&self, function: &S::Value, fact: &mut S::Fact) {
        self.0.apply(function, fact);
    }
}
