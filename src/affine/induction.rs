//! Induction variables and trip counts, read from the summaries of loops.

use alloc::vec::Vec;

use super::linear::{LAST_VARIABLE, variable_at};
use super::substitution::{Expression, Substitution, Substitutions, has_symbol, reads};
use super::{Condition, Linear, Transformer};
use crate::algebras::{Semiring, Undefined};
use crate::dataflow::{Comparison, ControlFlow, liveness_with_edges};
use crate::engine::structured::{Collapse, Collapsed, LoopTags};
use crate::graph::{
    ArcId, Edge, Error, GraphView, Indexed, Shape, Vertex, VertexId, dominators, loop_forest,
};
use crate::loops::Bound;
use crate::support::{Id, IdVec};

/// What is known of one loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Induction<V> {
    /// The block at which it is entered.
    pub header: V,
    /// Each variable to which every round adds the same, in order, with that step. The step is in terms of
    /// the variables as they are when the loop is entered.
    pub steps: Vec<(u32, Linear)>,
    /// `None` if no comparison bounds it.
    pub trip_count: Option<TripCount>,
}

/// How often a loop jumps back to its header each time it is entered, which LLVM calls its backedge-taken
/// count. The header runs once more than this.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TripCount {
    /// So often, provided that the loops inside it end.
    Exactly(u64),
    /// It may be left sooner.
    AtMost(u64),
    /// At most the low `bits` of `most`, as an unsigned number.
    Symbolic {
        /// In terms of the variables as they are when the loop is entered.
        most: Linear,
        /// The width of the comparison.
        bits: u32,
    },
}

impl<V> Induction<V> {
    /// The trip count as [`Costs`](crate::loops::Costs) takes it, if it is a number.
    pub fn bound(&self) -> Bound {
        match self.trip_count {
            Some(TripCount::Exactly(rounds)) => Bound::exactly(rounds),
            Some(TripCount::AtMost(rounds)) => Bound::at_most(rounds),
            Some(TripCount::Symbolic { .. }) | None => Bound::NONE,
        }
    }
}

/// Finds the induction variables and the trip count of each loop that `entry` reaches, inner loops first.
///
/// `block` and `edge` say what is assigned. `condition` gives a comparison that holds exactly when an edge is
/// taken, in terms of the variables at the end of its block. It bounds a loop if the edge leaves the loop from
/// a block that every round passes, outside the inner loops. Counters wrap round as on the machine.
///
/// What it reports holds on every path. It forgets a variable that differs between two branches, or that an
/// inner loop assigns. It takes O(m log n) operations, each linear in the variables that are live.
///
/// ```
/// use semipath::affine::{self, Condition, Linear, Transformer, TripCount};
/// use semipath::dataflow::Comparison;
/// use semipath::graph::EdgeList;
///
/// // 0: i = 0     1: while (i < 10) { 2: i += 3 }     3: return
/// let i = Linear::variable(0);
/// let loops = affine::induction(
///     EdgeList::new(4, &[(0, 1), (1, 2), (2, 1), (1, 3)]),
///     0,
///     |block| match block {
///         0 => Transformer::assign([(0, Some(0.into()))]),
///         2 => Transformer::assign([(0, Some(&i + 3))]),
///         _ => Transformer::identity(),
///     },
///     |_| None,
///     |edge| (edge.to == 3).then(|| Condition::signed(i.clone(), Comparison::AtLeast, 10.into(), 32)),
/// )?;
/// assert_eq!(loops[0].steps, [(0, 3.into())]);
/// assert_eq!(loops[0].trip_count, Some(TripCount::Exactly(4)));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// [`Error::IrreducibleLoop`], [`Error::UnknownVertex`]; [`Error::InvalidWeight`] for a condition whose width
/// is not from 1 to 64.
pub fn induction<V: Vertex>(
    graph: impl GraphView<Vertex = V>,
    entry: V,
    mut block: impl FnMut(V) -> Transformer,
    mut edge: impl FnMut(Edge<V>) -> Option<Transformer>,
    mut condition: impl FnMut(Edge<V>) -> Option<Condition>,
) -> Result<Vec<Induction<V>>, Error<V>> {
    let graph = Indexed::new(graph)?;
    let shape = graph.shape();
    let name = |error| graph.name(error);
    let plan = Collapse::new(shape, graph.id(entry)?).map_err(name)?;
    if plan.loops.is_empty() {
        return Ok(Vec::new());
    }

    let mut last_symbol = LAST_VARIABLE;
    let mut coarsen = |transformer| Substitution::new(&transformer, &mut last_symbol);
    let blocks: IdVec<VertexId, _> =
        shape.vertex_ids().map(|id| coarsen(block(graph.vertex(id)))).collect();
    let edges: IdVec<ArcId, _> =
        shape.arcs.ids().map(|arc| edge(graph.edge(arc)).map(&mut coarsen)).collect();
    let conditions: IdVec<ArcId, _> =
        shape.arcs.ids().map(|arc| condition(graph.edge(arc))).collect();

    let on_edge = |edge: Edge<VertexId>| {
        let arc = ArcId::new(edge.index);
        let compared =
            conditions[arc].iter().flat_map(|it| reads(&it.left.0).chain(reads(&it.right.0)));
        compared.chain(edges[arc].iter().flatten().flat_map(Substitution::accesses))
    };
    let flow = ControlFlow::new(shape, plan.root).map_err(name)?;
    let live = liveness_with_edges(
        &flow,
        |id| blocks[id].iter().flat_map(Substitution::accesses),
        on_edge,
    );
    let algebra = Substitutions { live: live.map_err(name)? };

    let mut weights = Vec::with_capacity(plan.tag_count);
    for (arc, ends) in shape.arcs.enumerated() {
        let mut along = edges[arc].clone().unwrap_or_else(|| algebra.one());
        if let Some(along) = &mut along {
            along.end = Some(ends.head);
        }
        weights.push(algebra.mul(&blocks[ends.tail], &along));
    }
    let close = |_, round: &Option<Substitution>| {
        Ok(Some(round.as_ref().map(Substitution::repeated).unwrap_or_default()))
    };
    let tags = Collapsed::new(&plan, &algebra, close, weights).map_err(name)?;

    let summaries = Summaries { plan: &plan, tags, blocks };
    let trip_counts = summaries.trip_counts(shape, &conditions).map_err(name)?;
    let loops = plan.loops.iter().zip(trip_counts);
    let induction = |(tags, trip_count): (&LoopTags, _)| Induction {
        header: graph.vertex(tags.header),
        steps: summaries.steps(tags),
        trip_count,
    };
    Ok(loops.map(induction).collect())
}

struct Summaries<'a> {
    plan: &'a Collapse,
    tags: Collapsed<Option<Substitution>>,
    blocks: IdVec<VertexId, Option<Substitution>>,
}

/// A value that is `start + round * step` in each round of a loop.
struct Recurrence {
    /// In terms of the variables when the loop is entered.
    start: Expression,
    step: i64,
}

impl Summaries<'_> {
    fn steps(&self, tags: &LoopTags) -> Vec<(u32, Linear)> {
        let Some(round) = &self.tags[tags.round] else { return Vec::new() };
        let with_step = |variable| {
            let step = round.step(&Expression::unit(variable))?;
            Some((variable_at(variable), Linear(step)))
        };
        round.changed().filter_map(with_step).collect()
    }

    /// By the loop's place in the plan.
    fn trip_counts(
        &self,
        shape: &Shape,
        conditions: &IdVec<ArcId, Option<Condition>>,
    ) -> Result<Vec<Option<TripCount>>, Error<VertexId>> {
        let forest = loop_forest(shape, self.plan.root)?;
        let dominators = dominators(shape, self.plan.root)?;
        // For each loop, the last block that every round passes.
        let mut bottlenecks = Vec::with_capacity(self.plan.loops.len());
        for tags in &self.plan.loops {
            let mut latches = forest.latches(tags.header)?;
            let mut common = latches.next().unwrap_or(tags.header);
            for latch in latches {
                common = dominators.nearest_common(common, latch)?.unwrap_or(tags.header);
            }
            bottlenecks.push(common);
        }

        let mut counts: Vec<Option<TripCount>> = alloc::vec![None; self.plan.loops.len()];
        for (arc, ends) in shape.arcs.enumerated() {
            let Some(header) = forest.innermost(ends.tail)? else { continue };
            let place = self.plan.loop_of(header).expect("the two find the same loops");
            if forest.contains(header, ends.head)?
                || !dominators.dominates(ends.tail, bottlenecks[place])?
            {
                continue;
            }
            let Some(condition) = &conditions[arc] else { continue };
            if !(1..=u64::BITS).contains(&condition.bits) {
                let cause = Undefined::new("a condition compares from 1 to 64 bits");
                return Err(Error::InvalidWeight { edge: shape.edge(arc), cause });
            }
            if let Some(count) = self.trip_count(&self.plan.loops[place], ends.tail, condition) {
                counts[place] = Some(tighter(counts[place].take(), count));
            }
        }
        for (tags, count) in self.plan.loops.iter().zip(&mut counts) {
            if let Some(TripCount::Exactly(rounds)) = *count
                && forest.exits(tags.header)?.len() > 1
            {
                *count = Some(TripCount::AtMost(rounds));
            }
        }
        Ok(counts)
    }

    /// If the only way out of the loop were that from `block` under `exit`.
    fn trip_count(&self, tags: &LoopTags, block: VertexId, exit: &Condition) -> Option<TripCount> {
        let left = self.recurrence(tags, block, &exit.left);
        let right = self.recurrence(tags, block, &exit.right);
        if let Some((left, right)) = left.zip(right) {
            let (counter, comparison, limit) = match right.step {
                0 => (left, exit.comparison, right),
                _ => (right, exit.comparison.mirrored(), left),
            };
            if exit.low_bits(limit.step) == 0
                && let Some(start) = self.on_entry(tags, &counter.start)
                && let Some(limit) = self.on_entry(tags, &limit.start)
                && let Some(rounds) = exit.first_round(start, counter.step, comparison, limit)
            {
                return Some(TripCount::Exactly(rounds));
            }
        }

        // Otherwise the loop is left at the latest when the two sides meet, if being equal leaves it.
        if matches!(exit.comparison, Comparison::Less | Comparison::NotEqual | Comparison::Greater)
        {
            return None;
        }
        let gap = self.recurrence(tags, block, &(&exit.left - &exit.right))?;
        if let Some(start) = self.on_entry(tags, &gap.start) {
            let rounds = exit.first_zero(start, gap.step)?;
            let is_exact = exit.comparison == Comparison::Equal;
            return Some(if is_exact {
                TripCount::Exactly(rounds)
            } else {
                TripCount::AtMost(rounds)
            });
        }
        let sign =
            [1, -1].into_iter().find(|&sign| exit.low_bits(gap.step) == exit.low_bits(sign))?;
        Some(TripCount::Symbolic { most: Linear(gap.start) * -sign, bits: exit.bits })
    }

    /// How `value`, at the end of `block`, goes from round to round.
    fn recurrence(&self, tags: &LoopTags, block: VertexId, value: &Linear) -> Option<Recurrence> {
        let mut start = self.blocks[block].as_ref()?.before(&value.0)?;
        if block != tags.header {
            start = self.tags[self.plan.entering(block)].as_ref()?.before(&start)?;
        }
        // Such a symbol is made anew in each round.
        if has_symbol(&start) {
            return None;
        }
        let step = self.tags[tags.round].as_ref()?.step(&start)?;
        Some(Recurrence { start, step: self.on_entry(tags, &step)? })
    }

    /// The value of `expression` whenever the loop is entered, if that is a constant.
    ///
    /// It is taken back one loop at a time, so that `end - p` cancels before an outer loop forgets `p`.
    fn on_entry<'a>(&'a self, mut tags: &'a LoopTags, expression: &Expression) -> Option<i64> {
        let mut value = Linear(expression.clone());
        loop {
            value.0 = self.tags[tags.entry].as_ref()?.before(&value.0)?;
            if has_symbol(&value.0) {
                return None;
            }
            if let Some(constant) = value.as_constant() {
                return Some(constant);
            }
            tags = &self.plan.loops[self.plan.loop_of(tags.parent?)?];
            value.0 = self.tags[tags.all_rounds].as_ref()?.before(&value.0)?;
        }
    }
}

/// A number is better than an expression, and the less the better.
fn tighter(known: Option<TripCount>, found: TripCount) -> TripCount {
    let most = |count: &TripCount| match *count {
        TripCount::Exactly(rounds) | TripCount::AtMost(rounds) => u128::from(rounds),
        TripCount::Symbolic { .. } => u128::MAX,
    };
    known.filter(|known| most(known) <= most(&found)).unwrap_or(found)
}
