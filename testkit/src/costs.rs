//! Costs that floats cannot tell apart.

use rand::Rng;

/// Totals below this are held exactly, so an exact search must end in a proof.
pub const EXACT_TOTAL: u64 = 1 << 52;

/// Near ties at a random scale: small multiples of one number, each a little off. Their sum is at most
/// about `total`, and the large scales come up as often as all the small ones.
pub fn near_ties(rng: &mut impl Rng, count: usize, total: u64) -> Vec<u64> {
    let most = total / (2 * count as u64 + 1);
    let shift = if rng.random() { rng.random_range(0..20) } else { rng.random_range(0..60) };
    let (base, spread) = (rng.random_range(most / 2..=most) >> shift, rng.random_range(1..=2));
    (0..count).map(|_| base * rng.random_range(1..=spread) + rng.random_range(0..4)).collect()
}
