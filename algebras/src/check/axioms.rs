//! The laws themselves.

use alloc::vec::Vec;

use super::{Contract, LawChecker};
use crate::{Laws, Semiring};

/// How far series are followed in the laws of the star.
const POWERS: usize = 6;

pub(super) struct Law<'a, A: Semiring> {
    pub(super) name: &'static str,
    pub(super) statement: &'static str,
    /// How many of `x`, `y` and `z` it mentions.
    pub(super) variables: usize,
    pub(super) holds: Predicate<'a, A, A::Value>,
}

type Predicate<'a, A, T> = fn(&LawChecker<'a, A>, &T, &T, &T) -> bool;

pub(super) fn that_apply<'a, A: Semiring>(checker: &LawChecker<'a, A>) -> Vec<Law<'a, A>> {
    let declared = |law| A::LAWS.contains(law);
    let idempotent = declared(Laws::IDEMPOTENT);
    let has_star = checker.contract == Contract::ClosedSemiring;
    let distributive = checker.is_distributive || (has_star && !idempotent);
    // Only the solver for loops can do without a semiring.
    let semiring = has_star || distributive;
    let field = checker.inverses.is_some();
    let mut laws = Vec::new();
    let mut law = |applies: bool, name, variables, statement, holds: Predicate<'a, A, A::Value>| {
        laws.extend(applies.then_some(Law { name, statement, variables, holds }));
    };

    law(true, "A1", 3, "(x ⊕ y) ⊕ z = x ⊕ (y ⊕ z)", |c, x, y, z| {
        c.same(&c.add(&c.add(x, y), z), &c.add(x, &c.add(y, z)))
    });
    law(true, "A2", 2, "x ⊕ y = y ⊕ x", |c, x, y, _| c.same(&c.add(x, y), &c.add(y, x)));
    law(idempotent, "A3", 1, "x ⊕ x = x", |c, x, _, _| c.at_most(x, x));
    law(true, "A4", 1, "0 ⊕ x = x", |c, x, _, _| c.at_most(&c.zero(), x));
    law(semiring, "A5", 3, "x ⊙ (y ⊙ z) = (x ⊙ y) ⊙ z", |c, x, y, z| {
        c.same(&c.mul(x, &c.mul(y, z)), &c.mul(&c.mul(x, y), z))
    });
    law(true, "A6", 1, "0 ⊙ x = x ⊙ 0 = 0", |c, x, _, _| {
        c.both_products_are(&c.zero(), x, &c.zero())
    });
    law(true, "A7", 1, "1 ⊙ x = x ⊙ 1 = x", |c, x, _, _| c.both_products_are(&c.one(), x, x));
    law(semiring, "A8", 3, "x ⊙ (y ⊕ z) = x ⊙ y ⊕ x ⊙ z", |c, x, y, z| {
        c.same(&c.mul(x, &c.add(y, z)), &c.add(&c.mul(x, y), &c.mul(x, z)))
    });
    law(idempotent && !semiring, "monotone", 3, "z ⊙ x ≤ z ⊙ (x ⊕ y)", |c, x, y, z| {
        c.at_most(&c.mul(z, x), &c.mul(z, &c.add(x, y)))
    });
    law(idempotent, "A9", 3, "x ⊙ z ≤ (x ⊕ y) ⊙ z", |c, x, y, z| {
        c.at_most(&c.mul(x, z), &c.mul(&c.add(x, y), z))
    });
    law(
        distributive,
        if field { "A9I" } else { "A9D" },
        3,
        "(x ⊕ y) ⊙ z = x ⊙ z ⊕ y ⊙ z",
        |c, x, y, z| c.same(&c.mul(&c.add(x, y), z), &c.add(&c.mul(x, z), &c.mul(y, z))),
    );
    law(
        checker.bound.is_some(),
        "AB",
        1,
        "powers of x past the bound add nothing",
        |c, x, _, _| {
            let sum =
                |last| c.powers(x).take(last + 1).fold(c.zero(), |sum, power| c.add(&sum, &power));
            c.bound.is_none_or(|k| c.same(&sum(k), &sum(k + 1)))
        },
    );
    law(idempotent && !has_star, "close", 2, "close(x) ≤ close(x ⊕ y)", |c, x, y, _| {
        c.with_star(x, |less| c.with_star(&c.add(x, y), |more| c.at_most(less, more)))
    });
    law(has_star && idempotent, "A10", 1, "xⁱ ≤ x* for every i", |c, x, _, _| {
        c.with_star(x, |star| c.powers(x).take(POWERS).all(|power| c.at_most(&power, star)))
    });
    law(has_star && distributive, "A10D", 2, "y ⊙ x* ⊙ x ⊕ y = y ⊙ x*", |c, x, y, _| {
        c.with_star(x, |star| c.same(&c.step(&c.mul(y, star), x, y), &c.mul(y, star)))
    });
    law(
        has_star && idempotent,
        "A11",
        3,
        "w ⊙ x ⊕ y ≤ w implies y ⊙ x* ≤ w, for w from z",
        |c, x, y, z| {
            // A random value seldom meets the premise, so climb from it towards one that does.
            let climb =
                core::iter::successors(Some(z.clone()), |w| Some(c.add(w, &c.step(w, x, y))));
            c.star_is_least(x, y, climb.take(POWERS).find(|w| c.at_most(&c.step(w, x, y), w)))
        },
    );
    law(
        has_star && idempotent && distributive,
        "A11D",
        3,
        "w ⊙ x ⊕ y = w implies y ⊙ x* ≤ w, for w from z",
        |c, x, y, z| {
            let orbit = core::iter::successors(Some(z.clone()), |w| Some(c.step(w, x, y)));
            c.star_is_least(x, y, orbit.take(POWERS).find(|w| c.same(&c.step(w, x, y), w)))
        },
    );
    law(has_star, "star of zero", 0, "0* = 1", |c, _, _, _| {
        (c.star)(&c.algebra, &c.zero()).is_ok_and(|star| c.same(&star, &c.one()))
    });
    law(field, "A3I", 1, "x ⊕ (⊖x) = 0", |c, x, _, _| {
        c.inverses.iter().all(|[negate, _]| c.same(&c.add(x, &negate(x)), &c.zero()))
    });
    law(field, "A10I", 1, "x ⊙ x⁻¹ = x⁻¹ ⊙ x = 1 unless x = 0", |c, x, _, _| {
        c.same(x, &c.zero())
            || c.inverses.iter().all(|[_, invert]| c.both_products_are(&invert(x), x, &c.one()))
    });

    law(declared(Laws::COMMUTATIVE), "commutative", 2, "x ⊙ y = y ⊙ x", |c, x, y, _| {
        c.same(&c.mul(x, y), &c.mul(y, x))
    });
    law(declared(Laws::ABSORPTIVE), "absorptive", 1, "1 ⊕ x = 1", |c, x, _, _| {
        c.at_most(x, &c.one())
    });
    law(declared(Laws::SELECTIVE), "selective", 2, "x ⊕ y is x or y", |c, x, y, _| {
        c.at_most(x, y) || c.at_most(y, x)
    });

    law(true, "add_assign", 2, "it gives x ⊕ y", |c, x, y, _| {
        c.same(&changed(x, |sum| c.algebra.add_assign(sum, y)), &c.add(x, y))
    });
    law(true, "add_product", 3, "it gives x ⊕ y ⊙ z", |c, x, y, z| {
        c.same(&changed(x, |sum| c.algebra.add_product(sum, y, z)), &c.add(x, &c.mul(y, z)))
    });
    law(true, "mul_assign", 2, "it gives x ⊙ y", |c, x, y, _| {
        c.same(&changed(x, |product| c.algebra.mul_assign(product, y)), &c.mul(x, y))
    });
    law(true, "premul_assign", 2, "it gives y ⊙ x", |c, x, y, _| {
        c.same(&changed(x, |product| c.algebra.premul_assign(product, y)), &c.mul(y, x))
    });
    law(true, "add_and_compare", 2, "it gives x ⊕ y, and whether that is not x", |c, x, y, _| {
        let must_tell = c.algebra.add_and_compare(&mut c.one(), &c.one()).is_some();
        let mut sum = x.clone();
        let is_truthful = match c.algebra.add_and_compare(&mut sum, y) {
            // The checker's equality may ignore a small change, so only "unchanged" can be refuted
            // by it. An idempotent sum does not change a second time.
            Some(false) => c.same(&sum, x),
            Some(true) if A::LAWS.contains(Laws::IDEMPOTENT) => {
                c.algebra.add_and_compare(&mut sum, y) != Some(true)
            }
            Some(true) => true,
            None => !must_tell,
        };
        is_truthful && c.same(&sum, &c.add(x, y))
    });
    law(true, "is_zero", 1, "it is true only of 0", |c, x, _, _| {
        !c.algebra.is_zero(x) || c.same(x, &c.zero())
    });
    law(true, "validate", 1, "it accepts every value", |c, x, _, _| c.algebra.validate(x).is_ok());
    law(true, "rank", 2, "rank(x) ≤ rank(y) exactly when x ⊕ y = x", |c, x, y, _| {
        c.algebra
            .rank(x)
            .zip(c.algebra.rank(y))
            .is_none_or(|(first, second)| (first <= second) == c.at_most(y, x))
    });
    laws
}

fn changed<T: Clone>(value: &T, change: impl FnOnce(&mut T)) -> T {
    let mut value = value.clone();
    change(&mut value);
    value
}

impl<A: Semiring> LawChecker<'_, A> {
    fn zero(&self) -> A::Value {
        self.algebra.zero()
    }

    fn one(&self) -> A::Value {
        self.algebra.one()
    }

    fn add(&self, a: &A::Value, b: &A::Value) -> A::Value {
        self.algebra.add(a, b)
    }

    fn mul(&self, a: &A::Value, b: &A::Value) -> A::Value {
        self.algebra.mul(a, b)
    }

    fn same(&self, a: &A::Value, b: &A::Value) -> bool {
        (self.equal)(a, b)
    }

    /// `a ≤ b`, which means `a ⊕ b = b`.
    fn at_most(&self, a: &A::Value, b: &A::Value) -> bool {
        self.same(&self.add(a, b), b)
    }

    fn both_products_are(&self, a: &A::Value, b: &A::Value, product: &A::Value) -> bool {
        self.same(&self.mul(a, b), product) && self.same(&self.mul(b, a), product)
    }

    /// `w ⊙ x ⊕ y`.
    fn step(&self, w: &A::Value, x: &A::Value, y: &A::Value) -> A::Value {
        self.add(&self.mul(w, x), y)
    }

    fn powers(&self, x: &A::Value) -> impl Iterator<Item = A::Value> {
        core::iter::successors(Some(self.one()), move |power| Some(self.mul(x, power)))
    }

    fn with_star(&self, x: &A::Value, holds: impl FnOnce(&A::Value) -> bool) -> bool {
        (self.star)(&self.algebra, x).ok().is_none_or(|star| holds(&star))
    }

    fn star_is_least(&self, x: &A::Value, y: &A::Value, solution: Option<A::Value>) -> bool {
        solution.is_none_or(|w| self.with_star(x, |star| self.at_most(&self.mul(y, star), &w)))
    }
}
