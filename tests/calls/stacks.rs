//! The oracle: a search over explicit call stacks, up to some depth.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use semipath::calls::{Callee, Exit, Role, StepKind};

use crate::model::{NOTHING, Relation, Relations, members};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Before(u32),
    /// At an exit of the function with this entry.
    At(u32, Exit),
    /// Where a run has stopped.
    Nowhere,
}

/// The calls that are open, each with the entry of its callee, and a place in the last.
pub type State = (Vec<(u32, u32)>, Place);

/// In the direction of the analysis.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub to: usize,
    pub relation: Relation,
    pub block: u32,
    /// The callee that it goes into or comes out of.
    pub crossing: Option<StepKind<u32>>,
}

pub struct Unfolded {
    pub ids: BTreeMap<State, usize>,
    pub arcs: Vec<Vec<Arc>>,
    /// The states at which the boundary holds, each with its root.
    pub boundary: Vec<(usize, u32)>,
    /// The fewest steps to each fact in each state.
    pub distances: Vec<[Option<usize>; 4]>,
}

impl Unfolded {
    pub fn new<const FORWARD: bool>(analysis: &Relations<FORWARD>, depth: usize) -> Self {
        let model = &analysis.model;
        // The arcs in program order. One that crosses has the callee, and whether it goes in.
        let mut arcs: Vec<(State, State, Relation, u32, Option<(u32, bool)>)> = Vec::new();
        let mut waiting =
            Vec::from_iter(model.roots.iter().map(|&root| (Vec::new(), Place::Before(root))));
        let mut seen = BTreeSet::from_iter(waiting.clone());
        while let Some(state) = waiting.pop() {
            let (stack, first_arc) = (state.0.clone(), arcs.len());
            let at = |place| (stack.clone(), place);
            match state.1 {
                Place::Before(block) => {
                    let flows = analysis.blocks[block as usize];
                    let made = Relation::making(flows.sources);
                    arcs.push((state.clone(), at(Place::Nowhere), made, block, None));
                    let Role::Call { callees, .. } = &model.roles[block as usize] else {
                        for next in onward(analysis, block, None) {
                            arcs.push((
                                state.clone(),
                                at(next),
                                flows.normal.or(made),
                                block,
                                None,
                            ));
                        }
                        waiting.extend(
                            arcs[first_arc..]
                                .iter()
                                .map(|arc| arc.1.clone())
                                .filter(|it| seen.insert(it.clone())),
                        );
                        continue;
                    };
                    for &callee in callees {
                        match callee {
                            Callee::Body(entry) if stack.len() < depth => {
                                let inner = (
                                    [&stack[..], &[(block, entry)]].concat(),
                                    Place::Before(entry),
                                );
                                arcs.push((
                                    state.clone(),
                                    inner,
                                    flows.call,
                                    block,
                                    Some((entry, true)),
                                ));
                            }
                            Callee::External(exit) if exit != Exit::Abort => {
                                for next in onward(analysis, block, Some(exit)) {
                                    arcs.push((
                                        state.clone(),
                                        at(next),
                                        flows.external[exit as usize].or(made),
                                        block,
                                        None,
                                    ));
                                }
                            }
                            _ => {}
                        }
                    }
                }
                Place::At(_, exit) if exit != Exit::Abort && !stack.is_empty() => {
                    let (&(site, entry), outer) = stack.split_last().unwrap();
                    let flows = analysis.blocks[site as usize];
                    let past = flows.past[exit as usize].or(Relation::making(flows.sources));
                    for next in onward(analysis, site, Some(exit)) {
                        let after = (outer.to_vec(), next);
                        arcs.push((
                            state.clone(),
                            after.clone(),
                            flows.ret[exit as usize],
                            site,
                            Some((entry, false)),
                        ));
                        arcs.push(((outer.to_vec(), Place::Before(site)), after, past, site, None));
                    }
                }
                Place::At(..) | Place::Nowhere => {}
            }
            waiting.extend(
                arcs[first_arc..]
                    .iter()
                    .map(|arc| arc.1.clone())
                    .filter(|it| seen.insert(it.clone())),
            );
        }

        let ids: BTreeMap<State, usize> = seen.into_iter().zip(0..).collect();
        let mut directed = vec![Vec::new(); ids.len()];
        for (tail, head, relation, block, crossing) in arcs {
            let (from, to) =
                if FORWARD { (ids[&tail], ids[&head]) } else { (ids[&head], ids[&tail]) };
            let kind = |(entry, goes_in)| {
                if goes_in == FORWARD { StepKind::Enter(entry) } else { StepKind::Leave(entry) }
            };
            directed[from].push(Arc { to, relation, block, crossing: crossing.map(kind) });
        }
        let mut boundary = Vec::new();
        for &root in &model.roots {
            let exits = [Exit::Return, Exit::Throw].map(|exit| Place::At(root, exit));
            let places = if FORWARD { &[Place::Before(root)][..] } else { &exits };
            boundary.extend(
                places.iter().filter_map(|&place| Some((*ids.get(&(Vec::new(), place))?, root))),
            );
        }
        let mut unfolded =
            Self { distances: vec![[None; 4]; ids.len()], ids, arcs: directed, boundary };
        unfolded.search(analysis.boundary);
        unfolded
    }

    fn search(&mut self, boundary: u8) {
        let made = self.arcs.iter().flatten().map(|arc| (arc.to, arc.relation.0[NOTHING]));
        let starts = made.chain(self.boundary.iter().map(|&(state, _)| (state, boundary)));
        let mut queue = VecDeque::from_iter(starts.map(|(state, facts)| (state, facts, 1)));
        while let Some((state, facts, distance)) = queue.pop_front() {
            for fact in members(facts) {
                if self.distances[state][fact].is_none() {
                    self.distances[state][fact] = Some(distance);
                    queue.extend(
                        self.arcs[state]
                            .iter()
                            .map(|arc| (arc.to, arc.relation.0[fact], distance + 1)),
                    );
                }
            }
        }
    }

    /// The states before `block`, each with its stack.
    pub fn states(&self, block: u32) -> impl Iterator<Item = (Vec<u32>, usize)> {
        let before = self.ids.iter().filter(move |(state, _)| state.1 == Place::Before(block));
        before.map(|(state, &id)| (state.0.iter().map(|call| call.0).collect(), id))
    }

    pub fn facts(&self, state: usize) -> u8 {
        (0..4).filter(|&fact| self.distances[state][fact].is_some()).map(|fact| 1 << fact).sum()
    }

    /// `None` if `block` is not reached.
    pub fn entry(&self, block: u32) -> Option<u8> {
        self.states(block).map(|(_, state)| self.facts(state)).reduce(|a, b| a | b)
    }
}

/// Where `block` leads, after its `call` has ended so.
fn onward<const FORWARD: bool>(
    analysis: &Relations<FORWARD>,
    block: u32,
    call: Option<Exit>,
) -> Vec<Place> {
    let heads = analysis.model.edges.iter().filter(|edge| edge.0 == block).map(|edge| edge.1);
    let leaving = |exit| Place::At(crate::model::function_of(block).start, exit);
    let mut places: Vec<Place> = match (&analysis.model.roles[block as usize], call) {
        (Role::Call { handler, .. }, Some(Exit::Throw)) => {
            vec![handler.map_or(leaving(Exit::Throw), Place::Before)]
        }
        (Role::Call { handler, .. }, _) => {
            heads.filter(|&head| Some(head) != *handler).map(Place::Before).collect()
        }
        (&Role::Exit(exit), _) => heads.map(Place::Before).chain([leaving(exit)]).collect(),
        (Role::Plain, _) => heads.map(Place::Before).collect(),
    };
    if places.is_empty() {
        places.push(leaving(Exit::Abort));
    }
    places
}
