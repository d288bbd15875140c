//! 64 facts that blocks generate and kill, at both ends of every block, against a summary worklist written for them.

use rand::Rng;
use semipath::algebras::{Direction, Laws, Undefined, WithoutZero};
use semipath::calls::{Callee, Exit, Interprocedural, Role};
use semipath::dataflow::{Composable, Lattice};
use semipath_testkit::taint::code::{Code, Function, Node, Statement};
use semipath_testkit::{data, rng, taint};

use crate::timing::{Times, race};

#[derive(Clone, Copy, PartialEq)]
struct Transfer {
    kept: u64,
    generated: u64,
}

const IDENTITY: Transfer = Transfer { kept: !0, generated: 0 };

impl Transfer {
    #[inline]
    fn apply(self, facts: u64) -> u64 {
        facts & self.kept | self.generated
    }

    #[inline]
    fn then(self, next: Self) -> Self {
        Self { kept: self.kept & next.kept, generated: next.apply(self.generated) }
    }

    #[inline]
    fn or(self, other: Self) -> Self {
        Self { kept: self.kept | other.kept, generated: self.generated | other.generated }
    }
}

struct GenKill<'a>(&'a [Transfer]);

impl WithoutZero for GenKill<'_> {
    type Value = Transfer;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn one(&self) -> Transfer {
        IDENTITY
    }
    fn add(&self, a: &Transfer, b: &Transfer) -> Transfer {
        a.or(*b)
    }
    fn mul(&self, a: &Transfer, b: &Transfer) -> Transfer {
        a.then(*b)
    }
    fn star(&self, a: &Transfer) -> Result<Transfer, Undefined> {
        Ok(a.or(IDENTITY))
    }
}

impl Lattice for GenKill<'_> {
    type Block = Node;
    type Fact = u64;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> u64 {
        0
    }
    fn boundary(&self) -> u64 {
        0
    }
    fn join(&self, facts: &mut u64, other: &u64) {
        *facts |= other;
    }
}

impl Composable for GenKill<'_> {
    fn block(&self, block: Node) -> Transfer {
        self.0[block as usize]
    }
    fn apply(&self, transfer: &Transfer, facts: &mut u64) {
        *facts = transfer.apply(*facts);
    }
}

impl Interprocedural for GenKill<'_> {}

pub fn worst_of_three() -> Option<Times> {
    let sqlite = Code::parse(&data::is_present().then(|| taint::text("sqlite"))?).unwrap();
    let mut rng = rng(1);
    let tangle = generated(30_000, 3, |_| rng.random_range(0..30_000));
    let ring = generated(20_000, 1, |function| (function + 1) % 20_000);
    Times::lowest_ratio([("SQLite", sqlite), ("tangle", tangle), ("ring", ring)].map(
        |(name, code)| {
            let times = measure(&code);
            eprintln!("  {name}: baseline {:.2?}, ours {:.2?}", times.baseline, times.ours);
            times
        },
    ))
}

/// Functions that either return at once or make so many calls in a row. The first is the root.
fn generated(count: Node, calls: Node, mut callee: impl FnMut(Node) -> Node) -> Code {
    let size = calls + 2;
    let (mut functions, mut edges, mut roles) = (Vec::new(), Vec::new(), Vec::new());
    for function in 0..count {
        let nodes = size * function..size * (function + 1);
        edges.extend((nodes.start..nodes.end - 1).map(|node| (node, node + 1)));
        edges.push((nodes.start, nodes.end - 1));
        roles.push(Role::Plain);
        roles.extend((0..calls).map(|_| Role::calling([size * callee(function)])));
        roles.push(Role::Exit(Exit::Return));
        functions.push(Function { name: String::new(), nodes, blocks: Vec::new() });
    }
    Code {
        functions,
        statements: vec![Statement::Nothing; roles.len()],
        edges,
        roles,
        roots: vec![0],
    }
}

fn measure(code: &Code) -> Times {
    let mut rng = rng(2);
    let mut one_in_four = || if rng.random_ratio(1, 4) { 1 << rng.random_range(0..64) } else { 0 };
    let blocks = Vec::from_iter(
        code.roles.iter().map(|_| Transfer { kept: !one_in_four(), generated: one_in_four() }),
    );
    let (program, by_hand) = (code.program().unwrap(), ByHand::new(code));
    let ours = || program.analyse(GenKill(&blocks)).solution().unwrap();

    let (expected, found) = (by_hand.solve(&blocks), ours());
    assert!(
        expected.iter().copied().eq(found
            .entry
            .values()
            .zip(found.exit.values())
            .map(|(&a, &b)| (a, b)))
    );
    race(|| by_hand.solve(&blocks), ours)
}

/// Lists end to end.
struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    fn new(lists: &[Vec<u32>]) -> Self {
        let ends = lists.iter().scan(0, |end, list| {
            *end += list.len() as u32;
            Some(*end)
        });
        Self { starts: [0].into_iter().chain(ends).collect(), items: lists.concat() }
    }

    #[inline]
    fn of(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// Adds what `roots` reach and is not yet seen, in postorder.
    fn postorder(&self, roots: impl Iterator<Item = u32>, is_seen: &mut [bool]) -> Vec<u32> {
        let (mut order, mut stack) = (Vec::new(), Vec::from_iter(roots.map(|root| (root, false))));
        while let Some((key, is_finished)) = stack.pop() {
            if is_finished {
                order.push(key);
            } else if !std::mem::replace(&mut is_seen[key as usize], true) {
                stack.push((key, true));
                stack.extend(self.of(key).iter().map(|&next| (next, false)));
            }
        }
        order
    }
}

/// Summaries callees first, each by sweeps in reverse postorder that go on from the last ones. Then the facts at entries
/// on the call graph alone, and one pass that applies each block's function from its entry.
struct ByHand {
    successors: Lists,
    /// By node, and by function.
    callees: Lists,
    callers: Lists,
    /// By function: its nodes in reverse postorder, and those of them that call.
    bodies: Lists,
    sites: Lists,
    is_return: Vec<bool>,
    /// The place of each node in its body.
    turns: Vec<u32>,
    postorder: Vec<u32>,
    roots: Vec<u32>,
}

impl ByHand {
    fn new(code: &Code) -> Self {
        let function_of =
            |node: Node| code.functions.partition_point(|it| it.nodes.end <= node) as u32;
        let (mut successors, mut callees) =
            (vec![Vec::new(); code.roles.len()], vec![Vec::new(); code.roles.len()]);
        let (mut callers, mut called) =
            (vec![Vec::new(); code.functions.len()], vec![Vec::new(); code.functions.len()]);
        for &(from, to) in &code.edges {
            successors[from as usize].push(to);
        }
        for (node, role) in (0..).zip(&code.roles) {
            let Role::Call { callees: listed, .. } = role else { continue };
            for callee in listed {
                let &Callee::Body(entry) = callee else { unreachable!("all have bodies") };
                callees[node as usize].push(function_of(entry));
                callers[function_of(entry) as usize].push(function_of(node));
                called[function_of(node) as usize].push(function_of(entry));
            }
        }
        callers.iter_mut().for_each(Vec::dedup);

        let (successors, mut is_seen) = (Lists::new(&successors), vec![false; code.roles.len()]);
        let (mut bodies, mut sites, mut turns) =
            (Vec::new(), Vec::new(), vec![0; code.roles.len()]);
        for function in &code.functions {
            let mut body = successors.postorder([function.nodes.start].into_iter(), &mut is_seen);
            body.reverse();
            (0..).zip(&body).for_each(|(turn, &node)| turns[node as usize] = turn);
            sites.push(
                body.iter().copied().filter(|&node| !callees[node as usize].is_empty()).collect(),
            );
            bodies.push(body);
        }
        let roots = Vec::from_iter(code.roots.iter().map(|&root| function_of(root)));
        Self {
            postorder: Lists::new(&called)
                .postorder(roots.iter().copied(), &mut vec![false; called.len()]),
            is_return: code.roles.iter().map(|role| *role == Role::Exit(Exit::Return)).collect(),
            callees: Lists::new(&callees),
            callers: Lists::new(&callers),
            bodies: Lists::new(&bodies),
            sites: Lists::new(&sites),
            successors,
            turns,
            roots,
        }
    }

    fn solve(&self, blocks: &[Transfer]) -> Vec<(u64, u64)> {
        let function_count = self.bodies.starts.len() - 1;
        // From the entry of its function to each end of each node.
        let mut paths: Vec<[Option<Transfer>; 2]> = vec![[None; 2]; blocks.len()];
        let mut summaries = vec![None; function_count];
        sweep(self.postorder.iter(), function_count, |function, is_dirty| {
            let summary = self.summarise(function, blocks, &summaries, &mut paths);
            if std::mem::replace(&mut summaries[function as usize], summary) != summary {
                self.callers
                    .of(function)
                    .iter()
                    .for_each(|&caller| is_dirty[caller as usize] = true);
            }
        });

        let mut entries: Vec<Option<u64>> = vec![None; function_count];
        self.roots.iter().for_each(|&root| entries[root as usize] = Some(0));
        sweep(self.postorder.iter().rev(), function_count, |function, is_dirty| {
            let Some(entry) = entries[function as usize] else { return };
            for &site in self.sites.of(function) {
                let Some(path) = paths[site as usize][0] else { continue };
                let facts = blocks[site as usize].apply(path.apply(entry));
                for &callee in self.callees.of(site) {
                    let joined = Some(entries[callee as usize].unwrap_or(0) | facts);
                    is_dirty[callee as usize] |=
                        std::mem::replace(&mut entries[callee as usize], joined) != joined;
                }
            }
        });

        let mut facts = vec![(0, 0); blocks.len()];
        for (function, entry) in (0..).zip(entries) {
            let Some(entry) = entry else { continue };
            for &node in self.bodies.of(function) {
                let [before, after] =
                    paths[node as usize].map(|path| path.map_or(0, |path| path.apply(entry)));
                facts[node as usize] = (before, after);
            }
        }
        facts
    }

    fn summarise(
        &self,
        function: u32,
        blocks: &[Transfer],
        summaries: &[Option<Transfer>],
        paths: &mut [[Option<Transfer>; 2]],
    ) -> Option<Transfer> {
        let join =
            |sum: Option<Transfer>, term: Transfer| Some(sum.map_or(term, |sum| sum.or(term)));
        let body = self.bodies.of(function);
        paths[body[0] as usize][0].get_or_insert(IDENTITY);
        loop {
            let (mut summary, mut has_settled) = (None, true);
            for &node in body {
                let Some(before) = paths[node as usize][0] else { continue };
                let mut after = before.then(blocks[node as usize]);
                let callees = self.callees.of(node);
                if !callees.is_empty() {
                    let Some(call) =
                        callees.iter().filter_map(|&it| summaries[it as usize]).fold(None, join)
                    else {
                        continue;
                    };
                    after = after.then(call);
                }
                if self.is_return[node as usize] {
                    summary = join(summary, after);
                }
                if paths[node as usize][1].replace(after) == Some(after) {
                    continue;
                }
                for &next in self.successors.of(node) {
                    let joined = join(paths[next as usize][0], after);
                    let has_changed =
                        std::mem::replace(&mut paths[next as usize][0], joined) != joined;
                    has_settled &=
                        !has_changed || self.turns[next as usize] > self.turns[node as usize];
                }
            }
            if has_settled {
                return summary;
            }
        }
    }
}

/// Visits the dirty functions in `order`, again and again. At first all are dirty.
fn sweep<'a>(
    order: impl Iterator<Item = &'a u32> + Clone,
    count: usize,
    mut visit: impl FnMut(u32, &mut [bool]),
) {
    let (mut is_dirty, mut has_visited) = (vec![true; count], true);
    while std::mem::take(&mut has_visited) {
        for &function in order.clone() {
            if std::mem::take(&mut is_dirty[function as usize]) {
                visit(function, &mut is_dirty);
                has_visited = true;
            }
        }
    }
}
