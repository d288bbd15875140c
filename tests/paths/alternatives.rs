//! Simple paths in order, and Pareto fronts, against listing every simple path.

use proptest::prelude::*;
use semipath::algebras::{Front, Pareto, Semiring};
use semipath::graph::EdgeList;
use semipath::{Error, paths};
use semipath_testkit::{cases, graphs};

/// Each by its edges.
fn simple_paths<W>(edges: &[(u32, u32, W)], target: u32) -> Vec<Vec<usize>> {
    let (mut found, mut stack) = (Vec::new(), vec![(vec![0], vec![])]);
    while let Some((vertices, path)) = stack.pop() {
        let last = vertices[vertices.len() - 1];
        for (index, edge) in edges
            .iter()
            .enumerate()
            .filter(|it| it.1.0 == last && last != target && !vertices.contains(&it.1.1))
        {
            stack.push(([&vertices[..], &[edge.1]].concat(), [&path[..], &[index]].concat()));
        }
        found.extend((last == target).then_some(path));
    }
    found
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn simple_routes_come_once_each_and_in_order((count, edges) in graphs::weighted_graph(7, 0..5u32)) {
        let Some(target) = (count as u32).checked_sub(1) else { return Ok(()) };
        let shortest = paths::shortest(EdgeList::new(count, &edges), |edge| edge.weight).unwrap();
        let listed = |route: paths::Route<u32, _>| (route.value, Vec::from_iter(route.edges.iter().map(|edge| edge.index)));
        let mut found: Vec<_> = shortest.simple_routes(0, target).unwrap().map(|route| listed(route.unwrap())).map(|it| (semipath::algebras::Distance::finite(it.0).unwrap(), it.1)).collect();
        prop_assert!(found.is_sorted_by_key(|route| route.0));
        let mut expected = Vec::from_iter(simple_paths(&edges, target).into_iter().map(|path| (path.iter().map(|&it| edges[it].2).sum::<u32>(), path)));
        found.sort();
        expected.sort();
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn fronts_have_the_undominated_costs((count, edges) in graphs::weighted_graph(7, (0..9u32, 0..9u32, 0..9u32))) {
        let Some(target) = (count as u32).checked_sub(1) else { return Ok(()) };
        let (algebra, costs) = (Pareto::new(10_000), |index: usize| <[u32; 3]>::from(edges[index].2));
        let fronts = semipath::solve(EdgeList::new(count, &edges), algebra, |edge| costs(edge.index).into(), [(0, algebra.one())]).unwrap();
        let all = Vec::from_iter(simple_paths(&edges, target).iter().map(|path| [0, 1, 2].map(|cost| path.iter().map(|&it| costs(it)[cost]).sum::<u32>())));
        let mut best = Vec::from_iter(all.iter().copied().filter(|a| !all.iter().any(|b| b != a && (0..3).all(|it| b[it] <= a[it]))));
        best.sort_unstable();
        best.dedup();
        prop_assert_eq!(fronts[target].costs(), Some(&best[..]));
    }
}

#[test]
fn a_front_past_its_limit_and_a_negative_length_are_refused() {
    let edges = Vec::from_iter(
        (0..8)
            .flat_map(|step| [(step, step + 1, [1 << step, 0]), (step, step + 1, [0, 1 << step])]),
    );
    let solve = |limit| {
        semipath::solve(
            EdgeList::new(9, &edges),
            Pareto::new(limit),
            |edge| Front::from(edge.weight),
            [(0, [0, 0].into())],
        )
    };
    assert_eq!(solve(256).unwrap()[8].costs().unwrap().len(), 256);
    assert_eq!(solve(255).err(), Some(Error::Overflow(8)));
    assert!(solve(255).unwrap_err().to_string().contains("past a limit"));
    let downhill = paths::shortest(EdgeList::new(2, &[(0, 1)]), |_| -1).unwrap();
    assert!(matches!(downhill.simple_routes(0, 1).err(), Some(Error::InvalidWeight { .. })));
}
