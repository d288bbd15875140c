//! Karr's analysis modulo 2⁶⁴ on dense matrices: an oracle for affine relations, and their baseline.

use rand::Rng;
use semipath::affine::{Linear, Transformer};

/// `target = constant + Σ factor * variable`, or an unknown value.
#[derive(Clone, Debug)]
pub struct Statement {
    pub target: u32,
    pub value: Option<(Vec<(u32, i64)>, i64)>,
}

impl Statement {
    /// The mix is roughly that of compiled code: counters, copies, constants, addresses and loads.
    pub fn random(variable_count: u32, rng: &mut impl Rng) -> Self {
        let [target, a, b] = [(); 3].map(|()| rng.random_range(0..variable_count));
        let small = rng.random_range(-4..=8);
        let value = match rng.random_range(0..10) {
            0..=2 => Some((vec![(target, 1)], small)),
            3..=4 => Some((vec![(a, 1)], 0)),
            5 => Some((vec![], small)),
            6 => Some((vec![(a, 1)], small)),
            7 => Some((vec![(a, 1), (b, [-1, 1, 3, 8][rng.random_range(0..4)])], 0)),
            _ => None,
        };
        Self { target, value }
    }

    /// Up to three for each block.
    pub fn for_blocks(blocks: usize, variable_count: u32, rng: &mut impl Rng) -> Vec<Vec<Self>> {
        let block =
            |_| (0..rng.random_range(0..=3)).map(|_| Self::random(variable_count, rng)).collect();
        (0..blocks).map(block).collect()
    }

    pub fn transformer(block: &[Self]) -> Transformer {
        let mut whole = Transformer::identity();
        for Self { target, value } in block {
            let value = value.as_ref().map(|(terms, constant)| {
                let terms =
                    terms.iter().map(|&(variable, factor)| Linear::variable(variable) * factor);
                terms.fold(Linear::from(*constant), |sum, term| sum + term)
            });
            whole = whole.then(&Transformer::assign([(*target, value)]));
        }
        whole
    }
}

/// Vectors that generate the states, end to end. Each starts with the coordinate of the constant 1.
#[derive(Debug, Default)]
pub struct Generators {
    pub width: usize,
    pub rows: Vec<i64>,
}

impl Generators {
    pub fn none(variable_count: usize) -> Self {
        Self { width: variable_count + 1, rows: Vec::new() }
    }

    pub fn all(variable_count: usize) -> Self {
        let width = variable_count + 1;
        let mut rows = vec![0; width * width];
        for place in 0..width {
            rows[place * width + place] = 1;
        }
        Self { width, rows }
    }

    /// It leaves the rows out of echelon form.
    pub fn run(&mut self, statement: &Statement) {
        let target = statement.target as usize + 1;
        for row in self.rows.chunks_exact_mut(self.width) {
            row[target] = statement.value.as_ref().map_or(0, |(terms, constant)| {
                let terms =
                    terms.iter().map(|&(read, factor)| row[read as usize + 1].wrapping_mul(factor));
                terms.fold(row[0].wrapping_mul(*constant), i64::wrapping_add)
            });
        }
        if statement.value.is_none() {
            let start = self.rows.len();
            self.rows.resize(start + self.width, 0);
            self.rows[start + target] = 1;
        }
    }

    /// Adds `vector` to rows in Howell's form, uses it up, and tells whether they generate more.
    pub fn insert(&mut self, vector: &mut [i64]) -> bool {
        let (width, mut start, mut has_grown) = (self.width, 0, false);
        for column in 0..width {
            let has_pivot = self.rows.get(start + column).is_some_and(|&entry| entry != 0);
            let twos = vector[column].trailing_zeros();
            if vector[column] != 0 && !has_pivot {
                make_power_of_two(&mut vector[column..]);
                self.rows.extend_from_slice(vector);
                self.rows[start..].rotate_right(width);
                if twos == 0 {
                    return true;
                }
                vector.iter_mut().for_each(|entry| *entry <<= 64 - twos);
                has_grown = true;
                start += width;
                continue;
            }
            if vector[column] != 0 {
                let (row, rest) =
                    (&mut self.rows[start + column..start + width], &mut vector[column..]);
                if twos < row[0].trailing_zeros() {
                    make_power_of_two(rest);
                    row.swap_with_slice(rest);
                    has_grown = true;
                }
                let multiple = rest[0] >> row[0].trailing_zeros();
                let mut left = 0;
                for (entry, subtracted) in rest.iter_mut().zip(row) {
                    *entry = entry.wrapping_sub(subtracted.wrapping_mul(multiple));
                    left |= *entry;
                }
                if left == 0 {
                    break;
                }
            }
            start += if has_pivot { width } else { 0 };
        }
        has_grown
    }

    /// Adds the rows of `other`, and tells whether that generates more.
    pub fn join(&mut self, other: &Self, scratch: &mut Vec<i64>) -> bool {
        self.rows.reserve((self.width * self.width).saturating_sub(self.rows.len()));
        scratch.clone_from(&other.rows);
        let mut has_grown = false;
        for row in scratch.chunks_exact_mut(self.width) {
            has_grown |= self.insert(row);
        }
        has_grown
    }

    /// Whether `relations` all hold, and imply every relation that does. The rows must be in Howell's form.
    pub fn has_exactly(&self, relations: &[Linear]) -> bool {
        if self.rows.is_empty() {
            return relations == [Linear::from(1)];
        }
        let mut dual = Self::none(self.width - 1);
        for relation in relations {
            let mut vector = vec![0; self.width];
            vector[0] = relation.constant();
            for (variable, factor) in relation.terms() {
                vector[variable as usize + 1] = factor;
            }
            let value = |row: &[i64]| {
                row.iter()
                    .zip(&vector)
                    .fold(0i64, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b)))
            };
            if self.rows.chunks(self.width).any(|row| value(row) != 0) {
                return false;
            }
            dual.insert(&mut vector);
        }
        // The sizes of a span and of all that is orthogonal to it multiply to that of the whole space.
        self.log_size() + dual.log_size() == 64 * self.width as u32
    }

    fn log_size(&self) -> u32 {
        let pivots =
            self.rows.chunks(self.width).filter_map(|row| row.iter().find(|&&entry| entry != 0));
        pivots.map(|pivot| 64 - pivot.trailing_zeros()).sum()
    }
}

fn make_power_of_two(vector: &mut [i64]) {
    let odd = vector[0] >> vector[0].trailing_zeros();
    if odd != 1 {
        let newton =
            |inverse: i64, _| inverse.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(inverse)));
        let inverse = (0..5).fold(odd, newton);
        vector.iter_mut().for_each(|entry| *entry = entry.wrapping_mul(inverse));
    }
}
