//! The functions of a program, and what its roots reach.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem::replace;

use once_cell::race::OnceBox;

use super::Call;
use super::code::Code;
use super::composed::FactSystem;
use super::ifds::Exploded;
use crate::algebras::{Direction, Undefined};
use crate::engine::recursion::{Schedule, Unknown};
use crate::graph::{Error, Indexed, Vertex, VertexId};
use crate::support::{Groups, IdVec, ids};

/// A root or a callee. They are numbered by the schedule of the call graph, callees first.
pub(super) type Function = Unknown;

pub(super) struct Structure<V> {
    pub(super) graph: Indexed<V>,
    pub(super) functions: Functions,
    /// By direction, built on first use.
    fact_systems: [OnceBox<FactSystem>; 2],
    exploded: [OnceBox<Exploded>; 2],
}

/// The part of a [`Structure`] that is over ids alone.
pub(super) struct Functions {
    pub(super) code: Code,
    /// Each function reads its callees, and is named by its entry block.
    pub(super) calls: Schedule,
    /// The blocks that each entry leads to, itself first.
    pub(super) bodies: Groups<Function, VertexId>,
    /// The first function in whose body each block is.
    pub(super) owners: IdVec<VertexId, Option<Function>>,
    /// A block that is in two bodies. Only a `CallGraph` allows that.
    pub(super) shared_block: Option<VertexId>,
    pub(super) is_root: IdVec<Function, bool>,
    pub(super) is_reached: IdVec<VertexId, bool>,
}

impl Functions {
    fn new(code: Code, roots: &[VertexId]) -> Self {
        let count = code.blocks().len();
        let mut is_entry = IdVec::filled(false, count);
        for entry in code.blocks().flat_map(|block| code.bodies(block)).chain(roots.iter().copied())
        {
            is_entry[entry] = true;
        }
        let entries = is_entry.ids().filter(|&block| is_entry[block]);

        // Each block of each body, after the entry of that body.
        let mut members: Vec<(VertexId, VertexId)> = Vec::with_capacity(count);
        let mut found_from = IdVec::filled(None, count);
        let mut shared_block = None;
        for entry in entries.clone() {
            let mut expanded = members.len();
            let mut found = alloc::vec![entry];
            loop {
                for block in found.drain(..) {
                    let earlier = found_from[block].replace(entry);
                    if earlier != Some(entry) {
                        members.push((entry, block));
                        shared_block = shared_block.or(earlier.map(|_| block));
                    }
                }
                let Some(&(_, block)) = members.get(expanded) else { break };
                found.extend(code.successors(block));
                expanded += 1;
            }
        }

        let reads = members
            .iter()
            .flat_map(|&(entry, block)| code.bodies(block).map(move |callee| (entry, callee)));
        let calls = Schedule::new(count, reads, roots.iter().copied().chain(entries));
        let bodies = Groups::new(
            calls.len(),
            members.iter().map(|&(entry, block)| (calls.unknown(entry), block)),
        );
        let mut owners = IdVec::filled(None, count);
        for &(entry, block) in members.iter().rev() {
            owners[block] = Some(calls.unknown(entry));
        }

        let mut is_root = IdVec::filled(false, calls.len());
        let mut is_called = is_root.clone();
        let mut is_reached = IdVec::filled(false, count);
        let mut waiting: Vec<Function> = roots.iter().map(|&root| calls.unknown(root)).collect();
        for &root in &waiting {
            is_root[root] = true;
        }
        while let Some(function) = waiting.pop() {
            if !replace(&mut is_called[function], true) {
                waiting.extend(&calls.reads[function]);
                for &block in &bodies[function] {
                    is_reached[block] = true;
                }
            }
        }
        Self { code, calls, bodies, owners, shared_block, is_root, is_reached }
    }

    #[inline]
    pub(super) fn entry(&self, function: Function) -> VertexId {
        self.calls.names[function]
    }

    /// The place of each block in the body of `function`, as a vertex of a graph of that body alone.
    pub(super) fn places(&self, function: Function) -> BTreeMap<VertexId, VertexId> {
        let body = &self.bodies[function];
        body.iter().copied().zip(ids(body.len())).collect()
    }

    pub(super) fn reached(&self) -> impl Iterator<Item = Function> + Clone {
        self.calls.names.ids().filter(|&function| self.is_reached[self.entry(function)])
    }

    /// The function in whose body `block` is.
    pub(super) fn owner(&self, block: VertexId) -> Result<Function, Error<VertexId>> {
        self.owners[block]
            .ok_or(invalid(block, "the block is in no function that is a root or is called"))
    }

    /// Checks that each call of `stack` can enter the function of the next, the last that of `block`, and that the
    /// first is in a root. Returns those functions, the root first.
    pub(super) fn check_stack(
        &self,
        stack: &[VertexId],
        block: VertexId,
    ) -> Result<Vec<Function>, Error<VertexId>> {
        let blocks = stack.iter().chain([&block]);
        let functions: Vec<Function> =
            blocks.map(|&block| self.owner(block)).collect::<Result<_, _>>()?;
        if !self.is_root[functions[0]] {
            return Err(invalid(
                *stack.first().unwrap_or(&block),
                "a call stack must start in a root",
            ));
        }
        for (&site, &callee) in stack.iter().zip(&functions[1..]) {
            if !self.code.bodies(site).any(|entry| entry == self.entry(callee)) {
                return Err(invalid(
                    site,
                    "the block does not call the next function on the stack",
                ));
            }
        }
        Ok(functions)
    }
}

fn invalid(vertex: VertexId, reason: &'static str) -> Error<VertexId> {
    Error::InvalidValue { vertex, cause: Undefined::new(reason) }
}

impl<V: Vertex> Structure<V> {
    pub(super) fn new(graph: Indexed<V>, code: Code, roots: &[VertexId]) -> Self {
        let (fact_systems, exploded) = Default::default();
        Self { graph, functions: Functions::new(code, roots), fact_systems, exploded }
    }

    pub(super) fn fact_system(&self, direction: Direction) -> &FactSystem {
        self.fact_systems[direction as usize]
            .get_or_init(|| Box::new(FactSystem::new(&self.functions, direction)))
    }

    #[inline]
    pub(super) fn exploded(&self, direction: Direction) -> &Exploded {
        self.exploded[direction as usize]
            .get_or_init(|| Box::new(Exploded::new(&self.functions, direction)))
    }

    /// The function in whose body `block` is.
    pub(super) fn owner(&self, block: V) -> Result<Function, Error<V>> {
        self.functions.owner(self.graph.id(block)?).map_err(|error| self.graph.name(error))
    }

    /// The function whose entry block this is.
    pub(super) fn function(&self, entry: V) -> Result<Function, Error<V>> {
        let id = self.graph.id(entry)?;
        let function = self.functions.calls.find(id);
        function.ok_or_else(|| {
            self.graph.name(invalid(id, "the block is no entry of a root or a callee"))
        })
    }

    /// The ids of a call stack and of a block, and the functions that they are in.
    pub(super) fn stack(
        &self,
        stack: &[V],
        block: V,
    ) -> Result<(Vec<VertexId>, Vec<Function>), Error<V>> {
        let blocks = stack.iter().chain([&block]).map(|&block| self.graph.id(block));
        let ids: Vec<VertexId> = blocks.collect::<Result<_, _>>()?;
        let functions = self.functions.check_stack(&ids[..stack.len()], ids[stack.len()]);
        Ok((ids, functions.map_err(|error| self.graph.name(error))?))
    }
}

#[inline]
pub(super) fn named_call<V: Vertex>(
    graph: &Indexed<V>,
    site: VertexId,
    callee: VertexId,
) -> Call<V> {
    Call { site: graph.vertex(site), callee: graph.vertex(callee) }
}
