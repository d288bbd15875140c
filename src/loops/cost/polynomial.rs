//! Costs with symbols in them: polynomials in *atoms*, each of which is a symbol or the greatest of some
//! polynomials.
//!
//! Multiplied out, a formula could be exponentially long. So what two branches share stays outside their
//! `max`, and a polynomial that grows past a small size becomes an atom. Every operation thus takes O(1).

use alloc::vec::Vec;
use core::cell::RefCell;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::algebras::{Laws, Semiring};

const MAX_TERMS: usize = 24;
const MAX_DEGREE: usize = 4;
const MAX_ALTERNATIVES: usize = 8;

/// A number that saturates one past `u64::MAX`, so that too much times zero is zero.
pub(super) type Number = u128;
pub(super) const TOO_LARGE: Number = 1 << 64;

pub(super) fn saturating_sum(a: Number, b: Number) -> Number {
    (a + b).min(TOO_LARGE)
}

pub(super) fn saturating_product(a: Number, b: Number) -> Number {
    a.saturating_mul(b).min(TOO_LARGE)
}

/// Atoms in order, each as often as its power. The symbols are the first atoms.
pub(super) type Monomial = SmallVec<[usize; MAX_DEGREE]>;

/// Its terms are in order of degree and then of atoms, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Polynomial(pub(super) Vec<(Monomial, Number)>);

impl Polynomial {
    pub(super) fn constant(value: u64) -> Self {
        let mut constant = Self::default();
        constant.add_term(&Monomial::new(), value.into());
        constant
    }

    pub(super) fn times(&self, factor: u64) -> Self {
        self.map(|_, coefficient| saturating_product(coefficient, factor.into()))
    }

    fn atom(atom: usize) -> Self {
        Self(alloc::vec![(Monomial::from_slice(&[atom]), 1)])
    }

    fn find(&self, monomial: &Monomial) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(monomial.len(), monomial), |(own, _)| (own.len(), own))
    }

    fn coefficient(&self, monomial: &Monomial) -> Number {
        self.find(monomial).map_or(0, |place| self.0[place].1)
    }

    fn add_term(&mut self, monomial: &Monomial, coefficient: Number) {
        match self.find(monomial) {
            Ok(place) => self.0[place].1 = saturating_sum(self.0[place].1, coefficient),
            Err(place) if coefficient > 0 => self.0.insert(place, (monomial.clone(), coefficient)),
            Err(_) => {}
        }
    }

    fn map(&self, convert: impl Fn(&Monomial, Number) -> Number) -> Self {
        let terms =
            self.0.iter().map(|(monomial, old)| (monomial.clone(), convert(monomial, *old)));
        Self(terms.filter(|&(_, coefficient)| coefficient > 0).collect())
    }

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (monomial, coefficient) in &other.0 {
            sum.add_term(monomial, *coefficient);
        }
        sum
    }

    /// `part` must be covered. A coefficient that is too large stays so.
    fn minus(&self, part: &Self) -> Self {
        self.map(
            |monomial, own| if own == TOO_LARGE { own } else { own - part.coefficient(monomial) },
        )
    }

    fn shared_with(&self, other: &Self) -> Self {
        self.map(|monomial, own| own.min(other.coefficient(monomial)))
    }

    /// If so, it is at least `other` whatever the symbols are, since none is negative.
    fn covers(&self, other: &Self) -> bool {
        other.0.iter().all(|(monomial, coefficient)| self.coefficient(monomial) >= *coefficient)
    }
}

/// The algebra in which `add` is the greater and `mul` the sum. `None` is no path.
pub(super) struct Polynomials {
    store: RefCell<Store>,
}

struct Store {
    /// The alternatives of each atom, which have only earlier atoms. A symbol has none.
    atoms: Vec<Vec<Polynomial>>,
    known: HashMap<Vec<Polynomial>, usize, FxBuildHasher>,
}

impl Polynomials {
    pub(super) fn new(symbol_count: usize) -> Self {
        let atoms = alloc::vec![Vec::new(); symbol_count];
        Self { store: RefCell::new(Store { atoms, known: HashMap::default() }) }
    }

    pub(super) fn into_atoms(self) -> Vec<Vec<Polynomial>> {
        self.store.into_inner().atoms
    }

    pub(super) fn times_symbol(&self, polynomial: &Polynomial, symbol: usize) -> Polynomial {
        let has_room = polynomial.0.iter().all(|(monomial, _)| monomial.len() < MAX_DEGREE);
        let factor = if has_room {
            polynomial.clone()
        } else {
            self.greatest_of(alloc::vec![polynomial.clone()])
        };
        let mut product = Polynomial::default();
        for (mut monomial, coefficient) in factor.0 {
            monomial.insert(monomial.partition_point(|&atom| atom < symbol), symbol);
            product.add_term(&monomial, coefficient);
        }
        product
    }

    fn greatest_of(&self, alternatives: Vec<Polynomial>) -> Polynomial {
        let Store { atoms, known } = &mut *self.store.borrow_mut();
        let atom = known.entry(alternatives).or_insert_with_key(|alternatives| {
            atoms.push(alternatives.clone());
            atoms.len() - 1
        });
        Polynomial::atom(*atom)
    }

    fn kept_small(&self, polynomial: Polynomial) -> Polynomial {
        if polynomial.0.len() <= MAX_TERMS {
            polynomial
        } else {
            self.greatest_of(alloc::vec![polynomial])
        }
    }

    /// A few polynomials whose greatest is `polynomial`. Opening a `max` lets its parts be compared.
    fn alternatives(&self, polynomial: Polynomial) -> Vec<Polynomial> {
        let atoms = &self.store.borrow().atoms;
        for (monomial, coefficient) in &polynomial.0 {
            if let (&[atom], 1) = (monomial.as_slice(), *coefficient)
                && (2..MAX_ALTERNATIVES).contains(&atoms[atom].len())
                && atoms[atom].iter().all(|part| part.0.len() + polynomial.0.len() <= MAX_TERMS)
            {
                let rest = polynomial.minus(&Polynomial::atom(atom));
                return atoms[atom].iter().map(|part| rest.plus(part)).collect();
            }
        }
        alloc::vec![polynomial]
    }

    fn greater(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        if a.covers(b) {
            return a.clone();
        }
        if b.covers(a) {
            return b.clone();
        }
        let shared = a.shared_with(b);
        let mut kept: Vec<Polynomial> = Vec::new();
        for candidate in [a, b].into_iter().flat_map(|side| self.alternatives(side.minus(&shared)))
        {
            if !kept.iter().any(|other| other.covers(&candidate)) {
                kept.retain(|other| !candidate.covers(other));
                kept.push(candidate);
            }
        }
        let common = kept.iter().fold(kept[0].clone(), |common, it| common.shared_with(it));
        let mut sum = shared.plus(&common);
        if kept.len() > 1 {
            sum = sum.plus(&self.greatest_of(kept.iter().map(|it| it.minus(&common)).collect()));
        }
        self.kept_small(sum)
    }
}

impl Semiring for Polynomials {
    type Value = Option<Polynomial>;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Self::Value {
        None
    }

    fn one(&self) -> Self::Value {
        Some(Polynomial::default())
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.greater(a, b)),
            (None, only) | (only, None) => only.clone(),
        }
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        Some(self.kept_small(a.as_ref()?.plus(b.as_ref()?)))
    }
}
