//! Linear constant propagation, the standard IDE problem (Sagiv, Reps and Horwitz 1996), on their example:
//!
//! ```text
//! main() { P(7); print(x) }
//! P(a)   { if a > 0 { a = a - 2; P(a); a = a + 2 }  x = -2*a + 5 }
//! ```
//!
//! `a` has many values, yet `x` is -9 when it is printed.

use semipath::algebras::{Direction, Laws, Undefined, WithoutZero};
use semipath::calls::{Call, Exit, Interprocedural, Program, Role};
use semipath::dataflow::{Composable, Lattice};
use semipath::graph::EdgeList;

/// The global, and the parameter of the function that is running.
const X: usize = 0;
const A: usize = 1;

/// What some paths leave in one variable. Two different lines join to `Varies`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Constant(i64),
    /// `factor * variable + offset`, with the variable as it was before the paths.
    Line {
        factor: i64,
        variable: usize,
        offset: i64,
    },
    Varies,
}

use Value::{Constant, Line, Varies};

/// A value for each variable. A fact is one without lines.
type Function = [Value; 2];

const IDENTITY: Function = [line(1, X, 0), line(1, A, 0)];

const fn line(factor: i64, variable: usize, offset: i64) -> Value {
    Line { factor, variable, offset }
}

fn assign(target: usize, value: Value) -> Function {
    let mut function = IDENTITY;
    function[target] = value;
    function
}

struct LinearConstants;

impl WithoutZero for LinearConstants {
    type Value = Function;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> Function {
        IDENTITY
    }

    fn add(&self, f: &Function, g: &Function) -> Function {
        [X, A].map(|variable| if f[variable] == g[variable] { f[variable] } else { Varies })
    }

    fn mul(&self, first: &Function, second: &Function) -> Function {
        second.map(|value| {
            let Line { factor, variable, offset } = value else { return value };
            let scaled = |number: i64| number.wrapping_mul(factor);
            match first[variable] {
                Constant(constant) => Constant(scaled(constant).wrapping_add(offset)),
                Line { factor, variable, offset: inner } => {
                    line(scaled(factor), variable, scaled(inner).wrapping_add(offset))
                }
                Varies => Varies,
            }
        })
    }

    /// What a round changes at all, varies.
    fn star(&self, round: &Function) -> Result<Function, Undefined> {
        Ok(self.add(&IDENTITY, round))
    }
}

impl Lattice for LinearConstants {
    type Block = u32;
    /// `None` where no run arrives.
    type Fact = Option<Function>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        None
    }

    fn boundary(&self) -> Self::Fact {
        Some([Varies; 2])
    }

    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact) {
        *fact = fact.iter().chain(other).copied().reduce(|f, g| self.add(&f, &g));
    }
}

// main: 0 calls P, 1 prints.    P: 2 tests, 3 subtracts and calls P, 4 adds, 5 assigns x.
impl Composable for LinearConstants {
    fn block(&self, block: u32) -> Function {
        match block {
            3 => assign(A, line(1, A, -2)),
            4 => assign(A, line(1, A, 2)),
            5 => assign(X, line(-2, A, 5)),
            _ => IDENTITY,
        }
    }

    fn apply(&self, function: &Function, fact: &mut Self::Fact) {
        *fact = fact.map(|before| self.mul(&before, function));
    }
}

impl Interprocedural for LinearConstants {
    fn call(&self, call: Call<u32>) -> Option<Function> {
        (call.site == 0).then(|| assign(A, Constant(7)))
    }

    /// The global comes through the callee, and the caller keeps its own `a`.
    fn merge(&self, _: Call<u32>, _: Exit, through: &Function) -> Option<Function> {
        Some(assign(X, through[X]))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let jumps = EdgeList::new(6, &[(0, 1), (2, 3), (3, 4), (4, 5), (2, 5)]);
    let program = Program::new(jumps, [0], |block| match block {
        0 | 3 => Role::calling([2]),
        1 | 5 => Role::Exit(Exit::Return),
        _ => Role::Plain,
    })?;
    let mut constants = program.analyse(LinearConstants);

    let summary = constants.summary(2, Exit::Return)?.ok_or("P never returns")?;
    println!("P leaves x as {:?}", summary[X]);
    let printed = constants.entry(1)?.flatten().ok_or("nothing is printed")?;
    println!("x is printed as {:?}", printed[X]);
    let anywhere = constants.entry(2)?.flatten().ok_or("P is not called")?;
    let nested = constants.entry_under(&[0, 3, 3], 2)?.ok_or("P is not called")?;
    println!("a {:?} on entry to P, but three calls deep it is {:?}", anywhere[A], nested[A]);

    assert_eq!((printed[X], anywhere[A], nested[A]), (Constant(-9), Varies, Constant(3)));
    Ok(())
}

#[test]
fn the_example_holds() {
    main().unwrap();
}
