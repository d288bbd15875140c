//! The primal network simplex method, with strongly feasible trees and block pricing.

mod list;
mod matrix;
mod sifting;
mod spread;
mod tree;

use alloc::vec;
use alloc::vec::Vec;

use num_traits::{AsPrimitive, PrimInt, Signed, WrappingAdd, WrappingMul, WrappingSub};

use self::list::ArcList;
use self::matrix::ArcMatrix;
use self::tree::{ARTIFICIAL, CycleHalf, SpanningTree, TreeArc};
use super::{Amounts, Balancing, Potentials};
use crate::graph::{ArcId, Ends};
use crate::support::IdVec;

/// An integer that holds every reduced cost. Potentials may wrap, since only differences count.
trait CostWord:
    PrimInt + Signed + WrappingAdd + WrappingSub + WrappingMul + From<i8> + Into<i128> + 'static
{
}

impl<
    W: PrimInt + Signed + WrappingAdd + WrappingSub + WrappingMul + From<i8> + Into<i128> + 'static,
> CostWord for W
{
}

/// `None` if there is no flow, or if `goes_on` says to stop. It is told of the work so far, in steps
/// through the tree.
pub(super) fn solve(
    problem: &Balancing<'_>,
    goes_on: &mut dyn FnMut(u64) -> bool,
) -> Option<(Amounts, Potentials)> {
    let costs = problem.arcs.iter().map(|arc| arc.cost.unsigned_abs());
    let (total, largest) =
        costs.fold((0, 0), |(sum, max), cost| (sum + i128::from(cost), cost.max(max)));
    // More than any path costs, so that no flow stays on an artificial arc if it can leave.
    let penalty = total.min(i128::from(largest) * problem.excess.len() as i128) + 1;
    match 3 * penalty {
        range if range <= i32::MAX.into() => {
            NetworkSimplex::<i32>::new(problem, penalty).run(goes_on)
        }
        range if range <= i64::MAX.into() => {
            NetworkSimplex::<i64>::new(problem, penalty).run(goes_on)
        }
        _ => NetworkSimplex::<i128>::new(problem, penalty).run(goes_on),
    }
}

/// What a pivot needs of an arc.
struct OrientedArc {
    id: ArcId,
    /// The way that it now runs. Outside the tree, a full arc is turned round.
    ends: Ends,
    capacity: i64,
}

/// The arcs, laid out for pricing. Each has a place, by which the tree knows it.
enum Layout<W> {
    List(ArcList<W>),
    Matrix(ArcMatrix<W>),
}

struct NetworkSimplex<'a, W> {
    problem: &'a Balancing<'a>,
    layout: Layout<W>,
    /// By vertex, and last that of the root.
    potentials: Vec<W>,
    tree: SpanningTree,
}

impl<'a, W: CostWord> NetworkSimplex<'a, W>
where
    i128: AsPrimitive<W>,
{
    fn new(problem: &'a Balancing<'a>, penalty: i128) -> Self {
        let Balancing { arcs, excess } = problem;
        let layout = ArcMatrix::if_dense(problem)
            .map_or_else(|| Layout::List(ArcList::new(problem)), Layout::Matrix);
        let ways = match &layout {
            Layout::List(list) => list.ways_to_deficits(excess),
            Layout::Matrix(_) => None,
        };
        let tree = SpanningTree::new(excess, |vertex| {
            let place = ways.as_ref().filter(|_| excess[vertex] == 0)?.last_arc(vertex)?.index();
            let OrientedArc { ends, capacity, .. } = layout.get(problem, place);
            Some((ends.head, TreeArc { place: place as u32, up: capacity as u64, down: 0 }))
        });
        let mut potentials = vec![W::zero(); excess.len() + 1];
        for vertex in tree.preorder() {
            potentials[vertex.index()] = match tree.link(vertex).place {
                ARTIFICIAL => if excess[vertex] < 0 { penalty } else { 0 }.as_(),
                place => {
                    let arc = &arcs[layout.get(problem, place as usize).id];
                    potentials[arc.ends.head.index()] - i128::from(arc.cost).as_()
                }
            };
        }
        Self { problem, layout, potentials, tree }
    }

    fn run(mut self, goes_on: &mut dyn FnMut(u64) -> bool) -> Option<(Amounts, Potentials)> {
        let problem = self.problem;
        while let Some((entering, reduced_cost)) = self.layout.price(problem, &self.potentials) {
            self.pivot(entering, reduced_cost);
            if !goes_on(self.tree.steps + self.layout.steps()) {
                return None;
            }
        }
        let mut amounts = IdVec::filled(0, problem.arcs.len());
        let fill = |id: ArcId| amounts[id] = problem.arcs[id].capacity();
        match &self.layout {
            Layout::List(list) => list.turned().for_each(fill),
            Layout::Matrix(matrix) => matrix.turned().for_each(fill),
        }
        for vertex in problem.excess.ids() {
            let TreeArc { place, up, down } = self.tree.link(vertex);
            if place != ARTIFICIAL {
                let id = self.layout.get(problem, place as usize).id;
                let points_up = problem.arcs[id].ends.tail == vertex;
                amounts[id] = if points_up { down } else { up } as i64;
            } else if up.min(down) > 0 {
                return None;
            }
        }
        let (potentials, rest) = self.potentials.split_at(problem.excess.len());
        Some((amounts, potentials.iter().map(|own| own.wrapping_sub(&rest[0]).into()).collect()))
    }

    /// Sends flow round the cycle that `entering` closes, and exchanges it for an arc that fills.
    fn pivot(&mut self, entering: usize, reduced_cost: W) {
        let arc = self.layout.get(self.problem, entering);
        let (from, to, capacity) = (arc.ends.tail, arc.ends.head, arc.capacity as u64);
        let (sent, block) = self.tree.fill_cycle(from, to, capacity);
        let Some(block) = block else { return self.layout.turn(entering) };
        // The arc that leaves has room only against the cycle.
        let below = self.tree.below(block);
        let leaving = self.tree.link(below).place;
        if leaving != ARTIFICIAL {
            let points_up = self.layout.get(self.problem, leaving as usize).ends.tail == below;
            if points_up != (block.side == CycleHalf::Before) {
                self.layout.turn(leaving as usize);
            }
        }
        let (place, room) = (entering as u32, capacity - sent);
        let (top, parent, link, shift) = match block.side {
            CycleHalf::Before => (from, to, TreeArc { place, up: room, down: sent }, -reduced_cost),
            CycleHalf::After => (to, from, TreeArc { place, up: sent, down: room }, reduced_cost),
        };
        self.tree.rehang(block, top, parent, link);
        let potentials = &mut self.potentials[..];
        self.tree.for_smaller_side(top, |vertex, is_below| {
            let potential = &mut potentials[vertex.index()];
            *potential = potential.wrapping_add(&if is_below { shift } else { -shift });
        });
    }
}

impl<W: CostWord> Layout<W>
where
    i128: AsPrimitive<W>,
{
    /// The place of an arc of negative reduced cost, and that cost. `None` if the flow is cheapest.
    #[inline(always)]
    fn price(&mut self, problem: &Balancing<'_>, potentials: &[W]) -> Option<(usize, W)> {
        match self {
            Self::List(list) => list.price(problem, potentials),
            Self::Matrix(matrix) => matrix.price(potentials),
        }
    }

    #[inline(always)]
    fn get(&self, problem: &Balancing<'_>, place: usize) -> OrientedArc {
        match self {
            Self::List(list) => list.get(place),
            Self::Matrix(matrix) => matrix.get(problem, place),
        }
    }

    #[inline(always)]
    fn turn(&mut self, place: usize) {
        match self {
            Self::List(list) => list.turn(place),
            Self::Matrix(matrix) => matrix.turn(place),
        }
    }

    /// The pricing so far, in steps through the tree.
    #[inline(always)]
    fn steps(&self) -> u64 {
        match self {
            Self::List(list) => list.steps(),
            Self::Matrix(matrix) => matrix.steps(),
        }
    }
}
