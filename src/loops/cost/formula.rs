//! A cost in terms of symbols, to be evaluated or printed.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::polynomial::{Number, Polynomial, TOO_LARGE, saturating_product, saturating_sum};
use crate::algebras::Undefined;

/// An atom whose text is longer than this gets a name, which also bounds the nesting of brackets.
const LONGEST_INLINE: usize = 200;

/// A cost made of numbers, symbols, sums, products and `max`.
///
/// It prints as `5 + 3*n + 2*n^2 + max(4, m)`. A part that is long, or is used twice, is named and follows
/// after `where`, as in `#1 + n*#1 where #1 = max(4, m)`. So the text is as short as the function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula<S> {
    symbols: Vec<S>,
    /// The alternatives of each atom. The symbols, which come first, have none, and nor has an atom that is
    /// not used.
    atoms: Vec<Vec<Polynomial>>,
    /// By atom.
    use_counts: Vec<usize>,
    whole: Polynomial,
}

impl<S> Formula<S> {
    /// `None` if it has a number that is too large.
    pub(super) fn new(
        symbols: Vec<S>,
        mut atoms: Vec<Vec<Polynomial>>,
        whole: Polynomial,
    ) -> Option<Self> {
        let mut use_counts = alloc::vec![0; atoms.len()];
        count_uses(&whole, &mut use_counts)?;
        for (atom, alternatives) in atoms.iter_mut().enumerate().rev() {
            if use_counts[atom] == 0 {
                *alternatives = Vec::new();
            }
            for alternative in alternatives {
                count_uses(alternative, &mut use_counts)?;
            }
        }
        Some(Self { symbols, atoms, use_counts, whole })
    }

    /// The symbols that it has, in order.
    pub fn symbols(&self) -> impl Iterator<Item = &S> {
        let counted = self.symbols.iter().zip(&self.use_counts);
        counted.filter(|&(_, &count)| count > 0).map(|(symbol, _)| symbol)
    }

    /// The cost when each of its symbols has this `value`.
    ///
    /// # Errors
    /// That it is past `u64::MAX`.
    pub fn evaluate(&self, mut value: impl FnMut(&S) -> u64) -> Result<u64, Undefined> {
        let mut values: Vec<Number> = Vec::with_capacity(self.atoms.len());
        for (atom, alternatives) in self.atoms.iter().enumerate() {
            values.push(match self.symbols.get(atom) {
                Some(symbol) if self.use_counts[atom] > 0 => value(symbol).into(),
                _ => alternatives.iter().map(|it| evaluate(it, &values)).max().unwrap_or(0),
            });
        }
        let total = evaluate(&self.whole, &values);
        u64::try_from(total).map_err(|_| Undefined::new("the cost is out of the range of its type"))
    }
}

fn count_uses(polynomial: &Polynomial, use_counts: &mut [usize]) -> Option<()> {
    for (monomial, coefficient) in &polynomial.0 {
        if *coefficient == TOO_LARGE {
            return None;
        }
        for &atom in monomial {
            use_counts[atom] += 1;
        }
    }
    Some(())
}

fn evaluate(polynomial: &Polynomial, values: &[Number]) -> Number {
    let mut sum = 0;
    for (monomial, coefficient) in &polynomial.0 {
        let factors = monomial.iter().map(|&atom| values[atom]);
        sum = saturating_sum(sum, factors.fold(*coefficient, saturating_product));
    }
    sum
}

impl<S: fmt::Display> fmt::Display for Formula<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut texts: Vec<String> = self.symbols.iter().map(S::to_string).collect();
        let mut definitions = Vec::new();
        for atom in self.symbols.len()..self.atoms.len() {
            let parts: Vec<String> = self.atoms[atom].iter().map(|it| text(it, &texts)).collect();
            let function = if parts.len() > 1 { "max" } else { "" };
            let own = format!("{function}({})", parts.join(", "));
            if self.use_counts[atom] > 1 || own.len() > LONGEST_INLINE {
                let name = format!("#{}", definitions.len() + 1);
                definitions.push(format!("{name} = {own}"));
                texts.push(name);
            } else {
                texts.push(own);
            }
        }
        f.write_str(&text(&self.whole, &texts))?;
        if !definitions.is_empty() {
            write!(f, " where {}", definitions.join("; "))?;
        }
        Ok(())
    }
}

/// `texts` has that of each atom.
fn text(polynomial: &Polynomial, texts: &[String]) -> String {
    let mut terms = Vec::new();
    for (monomial, coefficient) in &polynomial.0 {
        let mut factors = Vec::new();
        if *coefficient != 1 || monomial.is_empty() {
            factors.push(coefficient.to_string());
        }
        for power in monomial.chunk_by(|a, b| a == b) {
            factors.push(match power.len() {
                1 => texts[power[0]].clone(),
                exponent => format!("{}^{exponent}", texts[power[0]]),
            });
        }
        terms.push(factors.join("*"));
    }
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}
