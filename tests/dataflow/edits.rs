//! After any edits, the facts are those of plain iteration on the edited function.

use std::collections::BTreeMap;

use proptest::prelude::*;
use rand::Rng;
use rand::seq::IndexedRandom;
use semipath::Error;
use semipath::algebras::Direction;
use semipath::dataflow::{ControlFlow, Editor, Effect, Effects, Problem};
use semipath::graph::EdgeList;
use semipath_testkit::cfg::Function;
use semipath_testkit::{cases, graphs, rng};

use crate::bits::{PROBLEMS, iterate};

/// The facts that get effects, once the function has them.
const FACTS: [usize; 6] = [0, 1, 63, 70, 130, 599];
const ASSUMED: usize = 1;

struct Edge {
    from: u32,
    to: u32,
    effects: Vec<Effect>,
}

/// A function in its plainest form, and an editor that gets the same edits. Block 0 is the entry.
struct Model {
    problem: Problem,
    fact_count: usize,
    blocks: BTreeMap<u32, Vec<Effect>>,
    edges: Vec<Edge>,
    editor: Editor<u32>,
    /// How often a block has each effect.
    rate: f64,
}

fn random_effects(fact_count: usize, rate: f64, rng: &mut impl Rng) -> Vec<Effect> {
    let facts = FACTS.into_iter().filter(|&fact| fact < fact_count);
    let all = facts.flat_map(|fact| [Effect::Generate(fact), Effect::Kill(fact)]);
    all.filter(|_| rng.random_bool(rate)).collect()
}

/// What the `parts`, in the order of the flow, do in turn.
fn compose(parts: [Vec<Effect>; 3]) -> Vec<Effect> {
    let mut whole = Vec::new();
    for fact in FACTS {
        let mut backward = parts.iter().rev();
        whole.extend(backward.find_map(|part| {
            [Effect::Generate(fact), Effect::Kill(fact)].into_iter().find(|it| part.contains(it))
        }));
    }
    whole
}

impl Model {
    fn new(count: usize, edges: &[(u32, u32)], problem: Problem, rng: &mut impl Rng) -> Self {
        let fact_count = *[2, 64, 600].choose(rng).unwrap();
        let rate = *[0.01, 0.05, 0.15].choose(rng).unwrap();
        let graph = EdgeList::new(count, edges);
        let flow = ControlFlow::new(graph, 0).unwrap();
        let mut effects = Effects::new(graph, fact_count).unwrap();
        effects.assume(ASSUMED).unwrap();

        let mut blocks = BTreeMap::new();
        for block in 0..count as u32 {
            let own = random_effects(fact_count, rate, rng);
            for &effect in &own {
                match effect {
                    Effect::Generate(fact) => effects.generate(block, fact).unwrap(),
                    Effect::Kill(fact) => effects.kill(block, fact).unwrap(),
                }
            }
            blocks.insert(block, own);
        }
        let mut edges = Vec::new();
        for edge in flow.edges() {
            let own = random_effects(fact_count, rate / 5.0, rng);
            for &effect in &own {
                effects.on_edge(edge, effect).unwrap();
            }
            edges.push(Edge { from: edge.from, to: edge.to, effects: own });
        }
        let editor = Editor::new(&flow, problem, &effects).unwrap();
        Self { problem, fact_count, blocks, edges, editor, rate }
    }

    /// The blocks in order, and then a block in the middle of each edge.
    fn function(&self) -> Function {
        let names = Vec::from_iter(self.blocks.keys().copied());
        let place = |block: u32| names.binary_search(&block).unwrap() as u32;
        let mut halves = Vec::new();
        for (middle, edge) in (names.len() as u32..).zip(&self.edges) {
            halves.extend([(place(edge.from), middle), (middle, place(edge.to))]);
        }
        let mut function = Function::new(names.len() + self.edges.len(), halves, self.fact_count);
        let sites = self.blocks.values().chain(self.edges.iter().map(|edge| &edge.effects));
        for (site, effects) in sites.enumerate() {
            for &effect in effects {
                match effect {
                    Effect::Generate(fact) => function.generated[site].push(fact),
                    Effect::Kill(fact) => function.killed[site].push(fact),
                }
            }
        }
        function
    }

    fn assert_agrees_with_iteration(&self) {
        let function = self.function();
        for fact in FACTS.into_iter().chain([9]).filter(|&fact| fact < self.fact_count) {
            let sides = |&block| {
                [self.editor.entry(block), self.editor.exit(block)]
                    .map(|set| set.unwrap().contains(fact))
            };
            let found = Vec::from_iter(self.blocks.keys().map(sides));
            let expected = iterate(&function, self.problem, fact, fact == ASSUMED);
            assert_eq!(found, expected[..found.len()], "{:?}, fact {fact}", self.problem);
        }
    }

    fn assert_agrees_with_solving(&self) {
        let function = self.function();
        let mut effects = function.effects();
        effects.assume(ASSUMED).unwrap();
        let fresh = semipath::dataflow::solve(function.graph(), 0, self.problem, &effects).unwrap();
        for (place, &block) in (0..).zip(self.blocks.keys()) {
            let found = [self.editor.entry(block), self.editor.exit(block)];
            for (found, expected) in found.into_iter().zip([fresh.entry(place), fresh.exit(place)])
            {
                let is_equal = found.unwrap().words().eq(expected.unwrap().words());
                assert!(is_equal, "{:?}, block {block}", self.problem);
            }
        }
    }

    /// Makes one random edit.
    fn edit(&mut self, rng: &mut impl Rng) {
        let names = Vec::from_iter(self.blocks.keys().copied());
        let new = (0..).find(|name| !self.blocks.contains_key(name)).unwrap();
        let mut from = *names.choose(rng).unwrap();
        let mut to = *names.choose(rng).unwrap();
        let first = random_effects(self.fact_count, self.rate, rng);
        let second = random_effects(self.fact_count, self.rate, rng);
        // The ends of an edge are often hubs.
        if let Some(edge) = self.edges.choose(rng).filter(|_| rng.random_bool(0.7)) {
            from = edge.from;
            to = edge.to;
        }
        let last = self.last_edge(from, to);
        match (rng.random_range(0..18), last) {
            (0..3, Some(edge)) => self.remove_edge(edge),
            (3, Some(edge)) => {
                self.editor.split_edge(from, to, new, first.clone()).unwrap();
                self.edges[edge].to = new;
                self.edges.push(Edge { from: new, to, effects: vec![] });
                self.blocks.insert(new, first);
            }
            (4, _) => self.add_edge(from, to, first),
            (5, _) => self.add_edge(from, *names.choose(rng).unwrap(), vec![]),
            (6, _) => self.add_edge(*names.choose(rng).unwrap(), to, vec![]),
            (7 | 8, _) => {
                self.editor.set_effects(from, first.clone()).unwrap();
                self.blocks.insert(from, first);
            }
            (9, _) => {
                self.editor.add_block(new, first.clone()).unwrap();
                self.blocks.insert(new, first);
            }
            (10, _) if from != 0 => {
                self.editor.remove_block(from).unwrap();
                self.blocks.remove(&from);
                self.edges.retain(|edge| edge.from != from && edge.to != from);
            }
            (11, _) => {
                self.editor.split_block(from, first.clone(), new, second.clone()).unwrap();
                self.move_edges(from, new);
                self.edges.push(Edge { from, to: new, effects: vec![] });
                self.blocks.extend([(from, first), (new, second)]);
            }
            (12 | 13, _) => self.merge(from, to),
            (14, Some(_)) if rng.random_bool(0.3) => {
                self.leave_one_edge(from, to);
                self.merge(from, to);
            }
            (15, _) => {
                let count = *[0, 1, 7, 64].choose(rng).unwrap();
                let added = self.fact_count..self.fact_count + count;
                self.fact_count = added.end;
                assert_eq!(self.editor.add_facts(count), Ok(added));
                assert_eq!(self.editor.fact_count(), self.fact_count);
            }
            (16, _) if names.len() > 10 => {
                for _ in 0..20 {
                    self.add_edge(from, to, random_effects(self.fact_count, self.rate, rng));
                }
            }
            _ => self.refuse(from, to, new, first),
        }
    }

    fn last_edge(&self, from: u32, to: u32) -> Option<usize> {
        self.edges.iter().rposition(|edge| edge.from == from && edge.to == to)
    }

    fn add_edge(&mut self, from: u32, to: u32, effects: Vec<Effect>) {
        self.editor.add_edge(from, to, effects.clone()).unwrap();
        self.edges.push(Edge { from, to, effects });
    }

    /// It must be the last of its parallels.
    fn remove_edge(&mut self, index: usize) {
        let edge = self.edges.remove(index);
        self.editor.remove_edge(edge.from, edge.to).unwrap();
    }

    fn move_edges(&mut self, old_tail: u32, new_tail: u32) {
        for edge in self.edges.iter_mut().filter(|edge| edge.from == old_tail) {
            edge.from = new_tail;
        }
    }

    /// Removes the edges out of `from` and into `to`, but for the first between them.
    fn leave_one_edge(&mut self, from: u32, to: u32) {
        let kept = self.edges.iter().position(|edge| edge.from == from && edge.to == to);
        for index in (0..self.edges.len()).rev() {
            let edge = &self.edges[index];
            if Some(index) != kept && (edge.from == from || edge.to == to) {
                self.remove_edge(index);
                if index % 8 == 0 {
                    self.assert_agrees_with_solving();
                }
            }
        }
    }

    fn merge(&mut self, block: u32, next: u32) {
        let result = self.editor.merge_blocks(block, next);
        let Some(joint) = self.last_edge(block, next) else {
            return assert_eq!(result, Err(Error::MissingEdge { from: block, to: next }));
        };
        if next == 0 {
            return assert_eq!(result, Err(Error::EntryBlock(0)));
        }
        let touching = self.edges.iter().filter(|edge| edge.from == block || edge.to == next);
        if block == next || touching.count() > 1 {
            return assert_eq!(result, Err(Error::CannotMerge { block, next }));
        }
        result.unwrap();
        let mut parts = [
            self.blocks[&block].clone(),
            self.edges.remove(joint).effects,
            self.blocks.remove(&next).unwrap(),
        ];
        if self.problem.direction == Direction::Backward {
            parts.reverse();
        }
        self.blocks.insert(block, compose(parts));
        self.move_edges(next, block);
    }

    /// Tries edits that must fail and change nothing. The name `new` is free.
    fn refuse(&mut self, from: u32, to: u32, new: u32, effects: Vec<Effect>) {
        let fact = self.fact_count;
        let unknown = Err(Error::UnknownFact { fact, fact_count: fact });
        let cause = match self.last_edge(from, to) {
            Some(_) => Error::RepeatedVertex(0),
            None => Error::MissingEdge { from, to },
        };
        let editor = &mut self.editor;
        assert_eq!(editor.split_block(from, effects.clone(), new, [Effect::Kill(fact)]), unknown);
        assert_eq!(editor.set_effects(from, [Effect::Generate(0), Effect::Kill(fact)]), unknown);
        assert_eq!(editor.split_block(from, effects, to, []), Err(Error::RepeatedVertex(to)));
        assert_eq!(editor.add_edge(from, new, []), Err(Error::UnknownVertex(new)));
        assert_eq!(editor.merge_blocks(from, new), Err(Error::UnknownVertex(new)));
        assert_eq!(editor.remove_block(0), Err(Error::EntryBlock(0)));
        assert_eq!(editor.split_edge(from, to, 0, []), Err(cause));
        assert!(matches!(editor.add_facts(usize::MAX), Err(Error::TooLarge { .. })));
    }
}

/// A switch at block 1 whose cases join at block 2, with a few edges anywhere. Some cases fall through,
/// are dead, or loop for ever, and the whole may be a loop.
fn switch(cases: u32, rng: &mut impl Rng) -> (usize, Vec<(u32, u32)>) {
    let count = cases + 4;
    let mut edges = vec![(0, 1), (2, 3)];
    edges.extend(rng.random_bool(0.5).then_some((2, 1)));
    for case in 4..count {
        edges.extend(rng.random_bool(0.95).then_some((1, case)));
        let next = match rng.random_range(0..20) {
            0 => case,
            1 => case - 1,
            2 => rng.random_range(0..count),
            _ => 2,
        };
        edges.push((case, next));
    }
    (count as usize, edges)
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn edits_equal_a_fresh_solve((count, edges) in graphs::nonempty_graph(7), problem in 0..4usize, seed: u64) {
        let mut rng = rng(seed);
        let mut model = Model::new(count, &edges, PROBLEMS[problem], &mut rng);
        for _ in 0..30 {
            model.assert_agrees_with_iteration();
            model.edit(&mut rng);
        }
    }
}

#[test]
fn edits_of_hubs_equal_a_fresh_solve() {
    for seed in 0..160 {
        let mut rng = rng(seed);
        let cases = if seed < 16 { 600 } else { rng.random_range(14..70) };
        let (count, edges) = switch(cases, &mut rng);
        let mut model = Model::new(count, &edges, PROBLEMS[seed as usize % 4], &mut rng);
        for _ in 0..100 {
            model.assert_agrees_with_solving();
            model.edit(&mut rng);
        }
    }
}

#[test]
fn a_huge_switch_is_split_and_taken_apart() {
    const CASES: u32 = 50_000;
    let cases = 2..CASES + 2;
    let edges = cases.clone().flat_map(|case| [(0, case), (case, 1)]).collect();
    let mut function = Function::new(cases.end as usize, edges, 3);
    for case in cases.clone() {
        function.generated[case as usize] = vec![0, 1 + case as usize % 2];
    }
    let mut bare = function.clone();
    bare.edges.clear();
    for problem in PROBLEMS {
        let mut editor = editor_of(&function, problem);
        let new = cases.end;
        for case in cases.clone() {
            editor.split_block(0, [], new, []).unwrap();
            editor.merge_blocks(0, new).unwrap();
            editor.split_edge(0, case, new, []).unwrap();
            editor.merge_blocks(new, case).unwrap();
            editor
                .split_block(new, [], case, [0, 1 + case as usize % 2].map(Effect::Generate))
                .unwrap();
            editor.add_edge(0, case, []).unwrap();
            editor.remove_block(new).unwrap();
        }
        assert_is_fresh(&editor, &function, problem);
        for &(from, to) in &function.edges {
            editor.remove_edge(from, to).unwrap();
        }
        assert_is_fresh(&editor, &bare, problem);
    }
}

fn assert_is_fresh(editor: &Editor<u32>, function: &Function, problem: Problem) {
    let fresh =
        semipath::dataflow::solve(function.graph(), 0, problem, &function.effects()).unwrap();
    for block in 0..function.blocks as u32 {
        assert_eq!(editor.entry(block), fresh.entry(block), "{problem:?}, block {block}");
        assert_eq!(editor.exit(block), fresh.exit(block), "{problem:?}, block {block}");
    }
}

fn editor_of(function: &Function, problem: Problem) -> Editor<u32> {
    let flow = ControlFlow::new(function.graph(), 0).unwrap();
    Editor::new(&flow, problem, &function.effects()).unwrap()
}

/// Searches for support get long enough here to look for a way round the edge.
#[test]
fn edits_of_larger_functions_equal_a_fresh_solve() {
    for seed in 0..80 {
        let (mut rng, problem) = (rng(seed), PROBLEMS[seed as usize % 4]);
        let (count, mut edges) = graphs::random(40, 10 + seed as usize / 2, seed);
        edges.extend((1..40).map(|block| (block - 1, block)));
        let mut function = Function::new(count, edges, 70);
        let mut some = |rate| Vec::from_iter((0..70).filter(|_| rng.random_bool(rate)));
        function.generated.fill_with(|| some(0.03));
        function.killed.fill_with(|| some(0.05));
        let mut editor = editor_of(&function, problem);
        for _ in 0..40 {
            let (from, to) = function.edges.remove(rng.random_range(..function.edges.len()));
            editor.remove_edge(from, to).unwrap();
            assert_is_fresh(&editor, &function, problem);
            function.edges.push((rng.random_range(..40), to));
            editor.add_edge(function.edges[function.edges.len() - 1].0, to, []).unwrap();
        }
    }
}

/// Every join has the facts from block 1, and every other one also from the end of a long chain. So the
/// searches run out, and the rest is deleted and derived again.
#[test]
fn many_joins_with_far_support_keep_it() {
    let mut edges = vec![(0, 1), (0, 2), (1, 2), (0, 3)];
    edges.extend((4..100).map(|link| (link - 1, link)));
    edges.extend(
        (100..200).flat_map(|join| [(2, join), (if join % 2 == 0 { 99 } else { 0 }, join)]),
    );
    let mut function = Function::new(200, edges, 2);
    (function.generated[1], function.generated[3]) = (vec![0, 1], vec![0]);
    for problem in PROBLEMS {
        let (mut editor, mut edited) = (editor_of(&function, problem), function.clone());
        editor.remove_edge(1, 2).unwrap();
        edited.edges.remove(2);
        assert_is_fresh(&editor, &edited, problem);
    }
}
