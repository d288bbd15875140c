//! Two solvers written by hand for taint and strong liveness, which do not use semipath: oracles and baselines.

pub mod bit_matrices;
pub mod hash_sets;
mod program;

pub use program::Program;
use program::{FIRST_GLOBAL_IN_FILE, Function};

#[derive(Debug, PartialEq)]
pub struct Solution {
    /// For each function, the bit sets of the variables at its blocks' entries, end to end.
    facts: Vec<Vec<u64>>,
    pub tainted_sinks: rustc_hash::FxHashSet<[usize; 3]>,
}

impl Solution {
    fn empty(program: &Program) -> Self {
        let sizes = program.functions.iter().map(|it| it.blocks.len() * it.variables.div_ceil(64));
        Self { facts: sizes.map(|size| vec![0; size]).collect(), tainted_sinks: Default::default() }
    }

    /// The number of pairs of a block and a variable in a function, and their checksum.
    pub fn count_pairs(&self, program: &Program, function: usize) -> (usize, u64) {
        let Function { variables, ref blocks, .. } = program.functions[function];
        let (mut count, mut checksum) = (0, 0);
        for (set, number) in
            self.facts[function].chunks(variables.div_ceil(64)).zip(1..blocks.len())
        {
            for variable in (1..variables).filter(|&variable| get(set, variable)) {
                let listed = variable
                    .checked_sub(program.first_local)
                    .unwrap_or(FIRST_GLOBAL_IN_FILE + variable - 1);
                count += 1;
                checksum += (number * (listed + 1)) as u64;
            }
        }
        (count, checksum)
    }
}

#[inline]
fn get(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

#[inline]
fn put(set: &mut [u64], member: usize, value: bool) {
    set[member / 64] = set[member / 64] & !(1 << (member % 64)) | u64::from(value) << (member % 64);
}
