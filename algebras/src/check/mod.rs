//! A law checker for your own algebra.
//!
//! An algebra that breaks a law gives wrong answers without any error, and perhaps only under one
//! strategy. One test guards against that:
//!
//! ```
//! use proptest::prelude::*;
//! use semipath_algebras::check::LawChecker;
//! use semipath_algebras::{Distance, MinPlus};
//!
//! let values = (-9..9).prop_map(Distance::Finite);
//! LawChecker::new(MinPlus::<i32>::new(), values).check()?;
//! # Ok::<(), semipath_algebras::check::Violation>(())
//! ```
//!
//! The laws are numbered as in Tarjan's *Solving Path Problems on Directed Graphs* (1975), sections
//! 3 and 7. An algebra that declares [`Laws::IDEMPOTENT`](crate::Laws::IDEMPOTENT) must obey A1 to
//! A11 and A9D to A11D. Any other must obey A1, A2, A4 to A8, A9D and A10D. A law that needs a star
//! is passed over where the star fails. A [`LoopAlgebra`] obeys fewer: see [`LawChecker::for_loop`].

mod axioms;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Debug};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use crate::{ClosedSemiring, LoopAlgebra, Semiring, Undefined};

type Comparator<'a, T> = Box<dyn Fn(&T, &T) -> bool + 'a>;
type UnaryOperation<'a, T> = Box<dyn Fn(&T) -> T + 'a>;
type Closure<'a, A, T> = Box<dyn Fn(&A, &T) -> Result<T, Undefined> + 'a>;

/// Which trait's laws are checked.
#[derive(Clone, Copy, PartialEq)]
enum Contract {
    ClosedSemiring,
    LoopAlgebra,
}

/// Tests an algebra on random values, and on its zero and one. Runs are seeded, so they repeat.
#[must_use]
pub struct LawChecker<'a, A: Semiring> {
    algebra: A,
    contract: Contract,
    star: Closure<'a, A, A::Value>,
    values: BoxedStrategy<A::Value>,
    equal: Comparator<'a, A::Value>,
    is_distributive: bool,
    bound: Option<usize>,
    inverses: Option<[UnaryOperation<'a, A::Value>; 2]>,
    cases: u32,
}

impl<'a, A: ClosedSemiring<Value: Debug + 'static>> LawChecker<'a, A> {
    /// Compares values with `==`. Small values give the clearest counterexamples.
    pub fn new(algebra: A, values: impl Strategy<Value = A::Value> + 'static) -> Self
    where
        A::Value: PartialEq,
    {
        Self::with_equality(algebra, values, |a, b| a == b)
    }

    /// Compares values with `equal`: for floats, or for a type with several forms of one value.
    pub fn with_equality(
        algebra: A,
        values: impl Strategy<Value = A::Value> + 'static,
        equal: impl Fn(&A::Value, &A::Value) -> bool + 'a,
    ) -> Self {
        let star = Box::new(|algebra: &A, value: &A::Value| algebra.star(value));
        Self::of(algebra, Contract::ClosedSemiring, star, values.boxed(), Box::new(equal))
    }
}

impl<'a, A: Semiring<Value: Debug + 'static>> LawChecker<'a, A> {
    /// Tests the laws of a [`LoopAlgebra`] on the loop of `header`, and compares values with `==`. They are
    /// those of a semiring, and that closing is monotone. The law of the star is not among them.
    pub fn for_loop<L: Clone + 'a>(
        algebra: A,
        header: L,
        values: impl Strategy<Value = A::Value> + 'static,
    ) -> Self
    where
        A: LoopAlgebra<L, Value: PartialEq>,
    {
        let close = move |algebra: &A, round: &A::Value| algebra.close(header.clone(), round);
        let equal = |a: &A::Value, b: &A::Value| a == b;
        Self::of(algebra, Contract::LoopAlgebra, Box::new(close), values.boxed(), Box::new(equal))
    }

    fn of(
        algebra: A,
        contract: Contract,
        star: Closure<'a, A, A::Value>,
        values: BoxedStrategy<A::Value>,
        equal: Comparator<'a, A::Value>,
    ) -> Self {
        let values =
            prop_oneof![1 => Just(algebra.zero()), 1 => Just(algebra.one()), 8 => values].boxed();
        Self {
            algebra,
            contract,
            star,
            values,
            equal,
            is_distributive: true,
            bound: None,
            inverses: None,
            cases: 512,
        }
    }

    /// Asks of an idempotent algebra only A1 to A11, as suits transfer functions that are monotone
    /// but not distributive. Of a [`LoopAlgebra`] it asks only what every one must obey.
    pub fn monotone_only(self) -> Self {
        Self { is_distributive: false, ..self }
    }

    /// Also checks AB: powers past the `k`th add nothing. See [`Bounded`](crate::Bounded).
    pub fn bounded(self, k: usize) -> Self {
        Self { bound: Some(k), ..self }
    }

    /// Also checks A3I and A10I, the laws of a division ring. `invert` is never given zero.
    pub fn inverses(
        self,
        negate: impl Fn(&A::Value) -> A::Value + 'a,
        invert: impl Fn(&A::Value) -> A::Value + 'a,
    ) -> Self {
        Self { inverses: Some([Box::new(negate), Box::new(invert)]), ..self }
    }

    /// Sets the number of random cases for each law. The default is 512.
    pub fn cases(self, cases: u32) -> Self {
        Self { cases, ..self }
    }

    /// Checks the axioms, the declared laws, and that the optional methods agree with the others.
    ///
    /// # Errors
    /// The first law that fails or panics, with a counterexample shrunk as far as it goes.
    pub fn check(&self) -> Result<(), Violation> {
        for law in axioms::that_apply(self) {
            let config = Config {
                cases: self.cases,
                rng_seed: RngSeed::Fixed(1975),
                failure_persistence: None,
                ..Config::default()
            };
            let triples = [(); 3].map(|()| self.values.clone());
            let outcome = TestRunner::new(config).run(&triples, |[x, y, z]| {
                if (law.holds)(self, &x, &y, &z) {
                    Ok(())
                } else {
                    Err(TestCaseError::fail(law.name))
                }
            });
            let counterexample = match outcome {
                Ok(()) => continue,
                Err(TestError::Abort(reason)) => format!("no values could be made: {reason}"),
                Err(TestError::Fail(_, values)) => {
                    let named = ["x", "y", "z"].into_iter().zip(values).take(law.variables);
                    named
                        .map(|(name, value)| format!("{name} = {value:?}"))
                        .collect::<alloc::vec::Vec<_>>()
                        .join(", ")
                }
            };
            return Err(Violation { law: law.name, statement: law.statement, counterexample });
        }
        Ok(())
    }
}

impl<A: Semiring> Debug for LawChecker<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LawChecker").field("laws", &A::LAWS).finish_non_exhaustive()
    }
}

/// A law that an algebra breaks.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the law, such as `A5` or `commutative`.
    pub law: &'static str,
    /// What the law says.
    pub statement: &'static str,
    /// Values for which it fails.
    pub counterexample: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "law {} fails: {}, but not for {}", self.law, self.statement, self.counterexample)
    }
}

/// The same as `Display`, since this is what a failing test prints.
impl Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Violation {}
