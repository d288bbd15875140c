//! Whole programs, in which a call returns only to its own site: the functional approach of Sharir and
//! Pnueli (1981).
//!
//! Each block is two nodes, its entry and its exit. The summary of a node is the function of its paths to
//! a return, which is a backward path problem once the callees' summaries are known. In a recursion they
//! are not, so it is solved again until nothing changes. With commutative functions each round is a step
//! of Newton's method (Hopkins and Kozen 1999), which is a path problem too, and sums the recursion as a
//! star does a loop.

use alloc::vec::Vec;

use super::functions::Functions;
use super::{Composable, Solution};
use crate::algebras::{AdjoinZero, Direction, Laws, Semiring, WithoutZero};
use crate::engine::eliminate::{Factored, Planned, Settings};
use crate::engine::{Method, Problem};
use crate::graph::{
    Adjacency, ArcId, Components, Derivation, Error, GraphView, IdMap, Indexed, Vertex, VertexId,
    VertexMap,
};
use crate::support::{Groups, Id, IdVec};

/// The rounds that a recursion may take, beyond two for each of its calls.
const SPARE_ROUNDS: usize = 1024;

/// The blocks of all the functions of a program, and the calls among them.
///
/// A function is known by its entry block, and returns from every block without successors that this
/// reaches. A block that calls runs its own transfer function, and then one of its callees.
///
/// ```
/// use semipath::algebras::Changes;
/// use semipath::dataflow::{CallGraph, CounterRanges};
/// use semipath::graph::EdgeList;
///
/// // f() { 0: if (…) { 1: push; f();  2: pop }  3: return }
/// let jumps = EdgeList::new(4, &[(0, 1), (1, 2), (2, 3), (0, 3)]);
/// let program = CallGraph::new(jumps, |block: usize| (block == 1).then_some(0))?;
/// let depth = CounterRanges::new(|block: usize| Changes::by("depth", [0, 1, -1, 0][block]));
/// assert_eq!(program.summarise(&depth)?[0], Some(Changes::default()));
///
/// let on_entry = program.analyse(&depth, 0)?.entry[0].clone().ok_or("not reached")?;
/// assert_eq!(on_entry.of(&"depth").to_string(), "at least 0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CallGraph<V> {
    graph: Indexed<V>,
    successors: Adjacency,
    callees: Adjacency,
    /// A block's successors are at its level or below. Its callees are below, unless they recur.
    levels: IdVec<VertexId, VertexId>,
    by_level: Adjacency,
}

/// `None` is no path.
type PathFunction<C> = Option<<C as WithoutZero>::Value>;

fn entry(block: VertexId) -> VertexId {
    VertexId::new(2 * block.index())
}

fn exit(block: VertexId) -> VertexId {
    VertexId::new(2 * block.index() + 1)
}

impl<V: Vertex> CallGraph<V> {
    /// `graph` has the jumps within the functions. `callees` gives the entries that a block may call, and
    /// none if it makes no call. Takes O(n + m).
    ///
    /// # Errors
    /// [`Error::UnknownVertex`].
    pub fn new<I: IntoIterator<Item = V>>(
        graph: impl GraphView<Vertex = V>,
        mut callees: impl FnMut(V) -> I,
    ) -> Result<Self, Error<V>> {
        let graph = Indexed::new(graph)?;
        let (count, mut calls) = (graph.digraph.vertex_count, Vec::new());
        for (id, &block) in graph.numbering.enumerated() {
            for callee in callees(block) {
                calls.push((id, graph.id(callee)?));
            }
        }
        let (successors, callees) = (
            graph.digraph.neighbours(Direction::Forward),
            Groups::new(count, calls.iter().copied()),
        );
        let all =
            graph.digraph.arcs.iter().map(|arc| (arc.tail, arc.head)).chain(calls.iter().copied());
        let components = Components::new(&Groups::new(count, all));
        let (labels, mut levels) = (components.labels(), IdVec::filled(VertexId::default(), count));
        for members in components.postorder.chunk_by(|&a, &b| labels[a] == labels[b]) {
            let above = |&block: &VertexId| {
                let called =
                    callees[block].iter().filter(|&&callee| labels[callee] != labels[block]);
                let called = called.map(|&callee| VertexId::new(levels[callee].index() + 1));
                successors[block].iter().map(|&next| levels[next]).chain(called).max()
            };
            let level = members.iter().filter_map(above).max().unwrap_or_default();
            members.iter().for_each(|&member| levels[member] = level);
        }
        let by_level =
            Groups::new(count, levels.enumerated().map(|(block, &level)| (level, block)));
        Ok(Self { graph, successors, callees, levels, by_level })
    }

    /// For each block, the function of all paths from its entry to the return of its function, in the
    /// direction of the analysis. At an entry block that is the function's summary. `None` if it never
    /// returns.
    ///
    /// A recursion settles if the functions have no endless ascending chain, or if they declare that they
    /// are [idempotent](Laws::IDEMPOTENT) and [commutative](Laws::COMMUTATIVE), as counters do.
    ///
    /// # Errors
    /// [`Error::NoConvergence`] names a block of a recursion that has not settled after 1,024 rounds and
    /// two for each call; [`Error::StarFailed`], [`Error::FillLimit`].
    pub fn summarise<C: Composable<Block = V, Value: PartialEq>>(
        &self,
        analysis: &C,
    ) -> Result<VertexMap<V, Option<C::Value>>, Error<V>> {
        let summaries = self.summaries(&Functions(AdjoinZero(analysis)))?;
        Ok(VertexMap::in_order(&self.graph.numbering, summaries))
    }

    /// The facts at each block, over the paths from `main` in which each return matches its call. Going
    /// backward, the boundary is where `main` returns.
    ///
    /// # Errors
    /// As [`summarise`](Self::summarise); [`Error::UnknownVertex`].
    pub fn analyse<C: Composable<Block = V, Value: PartialEq>>(
        &self,
        analysis: &C,
        main: V,
    ) -> Result<Solution<V, C::Fact>, Error<V>> {
        let (functions, main) = (&Functions(AdjoinZero(analysis)), self.graph.id(main)?);
        let (summaries, blocks) = (self.summaries(functions)?, self.graph.digraph.vertex_ids());
        let mut within = Weighted::new(blocks.clone());
        for block in blocks.clone() {
            within.add(entry(block), exit(block), self.whole(functions, block, &summaries));
        }
        for (arc, ends) in self.graph.digraph.arcs.enumerated() {
            within.add(exit(ends.tail), entry(ends.head), self.of_edge(functions, arc));
        }
        let mut with_calls = within.clone();
        for (block, &callee) in
            blocks.clone().flat_map(|block| self.callees[block].iter().map(move |it| (block, it)))
        {
            with_calls.add(
                entry(block),
                entry(callee),
                Some(analysis.block(self.graph.vertex(block))),
            );
        }
        let solve = |weighted: Weighted<_>, seeds: Vec<_>| -> Result<IdMap<_>, Error<V>> {
            let nodes = weighted.nodes.finish(None);
            let planned = Planned::new(nodes.shape(), &Settings::default())?;
            let facts = Factored::new(&planned, functions, weighted.weights)
                .and_then(|it| it.propagate(functions, functions, &mut seeds.into_iter()));
            facts.map_err(|error| self.graph.name(nodes.restore(error)))
        };
        let facts = if C::DIRECTION == Direction::Forward {
            solve(with_calls, alloc::vec![(entry(main), Some(analysis.boundary()))])
        } else {
            // First what a callee needs on the paths that never return, and then what its callers need.
            let bottoms = blocks.clone().map(|block| (exit(block), Some(analysis.bottom())));
            solve(with_calls, bottoms.collect()).and_then(|partial| {
                let mut seeds: Vec<_> = crate::support::ids(2 * blocks.len())
                    .map(|node| (node, partial[node].clone()))
                    .collect();
                seeds.push((
                    self.add_returns(&mut within, main, &functions.one()),
                    Some(analysis.boundary()),
                ));
                solve(within, seeds)
            })
        };
        let facts = facts?;
        let side = |node: fn(VertexId) -> VertexId| {
            let fact = |block| facts[node(block)].clone().unwrap_or_else(|| analysis.bottom());
            VertexMap::in_order(&self.graph.numbering, blocks.clone().map(fact).collect())
        };
        let reached = blocks
            .clone()
            .map(|block| facts[entry(block)].is_some() || facts[exit(block)].is_some());
        let reached = VertexMap::in_order(&self.graph.numbering, reached.collect());
        Ok(Solution {
            entry: side(entry),
            exit: side(exit),
            reached,
            direction: C::DIRECTION,
            method: Method::Elimination,
        })
    }

    /// Gives each function a node that its returns lead to, and that leads to the exits of its callers.
    /// Returns that of `main`.
    fn add_returns<T: Clone>(
        &self,
        weighted: &mut Weighted<T>,
        main: VertexId,
        one: &T,
    ) -> VertexId {
        let count = self.levels.len();
        let node = |function: VertexId| VertexId::new(2 * count + function.index());
        for function in self.levels.ids() {
            weighted.nodes.add_vertex(function);
        }
        let (mut is_called, mut seen_from) =
            (IdVec::filled(false, count), IdVec::filled(None, count));
        is_called[main] = true;
        for caller in self.levels.ids() {
            for &callee in &self.callees[caller] {
                is_called[callee] = true;
                weighted.add(node(callee), exit(caller), one.clone());
            }
        }
        for function in is_called.ids().filter(|&it| is_called[it]) {
            let mut stack = alloc::vec![function];
            while let Some(block) = stack.pop() {
                if seen_from[block].replace(function) != Some(function) {
                    stack.extend(&self.successors[block]);
                    if self.successors[block].is_empty() {
                        weighted.add(exit(block), node(function), one.clone());
                    }
                }
            }
        }
        node(main)
    }

    fn summaries<C: Composable<Block = V, Value: PartialEq>>(
        &self,
        functions: &Functions<C>,
    ) -> Result<IdVec<VertexId, PathFunction<C>>, Error<V>> {
        let is_newton = C::LAWS.contains(Laws::IDEMPOTENT.and(Laws::COMMUTATIVE));
        let mut summaries: IdVec<VertexId, PathFunction<C>> =
            IdVec::filled(None, self.levels.len());
        let mut local = IdVec::filled(VertexId::default(), self.levels.len());
        let leaving = self.graph.digraph.incident_arcs(Direction::Forward);
        for level in self.levels.ids().filter(|&level| !self.by_level[level].is_empty()) {
            let members = &self.by_level[level];
            members
                .iter()
                .enumerate()
                .for_each(|(index, &member)| local[member] = VertexId::new(index));
            let recurring = |block: VertexId| {
                self.callees[block].iter().filter(|&&it| self.levels[it] == level)
            };
            let call_count: usize = members.iter().map(|&member| recurring(member).count()).sum();
            // The summary of each node in the last round.
            let mut known = alloc::vec![None; 2 * members.len()];
            let mut kept: Option<Problem<_>> = None;
            for round in 0.. {
                let (mut weighted, mut seeds) =
                    (Weighted::new(members.iter().copied()), Vec::new());
                for &block in members {
                    let (first, last) = (entry(local[block]), exit(local[block]));
                    weighted.add(first, last, self.whole(functions, block, &summaries));
                    seeds.extend(leaving[block].is_empty().then(|| (last, functions.one())));
                    for &arc in &leaving[block] {
                        let (head, edge) =
                            (self.graph.digraph.arcs[arc].head, self.of_edge(functions, arc));
                        match self.levels[head] == level {
                            true => weighted.add(last, entry(local[head]), edge),
                            false => seeds.push((last, functions.mul(&edge, &summaries[head]))),
                        }
                    }
                    for &callee in recurring(block).filter(|_| is_newton) {
                        let own = Some(functions.0.0.block(self.graph.vertex(block)));
                        weighted.add(
                            first,
                            entry(local[callee]),
                            functions.mul(&own, &known[last.index()]),
                        );
                    }
                }
                let nodes = weighted.nodes.finish(None);
                let name = |error| self.graph.name(nodes.restore(error));
                // Every round has the same arcs, so the problem keeps its plan.
                let problem = match &mut kept {
                    Some(problem) => {
                        problem
                            .update(nodes.shape().arcs.ids().zip(weighted.weights))
                            .map_err(name)?;
                        problem
                    }
                    None => kept.insert(
                        Problem::new(nodes.shape(), functions, weighted.weights).map_err(name)?,
                    ),
                };
                let solved = problem.solve(Direction::Backward, seeds).map_err(name)?;
                for &member in members {
                    summaries[member] = solved[entry(local[member])].clone();
                }
                let changed =
                    nodes.shape().vertex_ids().find(|&node| solved[node] != known[node.index()]);
                match changed.filter(|_| call_count > 0) {
                    None => break,
                    Some(node) if round > SPARE_ROUNDS + 2 * call_count => {
                        return Err(name(Error::NoConvergence(node)));
                    }
                    Some(_) => {
                        known = nodes.shape().vertex_ids().map(|it| solved[it].clone()).collect()
                    }
                }
            }
        }
        Ok(summaries)
    }

    /// The function of a block with its call.
    fn whole<C: Composable<Block = V>>(
        &self,
        functions: &Functions<C>,
        block: VertexId,
        summaries: &IdVec<VertexId, PathFunction<C>>,
    ) -> PathFunction<C> {
        let own = Some(functions.0.0.block(self.graph.vertex(block)));
        let called = self.callees[block].iter().map(|&callee| summaries[callee].clone());
        match called.reduce(|a, b| functions.add(&a, &b)) {
            Some(called) => functions.mul(&own, &called),
            None => own,
        }
    }

    fn of_edge<C: Composable<Block = V>>(
        &self,
        functions: &Functions<C>,
        arc: ArcId,
    ) -> PathFunction<C> {
        functions.0.0.edge(self.graph.edge(arc)).or_else(|| functions.one())
    }
}

#[derive(Clone)]
struct Weighted<T> {
    nodes: Derivation,
    weights: Vec<T>,
}

impl<T> Weighted<T> {
    /// An entry and an exit for each of `blocks`.
    fn new(blocks: impl Iterator<Item = VertexId>) -> Self {
        let mut nodes = Derivation::keeping(0);
        for block in blocks {
            nodes.add_vertex(block);
            nodes.add_vertex(block);
        }
        Self { nodes, weights: Vec::new() }
    }

    fn add(&mut self, tail: VertexId, head: VertexId, weight: T) {
        self.nodes.add_arc(tail, head, None);
        self.weights.push(weight);
    }
}
