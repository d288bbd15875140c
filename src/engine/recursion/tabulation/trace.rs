//! A shortest path to a fact from where it was made, in which returns match calls.
//!
//! It is Knuth's form of Dijkstra's method (1977), going back from the fact. To go back through a call it needs the
//! shortest ways to a fact at the callee's end. Each such *goal* is searched once, when it is first needed, on the
//! same queue. Flow functions cannot be inverted, so each is tried on the facts that are known to reach it.

use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::query::Side;
use super::{Flows, LinkId, Operation, Point, Procedure, Run};

/// What happens to a fact on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    /// It comes into this root from outside.
    Boundary(Procedure),
    Made(Operation),
    Flows(Operation),
    Enters(LinkId),
    Leaves(LinkId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Untraced {
    DoesNotHold,
    TooLong,
}

/// The goal of the query. Unlike the others, it may go back out of its procedure into any call.
const QUERY: usize = 0;

/// A path from `origin` to its goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State<F> {
    goal: usize,
    /// A fact that arrives at a point. `None` for a path that starts where its fact is made.
    origin: Option<(Point, F)>,
}

/// How a path begins: with some events, each with the fact after it, and with paths that are known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part<F> {
    Event(Event, F),
    /// The place of a finished path.
    Path(usize),
}

/// A path through a call has four parts at most: in, through, out, and the rest.
type Parts<F> = [Option<Part<F>>; 4];

/// With its number of events first, so that the queue is in that order.
type Path<F> = (u64, State<F>, Parts<F>);

/// A path that goes on after a call, and so waits for the paths to a fact at the callee's end.
#[derive(Clone, Copy)]
struct Waiter<F> {
    link: LinkId,
    /// The fact that comes out of the call.
    fact: F,
    rest: usize,
}

struct Goal<F> {
    waiters: Vec<Waiter<F>>,
    /// The finished paths to it that start at a start of the procedure, or where their fact is made.
    whole_paths: Vec<usize>,
}

struct Search<'r, 'a, P: Flows> {
    run: &'r mut Run<'a, P>,
    goals: Vec<Goal<P::Fact>>,
    goal_of: BTreeMap<(Point, P::Fact), usize>,
    queue: BinaryHeap<Reverse<Path<P::Fact>>>,
    finished: Vec<Path<P::Fact>>,
    is_finished: BTreeSet<State<P::Fact>>,
    facts: BTreeMap<Point, Vec<P::Fact>>,
}

impl<P: Flows> Run<'_, P> {
    /// The fewest events, and at most `limit`, that bring `fact` to one `side` of `point`.
    pub(crate) fn trace(
        &mut self,
        point: Point,
        side: Side,
        fact: P::Fact,
        limit: usize,
    ) -> Result<Vec<(Event, P::Fact)>, Untraced> {
        self.facts(point, side).binary_search(&fact).map_err(|_| Untraced::DoesNotHold)?;
        let mut search = Search {
            run: self,
            goals: alloc::vec![Goal { waiters: Vec::new(), whole_paths: Vec::new() }],
            goal_of: BTreeMap::new(),
            queue: BinaryHeap::new(),
            finished: Vec::new(),
            is_finished: Default::default(),
            facts: BTreeMap::new(),
        };
        match side {
            Side::Input => search.offer(QUERY, Some((point, fact)), []),
            Side::Output => search.go_back_through(point, fact, QUERY, None),
        }
        let whole = search.finish().ok_or(Untraced::DoesNotHold)?;
        if search.finished[whole].0 > limit as u64 {
            return Err(Untraced::TooLong);
        }

        let mut events = Vec::new();
        let mut parts = alloc::vec![Part::Path(whole)];
        while let Some(part) = parts.pop() {
            match part {
                Part::Event(event, fact) => events.push((event, fact)),
                Part::Path(path) => parts.extend(search.finished[path].2.iter().rev().flatten()),
            }
        }
        Ok(events)
    }
}

impl<P: Flows> Search<'_, '_, P> {
    /// The place of the query's whole path.
    fn finish(&mut self) -> Option<usize> {
        let graph = self.run.graph;
        while let Some(Reverse(next @ (_, state, _))) = self.queue.pop() {
            if !self.is_finished.insert(state) {
                continue;
            }
            let path = self.finished.len();
            self.finished.push(next);
            match state.origin {
                None if state.goal == QUERY => return Some(path),
                None => self.complete(state.goal, path),
                Some((point, fact)) => {
                    for &before in &graph.predecessors[point] {
                        self.go_back_through(before, fact, state.goal, Some(path));
                    }
                    let contexts = &self.run.state.procedures[graph.owners[point]].contexts;
                    if contexts.binary_search_by_key(&(point, fact), |known| known.0).is_ok() {
                        match state.goal {
                            QUERY => self.go_back_to_callers(point, fact, path),
                            goal => self.complete(goal, path),
                        }
                    }
                }
            }
        }
        None
    }

    /// Extends `rest`, which starts with `fact` coming out of `point`.
    fn go_back_through(&mut self, point: Point, fact: P::Fact, goal: usize, rest: Option<usize>) {
        let graph = self.run.graph;
        let flows = self.run.flows;
        let operation = graph.places[point].operation;
        let after = rest.map(Part::Path);
        if gives(fact, |out| flows.sources(operation, out)) {
            self.offer(goal, None, [Some(Part::Event(Event::Made(operation), fact)), after]);
        }
        let event =
            (operation != Operation::Pass).then_some(Part::Event(Event::Flows(operation), fact));
        for earlier in self.causes(point, fact, |earlier, out| flows.flow(operation, earlier, out))
        {
            self.offer(goal, Some((point, earlier)), [event, after]);
        }
        for link in graph.links_at(point) {
            let (Some(end), Some(rest)) = (graph.links[link].end, rest) else { continue };
            for inner in self.causes(end, fact, |inner, out| flows.leave(link, inner, out)) {
                let inner_goal = self.goal(end, inner);
                let waiter = Waiter { link, fact, rest };
                self.goals[inner_goal].waiters.push(waiter);
                for through in self.goals[inner_goal].whole_paths.clone() {
                    self.join(through, waiter);
                }
            }
        }
    }

    fn go_back_to_callers(&mut self, start: Point, fact: P::Fact, rest: usize) {
        let graph = self.run.graph;
        let flows = self.run.flows;
        let procedure = graph.owners[start];
        let after = Some(Part::Path(rest));
        if graph.roots[procedure].contains(&start)
            && gives(fact, |out| flows.boundary(procedure, out))
        {
            self.offer(QUERY, None, [Some(Part::Event(Event::Boundary(procedure), fact)), after]);
        }
        for &link in
            graph.incoming[procedure].iter().filter(|&&it| graph.links[it].start == Some(start))
        {
            let site = graph.site(link);
            for outer in self.causes(site, fact, |outer, out| flows.enter(link, outer, out)) {
                self.offer(
                    QUERY,
                    Some((site, outer)),
                    [Some(Part::Event(Event::Enters(link), fact)), after],
                );
            }
        }
    }

    fn goal(&mut self, end: Point, fact: P::Fact) -> usize {
        let count = self.goals.len();
        let goal = *self.goal_of.entry((end, fact)).or_insert(count);
        if goal == count {
            self.goals.push(Goal { waiters: Vec::new(), whole_paths: Vec::new() });
            self.offer(goal, Some((end, fact)), []);
        }
        goal
    }

    fn complete(&mut self, goal: usize, path: usize) {
        self.goals[goal].whole_paths.push(path);
        for waiter in self.goals[goal].waiters.clone() {
            self.join(path, waiter);
        }
    }

    /// Puts a whole path `through` a callee before the path that waits for it.
    fn join(&mut self, through: usize, Waiter { link, fact, rest }: Waiter<P::Fact>) {
        let graph = self.run.graph;
        let flows = self.run.flows;
        let goal = self.finished[rest].1.goal;
        let [inside, leaving, after] =
            [Part::Path(through), Part::Event(Event::Leaves(link), fact), Part::Path(rest)]
                .map(Some);
        match self.finished[through].1.origin {
            None => self.offer(goal, None, [inside, leaving, after]),
            Some((start, inner)) if graph.links[link].start == Some(start) => {
                let site = graph.site(link);
                let entering = Some(Part::Event(Event::Enters(link), inner));
                for outer in self.causes(site, inner, |outer, out| flows.enter(link, outer, out)) {
                    self.offer(goal, Some((site, outer)), [entering, inside, leaving, after]);
                }
            }
            Some(_) => {}
        }
    }

    /// The facts at `point` from which `flow` gives `fact`.
    fn causes(
        &mut self,
        point: Point,
        fact: P::Fact,
        flow: impl Fn(P::Fact, &mut Vec<P::Fact>),
    ) -> Vec<P::Fact> {
        let known = self.facts.entry(point).or_insert_with(|| {
            let items = self.run.input(point);
            items.iter().map(|item| item.fact).collect()
        });
        let mut out = Vec::new();
        let mut is_cause = |earlier| {
            out.clear();
            flow(earlier, &mut out);
            out.contains(&fact)
        };
        known.iter().copied().filter(|&earlier| is_cause(earlier)).collect()
    }

    fn offer<const N: usize>(
        &mut self,
        goal: usize,
        origin: Option<(Point, P::Fact)>,
        given: [Option<Part<P::Fact>>; N],
    ) {
        let state = State { goal, origin };
        if self.is_finished.contains(&state) {
            return;
        }
        let mut parts = [None; 4];
        parts[..N].copy_from_slice(&given);
        let length_of = |part: &Part<P::Fact>| match *part {
            Part::Event(..) => 1,
            Part::Path(path) => self.finished[path].0,
        };
        let length = parts.iter().flatten().map(length_of).fold(0, u64::saturating_add);
        self.queue.push(Reverse((length, state, parts)));
    }
}

fn gives<F: PartialEq>(fact: F, make: impl FnOnce(&mut Vec<F>)) -> bool {
    let mut made = Vec::new();
    make(&mut made);
    made.contains(&fact)
}
