//! Dominator trees, frontiers, control dependence and loops, against their definitions.

use std::collections::BTreeSet;

use proptest::prelude::*;
use semipath::Error;
use semipath::graph::{
    EdgeList, EndlessLoops, dominators, loop_forest, post_dominators, post_dominators_with,
};
use semipath_testkit::{cases, cfg, graphs, on_small_stack};

type Edges = [(u32, u32)];

struct Lists(Vec<Vec<u32>>);

impl Lists {
    fn new(count: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut lists = vec![vec![]; count];
        edges.for_each(|(from, to)| lists[from as usize].push(to));
        Self(lists)
    }

    fn both(count: usize, edges: &Edges) -> [Self; 2] {
        [
            Self::new(count, edges.iter().copied()),
            Self::new(count, edges.iter().map(|edge| (edge.1, edge.0))),
        ]
    }

    fn reached(&self, starts: &[u32], may_enter: impl Fn(u32) -> bool) -> Vec<bool> {
        let (mut is_seen, mut stack) = (vec![false; self.0.len()], starts.to_vec());
        while let Some(vertex) = stack.pop() {
            if may_enter(vertex) && !std::mem::replace(&mut is_seen[vertex as usize], true) {
                stack.extend(&self.0[vertex as usize]);
            }
        }
        is_seen
    }

    /// For each vertex, those that are reached only through it.
    fn dominated(&self, starts: &[u32]) -> Vec<Vec<bool>> {
        let all = self.reached(starts, |_| true);
        let of = |gate| {
            self.reached(starts, |it| it != gate)
                .iter()
                .zip(&all)
                .map(|(round, all)| *all && !round)
                .collect()
        };
        (0..self.0.len() as u32).map(of).collect()
    }
}

fn frontier(
    vertex: u32,
    dominated: &[bool],
    edges: impl Iterator<Item = (u32, u32)>,
) -> BTreeSet<u32> {
    edges
        .filter(|&(from, to)| dominated[from as usize] && (to == vertex || !dominated[to as usize]))
        .map(|edge| edge.1)
        .collect()
}

fn check_frontiers(count: usize, edges: &Edges, root: u32) {
    let dominated = Lists::new(count, edges.iter().copied()).dominated(&[root]);
    let tree = dominators(EdgeList::new(count, edges), root).unwrap();
    let expected: Vec<_> =
        (0..).zip(&dominated).map(|(it, own)| frontier(it, own, edges.iter().copied())).collect();
    for (vertex, list) in tree.frontiers().unwrap().iter() {
        assert!(list.eq(expected[vertex as usize].iter().copied()), "frontier of {vertex}");
    }
    for step in [1, 2, 3, 7, 50] {
        let starts = Vec::from_iter((0..count as u32).rev().step_by(step));
        let (mut closure, mut stack) = (BTreeSet::new(), starts.clone());
        while let Some(vertex) = stack.pop() {
            stack.extend(expected[vertex as usize].iter().filter(|&&it| closure.insert(it)));
        }
        assert_eq!(tree.iterated_frontier(starts).unwrap(), Vec::from_iter(closure));
    }
}

/// The common dominator of `a` and `b` that every other dominates.
fn nearest_common(dominated: &[Vec<bool>], a: u32, b: u32) -> Option<u32> {
    let is_common = |&it: &usize| dominated[it][a as usize] && dominated[it][b as usize];
    let common: Vec<usize> = (0..dominated.len()).filter(is_common).collect();
    let nearest = common.iter().rfind(|&&it| common.iter().all(|&other| dominated[other][it]));
    nearest.map(|&it| it as u32)
}

/// Every pair of a small graph, and some of a large one.
fn pairs(count: usize) -> impl Iterator<Item = (u32, u32)> {
    let step = 1 + count * count / 1000;
    (0..count * count).step_by(step).map(move |it| ((it / count) as u32, (it % count) as u32))
}

fn check_dominator_tree(count: usize, edges: &Edges, root: u32) {
    let dominated = Lists::new(count, edges.iter().copied()).dominated(&[root]);
    let tree = dominators(EdgeList::new(count, edges), root).unwrap();
    for vertex in 0..count as u32 {
        let children = (0..count as u32).filter(|&it| tree.immediate(it) == Ok(Some(vertex)));
        assert!(tree.children(vertex).unwrap().eq(children), "children of {vertex}");
    }
    for (a, b) in pairs(count) {
        assert_eq!(tree.dominates(a, b), Ok(dominated[a as usize][b as usize]));
        assert_eq!(tree.nearest_common(a, b), Ok(nearest_common(&dominated, a, b)));
    }
}

/// One vertex of each strong component that no edge leaves is an exit, and every path counts.
fn check_endless_loops_as_exits(count: usize, edges: &Edges) {
    let [successors, predecessors] = Lists::both(count, edges);
    let tree = post_dominators_with(EdgeList::new(count, edges), EndlessLoops::Exit).unwrap();
    let reached: Vec<_> = (0..count as u32).map(|it| successors.reached(&[it], |_| true)).collect();
    let is_trapped =
        |vertex: usize| (0..count).all(|it| !reached[vertex][it] || reached[it][vertex]);
    let exits: Vec<u32> =
        tree.children(None).unwrap().filter(|&it| is_trapped(it as usize)).collect();
    for vertex in (0..count).filter(|&it| is_trapped(it)) {
        assert_eq!(exits.iter().filter(|&&exit| reached[vertex][exit as usize]).count(), 1);
    }
    let dominated = predecessors.dominated(&exits);
    for (a, b) in pairs(count) {
        assert_eq!(tree.post_dominates(a, b), Ok(dominated[a as usize][b as usize]));
        assert_eq!(tree.nearest_common(a, b), Ok(nearest_common(&dominated, a, b)));
    }
    for (vertex, branches) in tree.control_dependences().unwrap().iter() {
        let reversed = edges.iter().map(|edge| (edge.1, edge.0));
        assert!(branches.eq(frontier(vertex, &dominated[vertex as usize], reversed)));
    }
    for parent in (0..count as u32).map(Some).chain([None]) {
        let children = (0..count as u32).filter(|&it| tree.immediate(it) == Ok(parent));
        assert!(tree.children(parent).unwrap().eq(children), "children of {parent:?}");
    }
}

fn check_post_dominators(count: usize, edges: &Edges) {
    let ([successors, predecessors], vertices) = (Lists::both(count, edges), 0..count as u32);
    let exits: Vec<u32> =
        vertices.clone().filter(|&it| successors.0[it as usize].is_empty()).collect();
    let (ends, dominated) =
        (predecessors.reached(&exits, |_| true), predecessors.dominated(&exits));
    let tree = post_dominators(EdgeList::new(count, edges)).unwrap();
    let dependences = tree.control_dependences().unwrap();
    for vertex in vertices.clone() {
        assert_eq!(tree.reaches_exit(vertex), Ok(ends[vertex as usize]));
        let own: Vec<bool> =
            vertices.clone().map(|it| tree.post_dominates(vertex, it).unwrap()).collect();
        assert!((0..count).all(|it| !ends[it] || own[it] == dominated[vertex as usize][it]));
        assert!(dependences.of(vertex).unwrap().eq(frontier(
            vertex,
            &own,
            edges.iter().map(|edge| (edge.1, edge.0))
        )));
        let parent = tree.immediate(vertex).unwrap();
        for other in vertices.clone().filter(|&it| it != vertex) {
            assert_eq!(
                tree.post_dominates(other, vertex).unwrap(),
                parent.is_some_and(|it| tree.post_dominates(other, it).unwrap())
            );
        }
    }
}

/// The loops are the strong components, and then those that are left of each without its header.
fn check_loops(count: usize, edges: &Edges, root: u32) {
    let ([successors, predecessors], vertices) = (Lists::both(count, edges), 0..count as u32);
    let forest = loop_forest(EdgeList::new(count, edges), root).unwrap();
    let (loops, reached) = (forest.loops(), successors.reached(&[root], |_| true));
    let (mut regions, mut found) = (vec![(None, reached.clone())], 0);
    let mut innermost = vec![(None, 0); count];
    while let Some((parent, mut left)) = regions.pop() {
        while let Some(first) = left.iter().position(|&is_left| is_left) {
            let [down, up] = [&successors, &predecessors]
                .map(|lists| lists.reached(&lists.0[first], |it| left[it as usize]));
            let mut body: Vec<bool> = (0..count).map(|it| down[it] && up[it]).collect();
            (0..count).for_each(|it| left[it] &= !body[it] && it != first);
            if !body[first] {
                continue;
            }
            let own = loops
                .iter()
                .find(|it| body[it.header as usize] && it.parent == parent)
                .expect("a loop");
            let entries = edges
                .iter()
                .filter(|it| reached[it.0 as usize] && !body[it.0 as usize])
                .map(|it| it.1);
            let entries: BTreeSet<u32> =
                entries.chain([root]).filter(|&it| body[it as usize]).collect();
            assert!(
                entries.contains(&own.header) && own.is_reducible == (entries.len() == 1),
                "{own:?}"
            );
            assert!(
                vertices.clone().all(|it| forest.contains(own.header, it) == Ok(body[it as usize]))
            );
            (0..count)
                .filter(|&it| body[it])
                .for_each(|it| innermost[it] = (Some(own.header), innermost[it].1 + 1));
            body[own.header as usize] = false;
            regions.push((Some(own.header), body));
            found += 1;
        }
    }
    assert_eq!(found, loops.len());
    assert!(
        vertices.clone().all(|it| (forest.innermost(it).unwrap(), forest.depth(it).unwrap())
            == innermost[it as usize])
    );
    for own in &loops {
        assert!(
            vertices
                .clone()
                .filter(|&it| innermost[it as usize].0 == Some(own.header))
                .eq(own.blocks.iter().copied())
        );
        assert_eq!(own.depth, innermost[own.header as usize].1);
    }
    let mut places = vec![None; count];
    forest
        .weak_topological_order()
        .enumerate()
        .for_each(|(place, it)| places[it as usize] = Some(place));
    for &(from, to) in edges.iter().filter(|edge| reached[edge.0 as usize]) {
        assert_eq!(
            places[from as usize] >= places[to as usize],
            forest.contains(to, from).unwrap()
        );
    }
}

/// Rests on `contains`, which `check_loops` holds to the definition.
fn check_latches_and_exits(count: usize, edges: &Edges, root: u32) {
    let forest = loop_forest(EdgeList::new(count, edges), root).unwrap();
    for header in 0..count as u32 {
        let is_inside = |vertex| forest.contains(header, vertex).unwrap();
        let mut latches = BTreeSet::new();
        let mut exits = Vec::new();
        for (index, &(from, to)) in edges.iter().enumerate() {
            if is_inside(from) && to == header {
                latches.insert(from);
            }
            if is_inside(from) && !is_inside(to) {
                exits.push((index, from, to));
            }
        }
        assert!(forest.latches(header).unwrap().eq(latches), "latches of {header}");
        let found = forest.exits(header).unwrap().map(|edge| (edge.index, edge.from, edge.to));
        assert_eq!(Vec::from_iter(found), exits, "exits of {header}");
    }
}

fn check(count: usize, edges: &Edges, root: u32) {
    check_frontiers(count, edges, root);
    check_post_dominators(count, edges);
    check_loops(count, edges, root);
    check_dominator_tree(count, edges, root);
    check_endless_loops_as_exits(count, edges);
    check_latches_and_exits(count, edges, root);
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn any_graph_meets_the_definitions((count, edges) in graphs::nonempty_graph(14)) {
        check(count, &edges, 0);
    }
}

#[test]
fn deep_and_tangled_graphs_meet_the_definitions() {
    let mut shapes =
        vec![graphs::nested_loops(30), graphs::switch_loop(40), graphs::two_way_chain(70)];
    for seed in 0..20 {
        shapes.push(graphs::reducible(60, seed));
        shapes.push(graphs::random(60, 70 + 4 * seed as usize, seed));
        // A chain makes the tree deep, and the other edges make loops with several entries.
        let (count, mut edges) = graphs::chain(80);
        edges.extend(graphs::random(count, seed as usize, seed).1);
        shapes.push((count, edges));
    }
    for (count, edges) in shapes {
        check(count, &edges, 0);
    }
}

#[test]
fn a_vertex_outside_the_graph_is_an_error() {
    let graph = EdgeList::new(2, &[(0, 1), (1, 0)]);
    let unknown = Some(Error::UnknownVertex(7));
    let tree = dominators(graph, 0).unwrap();
    assert_eq!(tree.children(7).err(), unknown);
    assert_eq!(tree.nearest_common(0, 7).err(), unknown);
    let tree = post_dominators(graph).unwrap();
    assert_eq!(tree.children(Some(7)).err(), unknown);
    assert_eq!(tree.nearest_common(7, 0).err(), unknown);
    let forest = loop_forest(graph, 0).unwrap();
    assert_eq!(forest.latches(7).err(), unknown);
    assert_eq!(forest.exits(7).err(), unknown);
}

/// A query that took time in proportion to the depth would make this take hours.
#[test]
fn common_dominators_in_deep_trees_finish() {
    on_small_stack(|| {
        // Two long arms, of the odd and of the even vertices, part at 0 and meet at `last`.
        let last = 500_001;
        let mut edges = vec![(0, 1), (last - 1, last)];
        edges.extend((2..=last).map(|it| (it - 2, it)));
        let graph = EdgeList::new(last as usize + 1, &edges);
        let tree = dominators(graph, 0).unwrap();
        let post = post_dominators_with(graph, EndlessLoops::Exit).unwrap();
        for vertex in 1..last - 1 {
            assert_eq!(tree.nearest_common(vertex, vertex + 1), Ok(Some(0)));
            assert_eq!(tree.nearest_common(last - 2 + (vertex + 1) % 2, vertex), Ok(Some(vertex)));
            assert_eq!(post.nearest_common(vertex, vertex + 1), Ok(Some(last)));
        }
    });
}

/// Listing the exits of every loop, or reading a loop's body for each query, would be quadratic.
#[test]
fn exits_of_deep_nests_finish() {
    on_small_stack(|| {
        let (count, mut edges) = graphs::two_way_chain(300_000);
        let outside = count as u32;
        edges.push((outside - 1, outside));
        let forest = loop_forest(EdgeList::new(count + 1, &edges), 0).unwrap();
        for header in 1..outside - 1 {
            assert!(forest.latches(header).unwrap().eq([header + 1]));
            assert!(forest.exits(header).unwrap().map(|edge| edge.to).eq([header - 1, outside]));
        }

        // Every level can break out of all the loops around it.
        edges.extend((0..outside - 1).map(|it| (it, outside)));
        let forest = loop_forest(EdgeList::new(count + 1, &edges), 0).unwrap();
        assert_eq!(forest.exits(0).unwrap().len(), count);
        assert_eq!(forest.exits(outside - 2).unwrap().len(), 3);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_function_meets_the_definitions() {
    for (function, _) in cfg::with_answers() {
        check(function.blocks, &function.edges, function.entry);
    }
}

#[test]
fn a_branch_in_an_endless_loop_has_its_join() {
    let tree = post_dominators(EdgeList::new(5, &[(0, 1), (1, 2), (1, 3), (2, 4), (3, 4), (4, 1)]))
        .unwrap();
    assert_eq!([0, 1, 4].map(|it| tree.immediate(it).unwrap()), [Some(1), Some(4), None]);
    assert_eq!(tree.immediate(7), Err(Error::UnknownVertex(7)));
}

/// Any quadratic step would take hours.
#[test]
fn deep_nests_finish() {
    on_small_stack(|| {
        let (count, edges) = graphs::two_way_chain(300_000);
        let graph = EdgeList::new(count, &edges);
        assert_eq!(loop_forest(graph, 0).unwrap().depth(299_999), Ok(299_999));
        assert_eq!(
            dominators(graph, 0).unwrap().iterated_frontier([299_999]).unwrap().len(),
            299_999
        );
        assert!(
            post_dominators(graph)
                .unwrap()
                .control_dependences()
                .unwrap()
                .iter()
                .all(|it| it.1.len() <= 2)
        );
    });
}
