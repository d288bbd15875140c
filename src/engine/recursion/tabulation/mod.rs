//! Reachability with matched calls, in a graph whose vertices are pairs of a point and a fact: the tabulation of
//! Reps, Horwitz and Sagiv (1995). Only the pairs that are reached are ever made.
//!
//! A *context* is a fact at the start of a procedure. Each fact at a point carries the set of contexts from which
//! it is reached, so the facts at a procedure's end are its summary. Facts go from point to point a list at a time,
//! callees first, and only what is new is passed on.
//!
//! | module | job |
//! | --- | --- |
//! | `supergraph`, `sets` | the points, and the facts at one |
//! | `propagate`, `through_calls` | pass facts on until nothing is new |
//! | `query` | finds the points that a query needs, and reads its answer |
//! | `update` | takes back what a change has made untrue |
//! | `trace` | finds a shortest path to a fact |

mod propagate;
mod query;
mod sets;
mod supergraph;
mod through_calls;
mod trace;
mod update;

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

pub(crate) use self::query::Side;
use self::sets::{Context, Contexts, Item, Row};
use self::supergraph::RowId;
pub(crate) use self::supergraph::{
    CallId, Draft, Link, LinkId, Operation, Point, Procedure, Supergraph,
};
pub(crate) use self::trace::{Event, Untraced};
use crate::support::IdVec;

/// The arcs of the graph of pairs. Each method appends the facts that come out.
pub(crate) trait Flows {
    type Fact: Copy + Ord;

    /// What `operation` makes of `fact`. For a call, that is what does not pass through a body.
    fn flow(&self, operation: Operation, fact: Self::Fact, out: &mut Vec<Self::Fact>);

    /// What `operation` makes from nothing.
    fn sources(&self, operation: Operation, out: &mut Vec<Self::Fact>);

    fn enter(&self, link: LinkId, fact: Self::Fact, out: &mut Vec<Self::Fact>);

    fn leave(&self, link: LinkId, fact: Self::Fact, out: &mut Vec<Self::Fact>);

    /// What comes into a root from outside.
    fn boundary(&self, root: Procedure, out: &mut Vec<Self::Fact>);
}

/// The facts that have been found. Every call must be given the same graph and flows.
///
/// Between calls, a needed point has all the facts of the contexts that needed calls have requested.
#[derive(Clone, Debug)]
pub(crate) struct Tabulation<F> {
    rows: IdVec<RowId, Row<F>>,
    procedures: IdVec<Procedure, ProcedureState<F>>,
    /// The contexts of the callee that have come in by each link.
    requested: IdVec<LinkId, Contexts>,
    /// Whether the summary of one of those has grown since the link last read it.
    is_stale: IdVec<LinkId, bool>,
    /// Facts are passed only to these points. Whatever leads to one within its procedure is one too.
    is_needed: IdVec<Point, bool>,
    is_waiting: IdVec<Point, bool>,
    waiting: BinaryHeap<Reverse<Point>>,
    scratch: Scratch<F>,
}

#[derive(Clone, Debug)]
struct ProcedureState<F> {
    /// The start and the fact of each context but `ZERO`, in that order, with its number.
    contexts: Vec<((Point, F), u32)>,
    /// The links that have requested a context of each word but the first. A procedure with that many may have as many
    /// callers, of which a new result concerns few.
    requesters: BTreeSet<(u32, LinkId)>,
    /// The contexts that come from outside the program.
    boundary: Contexts,
    /// Whether every call of it is needed, and so on up to the roots. It then has all its contexts.
    has_all_calls: bool,
}

impl<F: Copy + Ord> ProcedureState<F> {
    /// `guess` is the place to look first. It is moved on, since facts tend to come in order.
    #[inline(always)]
    fn context(&mut self, start: Point, fact: F, guess: &mut usize) -> Context {
        if self.contexts.get(*guess).is_none_or(|known| known.0 != (start, fact)) {
            let found = self.contexts.binary_search_by_key(&(start, fact), |known| known.0);
            *guess = found.unwrap_or_else(|place| {
                self.contexts.insert(place, ((start, fact), self.contexts.len() as u32 + 1));
                place
            });
        }
        *guess += 1;
        self.contexts[*guess - 1].1 as Context
    }
}

/// Memory that is used again.
#[derive(Clone, Debug)]
struct Scratch<F> {
    lists: Vec<Vec<Item<F>>>,
    facts: Vec<F>,
    /// The lists on their way, and the points that are still to take each.
    pending: Vec<Vec<Item<F>>>,
    visits: Vec<(Point, usize)>,
    /// The callee's contexts that some items enter, and for each those of the caller that they are in.
    entered: Contexts,
    callers: Vec<u64>,
}

impl<F: Copy + Ord> Tabulation<F> {
    pub(crate) fn new(graph: &Supergraph) -> Self {
        let procedure = ProcedureState {
            contexts: Vec::new(),
            requesters: BTreeSet::new(),
            boundary: Contexts::default(),
            has_all_calls: false,
        };
        Self {
            rows: IdVec::filled(Row::default(), graph.row_count),
            procedures: IdVec::filled(procedure, graph.calls.len()),
            requested: (0..graph.links.len()).map(|_| Contexts::default()).collect(),
            is_stale: IdVec::filled(false, graph.links.len()),
            is_needed: IdVec::filled(false, graph.places.len()),
            is_waiting: IdVec::filled(false, graph.places.len()),
            waiting: BinaryHeap::new(),
            scratch: Scratch {
                lists: Vec::new(),
                facts: Vec::new(),
                pending: Vec::new(),
                visits: Vec::new(),
                entered: Contexts::default(),
                callers: Vec::new(),
            },
        }
    }

    pub(crate) fn on<'a, P: Flows<Fact = F>>(
        &'a mut self,
        graph: &'a Supergraph,
        flows: &'a P,
    ) -> Run<'a, P> {
        Run { graph, flows, state: self }
    }
}

/// A tabulation, with what it is of.
pub(crate) struct Run<'a, P: Flows> {
    graph: &'a Supergraph,
    flows: &'a P,
    state: &'a mut Tabulation<P::Fact>,
}
