//! Generators, oracles and data loaders that semipath's tests and benchmarks share.

pub mod algebras;
pub mod cfg;
pub mod chains;
pub mod costs;
pub mod data;
pub mod deletion;
pub mod feedback;
pub mod flow;
pub mod graphs;
pub mod karr;
pub mod marking;
pub mod matrices;
pub mod oracle;
pub mod peers;
pub mod roads;
pub mod tabulation;
pub mod taint;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use semipath::Strategy;

pub const STRATEGIES: [Strategy; 4] =
    [Strategy::Auto, Strategy::Elimination, Strategy::Components, Strategy::Dominators];

/// A seeded proptest configuration that writes no files.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1975), failure_persistence: None, ..Config::default() }
}

pub fn rng(seed: u64) -> SmallRng {
    SmallRng::seed_from_u64(seed)
}

/// Runs `work` on a stack of 256 KiB, which any recursion on a large input overflows.
pub fn on_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, work);
        thread.expect("a thread starts").join().expect("the work succeeds");
    });
}
