//! Random programs, with random relations on four facts as an analysis of either kind.

use std::ops::Range;

use rand::Rng;
use semipath::algebras::{Direction, Laws, Undefined, WithoutZero};
use semipath::calls::{Call, Callee, Exit, Ifds, Interprocedural, Program, Role};
use semipath::dataflow::{Composable, Lattice};
use semipath::graph::EdgeList;
use semipath_testkit::rng;

pub const EXITS: [Exit; 3] = [Exit::Return, Exit::Throw, Exit::Abort];
pub const SIZE: u32 = 4;

/// It has recursion, dead code, endless loops, handlers, aborts and calls that never return.
#[derive(Clone, Debug)]
pub struct Model {
    pub edges: Vec<(u32, u32)>,
    pub roles: Vec<Role<u32>>,
    pub roots: Vec<u32>,
}

pub fn function_of(block: u32) -> Range<u32> {
    block / SIZE * SIZE..(block / SIZE + 1) * SIZE
}

impl Model {
    pub fn random(seed: u64) -> Self {
        let mut rng = rng(seed);
        let count = rng.random_range(1..=4);
        let (mut edges, mut roles) = (Vec::new(), Vec::new());
        for block in 0..SIZE * count {
            let first_edge = edges.len();
            let is_last = block % SIZE == SIZE - 1;
            if !is_last && rng.random_ratio(9, 10) {
                edges.push((block, block + 1));
            }
            if rng.random_ratio(if is_last { 1 } else { 5 }, 10) {
                edges.push((block, rng.random_range(function_of(block))));
            }
            let exit = EXITS[[0, 0, 0, 0, 1, 1, 2][rng.random_range(0..7)]];
            roles.push(match rng.random_range(0..10) {
                0..8 if is_last => Role::Exit(exit),
                0 => Role::Exit(exit),
                1..4 => {
                    let mut callees = vec![Callee::Body(SIZE * rng.random_range(0..count))];
                    match rng.random_range(0..6) {
                        0 => callees.push(Callee::Body(SIZE * rng.random_range(0..count))),
                        1 => callees.push(Callee::External(exit)),
                        2 => callees[0] = Callee::External(exit),
                        _ => {}
                    }
                    Role::Call {
                        callees,
                        handler: edges.get(first_edge + 1).map(|it| it.1).filter(|_| rng.random()),
                    }
                }
                _ => Role::Plain,
            });
        }
        let roots = (0..count).filter(|&function| function == 0 || rng.random_ratio(1, 4));
        Self { edges, roles, roots: roots.map(|function| SIZE * function).collect() }
    }

    pub fn blocks(&self) -> Range<u32> {
        0..self.roles.len() as u32
    }

    pub fn program(&self) -> Program<u32> {
        let graph = EdgeList::new(self.roles.len(), &self.edges);
        Program::new(graph, self.roots.clone(), |block| self.roles[block as usize].clone()).unwrap()
    }

    pub fn is_call(&self, block: u32) -> bool {
        matches!(self.roles[block as usize], Role::Call { .. })
    }
}

/// What each of four facts becomes, and last what is made from nothing, as bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relation(pub [u8; 5]);

pub const NOTHING: usize = 4;

impl Relation {
    pub const IDENTITY: Self = Self([1, 2, 4, 8, 0]);

    pub fn making(facts: u8) -> Self {
        Self([0, 0, 0, 0, facts])
    }

    fn random(rng: &mut impl Rng) -> Self {
        let mut relation = Self::IDENTITY;
        for row in &mut relation.0[..NOTHING] {
            match rng.random_range(0..8) {
                0 => *row = 0,
                1 | 2 => *row = 1 << rng.random_range(0..4),
                3 => *row |= 1 << rng.random_range(0..4),
                _ => {}
            }
        }
        relation
    }

    pub fn apply(self, facts: u8) -> u8 {
        members(facts).fold(self.0[NOTHING], |all, fact| all | self.0[fact])
    }

    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] | other.0[row]))
    }

    fn then(self, next: Self) -> Self {
        let mut product =
            self.0.map(|row| Self([next.0[0], next.0[1], next.0[2], next.0[3], 0]).apply(row));
        product[NOTHING] |= next.0[NOTHING];
        Self(product)
    }
}

pub fn members(facts: u8) -> impl Iterator<Item = usize> {
    (0..4).filter(move |fact| facts >> fact & 1 == 1)
}

/// The flows of one block. Those of a call are by exit.
#[derive(Clone, Copy, Debug)]
pub struct Flows {
    pub sources: u8,
    pub normal: Relation,
    pub call: Relation,
    pub ret: [Relation; 3],
    pub past: [Relation; 3],
    pub external: [Relation; 3],
}

impl Flows {
    pub fn random(rng: &mut impl Rng) -> Self {
        let sources = if rng.random_ratio(1, 5) { 1 << rng.random_range(0..4) } else { 0 };
        let mut three = || EXITS.map(|_| Relation::random(rng));
        let ([normal, call, _], ret, mut past, external) = (three(), three(), three(), three());
        // Otherwise nearly everything would go past the callee.
        past.iter_mut().for_each(|relation| relation.0[..3].fill(0));
        Self { sources, normal, call, ret, past, external }
    }
}

/// As an `Ifds` analysis it has `copies` of each fact, which calls permute. That makes many contexts.
#[derive(Clone, Debug)]
pub struct Relations<const FORWARD: bool> {
    pub model: Model,
    pub blocks: Vec<Flows>,
    pub boundary: u8,
    pub copies: usize,
}

impl<const FORWARD: bool> Relations<FORWARD> {
    pub fn random(seed: u64) -> Self {
        let (model, mut rng) = (Model::random(seed), rng(!seed));
        let blocks = model.blocks().map(|_| Flows::random(&mut rng)).collect();
        Self {
            model,
            blocks,
            boundary: rng.random_range(0..3),
            copies: if seed % 8 == 0 { 75 } else { 1 },
        }
    }

    /// Every copy of `facts`, in order.
    pub fn all_copies(&self, facts: u8) -> Vec<(usize, usize)> {
        members(facts).flat_map(|fact| (0..self.copies).map(move |copy| (fact, copy))).collect()
    }

    fn flow(
        &self,
        relation: Relation,
        (fact, copy): (usize, usize),
        factor: usize,
        out: &mut Vec<(usize, usize)>,
    ) {
        out.extend(members(relation.0[fact]).map(|fact| (fact, copy * factor % self.copies)));
    }

    /// Going forward, a call makes its facts as it comes back.
    fn made_by_call(&self, site: u32) -> Relation {
        Relation::making(if FORWARD { self.blocks[site as usize].sources } else { 0 })
    }
}

const fn direction(is_forward: bool) -> Direction {
    if is_forward { Direction::Forward } else { Direction::Backward }
}

impl<const FORWARD: bool> Ifds for Relations<FORWARD> {
    type Block = u32;
    type Fact = (usize, usize);
    const DIRECTION: Direction = direction(FORWARD);

    fn sources(&self, block: u32, out: &mut Vec<(usize, usize)>) {
        out.extend(self.all_copies(self.blocks[block as usize].sources));
    }
    fn normal_flow(&self, block: u32, fact: (usize, usize), out: &mut Vec<(usize, usize)>) {
        self.flow(self.blocks[block as usize].normal, fact, 1, out);
    }
    fn call_flow(&self, call: Call<u32>, fact: (usize, usize), out: &mut Vec<(usize, usize)>) {
        self.flow(self.blocks[call.site as usize].call, fact, 7, out);
    }
    fn return_flow(
        &self,
        call: Call<u32>,
        exit: Exit,
        fact: (usize, usize),
        out: &mut Vec<(usize, usize)>,
    ) {
        self.flow(self.blocks[call.site as usize].ret[exit as usize], fact, 11, out);
    }
    fn call_to_return_flow(
        &self,
        site: u32,
        exit: Exit,
        fact: (usize, usize),
        out: &mut Vec<(usize, usize)>,
    ) {
        self.flow(self.blocks[site as usize].past[exit as usize], fact, 1, out);
    }
    fn external_flow(
        &self,
        site: u32,
        exit: Exit,
        fact: (usize, usize),
        out: &mut Vec<(usize, usize)>,
    ) {
        self.flow(self.blocks[site as usize].external[exit as usize], fact, 1, out);
    }
    fn boundary(&self, _: u32, out: &mut Vec<(usize, usize)>) {
        out.extend(self.all_copies(self.boundary));
    }
}

/// The same as functions. Unless they say that they are idempotent, nothing is iterated.
pub struct Composed<const FORWARD: bool, const IDEMPOTENT: bool>(pub Relations<FORWARD>);

impl<const FORWARD: bool, const IDEMPOTENT: bool> WithoutZero for Composed<FORWARD, IDEMPOTENT> {
    type Value = Relation;
    const LAWS: Laws = if IDEMPOTENT { Laws::IDEMPOTENT } else { Laws::NONE };

    fn one(&self) -> Relation {
        Relation::IDENTITY
    }
    fn add(&self, a: &Relation, b: &Relation) -> Relation {
        a.or(*b)
    }
    fn mul(&self, a: &Relation, b: &Relation) -> Relation {
        a.then(*b)
    }
    fn star(&self, a: &Relation) -> Result<Relation, Undefined> {
        Ok((0..5).fold(Relation::IDENTITY, |sum, _| sum.or(sum.then(*a))))
    }
}

impl<const FORWARD: bool, const IDEMPOTENT: bool> Lattice for Composed<FORWARD, IDEMPOTENT> {
    type Block = u32;
    type Fact = u8;
    const DIRECTION: Direction = direction(FORWARD);

    fn bottom(&self) -> u8 {
        0
    }
    fn boundary(&self) -> u8 {
        self.0.boundary
    }
    fn join(&self, facts: &mut u8, other: &u8) {
        *facts |= other;
    }
}

impl<const FORWARD: bool, const IDEMPOTENT: bool> Composable for Composed<FORWARD, IDEMPOTENT> {
    fn block(&self, block: u32) -> Relation {
        let Flows { sources, normal, .. } = self.0.blocks[block as usize];
        match self.0.model.is_call(block) {
            true if FORWARD => Relation::IDENTITY,
            true => Relation::IDENTITY.or(Relation::making(sources)),
            false => normal.or(Relation::making(sources)),
        }
    }
    fn apply(&self, relation: &Relation, facts: &mut u8) {
        *facts = relation.apply(*facts);
    }
}

impl<const FORWARD: bool, const IDEMPOTENT: bool> Interprocedural
    for Composed<FORWARD, IDEMPOTENT>
{
    fn call(&self, call: Call<u32>) -> Option<Relation> {
        Some(self.0.blocks[call.site as usize].call)
    }
    fn ret(&self, call: Call<u32>, exit: Exit) -> Option<Relation> {
        Some(self.0.blocks[call.site as usize].ret[exit as usize])
    }
    fn merge(&self, call: Call<u32>, exit: Exit, through: &Relation) -> Option<Relation> {
        Some(
            through
                .or(self.0.blocks[call.site as usize].past[exit as usize])
                .or(self.0.made_by_call(call.site)),
        )
    }
    fn external(&self, site: u32, exit: Exit) -> Option<Relation> {
        Some(self.0.blocks[site as usize].external[exit as usize].or(self.0.made_by_call(site)))
    }
}
