//! The range of each integer variable.

use alloc::collections::BTreeMap;
use core::ops::{Add, Mul, Neg, Sub};

use crate::algebras::Direction;
use crate::dataflow::{Analysis, ControlFlow, Lattice, Solution, Widening};
use crate::graph::{Edge, Error, Vertex};

/// The least and the greatest value of a 64-bit integer.
///
/// Arithmetic gives [`ANY`](Self::ANY) where it might overflow, so it is right whether the program wraps,
/// saturates or traps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    least: i64,
    most: i64,
}

impl Bounds {
    /// Nothing is known.
    pub const ANY: Self = Self { least: i64::MIN, most: i64::MAX };

    /// `None` if no value lies between the two.
    pub fn new(least: i64, most: i64) -> Option<Self> {
        (least <= most).then_some(Self { least, most })
    }

    /// The least value.
    pub fn least(self) -> i64 {
        self.least
    }

    /// The greatest value.
    pub fn most(self) -> i64 {
        self.most
    }

    /// Whether the value may be this one.
    pub fn contains(self, value: i64) -> bool {
        (self.least..=self.most).contains(&value)
    }

    /// The bounds of a value that has either these or `other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// What is left of these bounds if `self comparison other` holds. `None` if it cannot.
    fn given(self, comparison: Comparison, other: Self) -> Option<Self> {
        let within = |least: i64, most: i64| Self::new(self.least.max(least), self.most.min(most));
        match comparison {
            Comparison::Less => within(i64::MIN, other.most.checked_sub(1)?),
            Comparison::AtMost => within(i64::MIN, other.most),
            Comparison::Equal => within(other.least, other.most),
            Comparison::AtLeast => within(other.least, i64::MAX),
            Comparison::Greater => within(other.least.checked_add(1)?, i64::MAX),
            Comparison::NotEqual => {
                let sides =
                    [Comparison::Less, Comparison::Greater].map(|side| self.given(side, other));
                sides.into_iter().flatten().reduce(Self::or)
            }
        }
    }

    /// For an operation whose extremes lie at the corners.
    fn combine(self, other: Self, operation: fn(i64, i64) -> Option<i64>) -> Self {
        let corners =
            [self.least, self.most].map(|a| [other.least, other.most].map(|b| operation(a, b)));
        let corners =
            corners.into_iter().flatten().map(|value| value.map_or(Self::ANY, Self::from));
        corners.reduce(Self::or).unwrap_or(Self::ANY)
    }
}

impl From<i64> for Bounds {
    fn from(value: i64) -> Self {
        Self { least: value, most: value }
    }
}

impl Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, i64::checked_add)
    }
}

impl Sub for Bounds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, i64::checked_sub)
    }
}

impl Mul for Bounds {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(other, i64::checked_mul)
    }
}

impl Neg for Bounds {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from(0) - self
    }
}

/// The condition of a branch, between signed integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    /// The condition of the other way out of the branch.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::AtLeast => Self::Less,
            Self::Greater => Self::AtMost,
        }
    }

    /// The same condition with its operands swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

/// The bounds of the variables at one point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intervals<X>(BTreeMap<X, Bounds>);

impl<X: Ord + Clone> Intervals<X> {
    /// The bounds of `variable`.
    pub fn get(&self, variable: X) -> Bounds {
        self.0.get(&variable).copied().unwrap_or(Bounds::ANY)
    }

    /// Assigns to `variable`.
    pub fn set(&mut self, variable: X, bounds: impl Into<Bounds>) {
        match bounds.into() {
            Bounds::ANY => self.0.remove(&variable),
            bounds => self.0.insert(variable, bounds),
        };
    }

    /// Learns that `variable comparison other` holds, and tells whether it can.
    pub fn assume(
        &mut self,
        variable: X,
        comparison: Comparison,
        other: impl Into<Bounds>,
    ) -> bool {
        let left = self.get(variable.clone()).given(comparison, other.into());
        left.map(|left| self.set(variable, left)).is_some()
    }

    /// As [`assume`](Self::assume), between two variables. It learns about both.
    pub fn assume_between(&mut self, left: X, comparison: Comparison, right: X) -> bool {
        self.assume(left.clone(), comparison, self.get(right.clone()))
            && self.assume(right, comparison.mirrored(), self.get(left))
    }

    /// The variables of which something is known, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&X, Bounds)> {
        self.0.iter().map(|(variable, &bounds)| (variable, bounds))
    }
}

/// Interval analysis with branch conditions. The fact is `None` at a point that no run reaches.
///
/// `run_block` interprets a block. `take_edge` [assumes](Intervals::assume) the condition of an edge and
/// says whether it can hold, and may assign along it. Wider bounds beforehand must never let either
/// conclude more.
///
/// ```
/// use semipath::dataflow::{self, Comparison, ControlFlow};
/// use semipath::graph::{EdgeList, EdgeMap};
///
/// // 0: i = 0    1: while (i < 10)    2: i += 1    3: return
/// let edges = [(0, 1, None), (1, 2, Some(Comparison::Less)), (2, 1, None), (1, 3, Some(Comparison::AtLeast))];
/// let graph = EdgeList::new(4, &edges);
/// let conditions = EdgeMap::new(graph, |edge| edge.weight);
/// let ranges = dataflow::intervals(
///     &ControlFlow::new(graph, 0)?,
///     |block, known| match block {
///         0 => known.set('i', 0),
///         2 => known.set('i', known.get('i') + 1.into()),
///         _ => {}
///     },
///     |edge, known| conditions[edge].is_none_or(|comparison| known.assume('i', comparison, 10)),
/// )?;
/// assert_eq!(ranges.entry[3].as_ref().map(|known| known.get('i')), Some(10.into()));
/// # Ok::<(), semipath::Error<i32>>(())
/// ```
///
/// # Errors
/// [`Error::NoConvergence`], as for [`ControlFlow::analyse_with_widening`].
pub fn intervals<V: Vertex, X: Ord + Clone>(
    flow: &ControlFlow<V>,
    run_block: impl Fn(V, &mut Intervals<X>),
    take_edge: impl Fn(Edge<V>, &mut Intervals<X>) -> bool,
) -> Result<Solution<V, Option<Intervals<X>>>, Error<V>> {
    flow.analyse_with_widening(&Interpreter { run_block: &run_block, take_edge: &take_edge })
}

struct Interpreter<'a, V, X> {
    run_block: &'a dyn Fn(V, &mut Intervals<X>),
    take_edge: &'a dyn Fn(Edge<V>, &mut Intervals<X>) -> bool,
}

/// Merges the bounds of each variable. No fact at all gives way to the other.
fn merge<X: Ord + Clone>(
    fact: &mut Option<Intervals<X>>,
    other: &Option<Intervals<X>>,
    both: fn(Bounds, Bounds) -> Bounds,
) {
    match (fact.as_mut(), other) {
        (Some(known), Some(other)) => known.0.retain(|variable, bounds| {
            *bounds = both(*bounds, other.get(variable.clone()));
            *bounds != Bounds::ANY
        }),
        (None, _) => fact.clone_from(other),
        (_, None) => {}
    }
}

impl<V: Vertex, X: Ord + Clone> Lattice for Interpreter<'_, V, X> {
    type Block = V;
    type Fact = Option<Intervals<X>>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        None
    }

    fn boundary(&self) -> Self::Fact {
        Some(Intervals(BTreeMap::new()))
    }

    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact) {
        merge(fact, other, Bounds::or);
    }
}

impl<V: Vertex, X: Ord + Clone> Analysis for Interpreter<'_, V, X> {
    fn apply_block(&self, block: V, fact: &mut Self::Fact) {
        fact.iter_mut().for_each(|known| (self.run_block)(block, known));
    }

    fn takes_edge(&self, edge: Edge<V>, fact: &Self::Fact) -> bool {
        fact.clone().is_some_and(|mut known| (self.take_edge)(edge, &mut known))
    }

    fn apply_edge(&self, edge: Edge<V>, fact: &mut Self::Fact) {
        fact.take_if(|known| !(self.take_edge)(edge, known));
    }
}

impl<V: Vertex, X: Ord + Clone> Widening for Interpreter<'_, V, X> {
    /// A bound that moves goes on to the next of a few thresholds. Those short of the limits leave room for
    /// a step, which would otherwise overflow and lose the other bound too.
    fn widen(&self, _: V, fact: &mut Self::Fact, grown: &Self::Fact) {
        const THRESHOLDS: [i64; 5] = [i64::MIN, -(1 << 62), 0, 1 << 62, i64::MAX];
        merge(fact, grown, |old, new| {
            let below = THRESHOLDS
                .into_iter()
                .rfind(|&it| it <= new.least)
                .filter(|_| new.least < old.least);
            let above =
                THRESHOLDS.into_iter().find(|&it| it >= new.most).filter(|_| new.most > old.most);
            Bounds { least: below.unwrap_or(old.least), most: above.unwrap_or(old.most) }
        });
    }
}
