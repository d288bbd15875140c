//! Slow answers straight from the definitions. They share no code with the library.

use semipath::algebras::Distance;

/// The vertices that `source` reaches without entering `avoided`.
pub fn reached(count: usize, edges: &[(u32, u32)], source: u32, avoided: Option<u32>) -> Vec<bool> {
    let mut reached = vec![false; count];
    reached[source as usize] = Some(source) != avoided;
    while let Some(&(_, head)) = edges.iter().find(|&&(tail, head)| {
        reached[tail as usize] && !reached[head as usize] && Some(head) != avoided
    }) {
        reached[head as usize] = true;
    }
    reached
}

/// Bellman-Ford. Whatever still improves after `count` rounds is at −∞.
pub fn distances(count: usize, edges: &[(u32, u32, i64)], source: u32) -> Vec<Distance<i64>> {
    let mut distances = vec![Distance::Unreachable; count];
    distances[source as usize] = Distance::Finite(0);
    for round in 0..2 * count {
        for &(tail, head, length) in edges {
            distances[head as usize] = match (distances[tail as usize], distances[head as usize]) {
                (Distance::Unbounded, _) | (_, Distance::Unbounded) => Distance::Unbounded,
                (Distance::Finite(before), old)
                    if old.finite().is_none_or(|old| before + length < old) =>
                {
                    if round < count {
                        Distance::Finite(before + length)
                    } else {
                        Distance::Unbounded
                    }
                }
                (_, old) => old,
            };
        }
    }
    distances
}

pub fn ends<W>(edges: &[(u32, u32, W)]) -> Vec<(u32, u32)> {
    edges.iter().map(|edge| (edge.0, edge.1)).collect()
}
