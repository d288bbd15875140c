use alloc::collections::BTreeMap;

use crate::algebras::Direction;
use crate::dataflow::{Analysis, ControlFlow, Lattice, Solution};
use crate::graph::{Edge, Error, Vertex};

/// The variables that are known to be constant at one point, with their values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constants<X, C>(BTreeMap<X, C>);

impl<X: Ord, C: Clone> Constants<X, C> {
    /// The value of `variable`, if it is known.
    pub fn get(&self, variable: X) -> Option<C> {
        self.0.get(&variable).cloned()
    }

    /// Assigns to `variable`. `None` is a value that is not known.
    pub fn set(&mut self, variable: X, value: Option<C>) {
        match value {
            Some(value) => self.0.insert(variable, value),
            None => self.0.remove(&variable),
        };
    }

    /// The known variables, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&X, &C)> {
        self.0.iter()
    }
}

/// Conditional constant propagation. The fact is `None` at a point that no run reaches.
///
/// `run_block` interprets a block, with `None` for what is unknown. `take_edge` says whether a run
/// may take an edge, and may assign along it, as for block arguments. Knowing less beforehand must
/// never let either conclude more. Each block is visited at most once for each variable, and
/// usually twice.
///
/// # Errors
/// [`Error::NoConvergence`], as for [`ControlFlow::analyse`].
pub fn constant_propagation<V: Vertex, X: Ord + Clone, C: PartialEq + Clone>(
    flow: &ControlFlow<V>,
    run_block: impl Fn(V, &mut Constants<X, C>),
    take_edge: impl Fn(Edge<V>, &mut Constants<X, C>) -> bool,
) -> Result<Solution<V, Option<Constants<X, C>>>, Error<V>> {
    flow.analyse(&Propagation { run_block: &run_block, take_edge: &take_edge })
}

struct Propagation<'a, V, X, C> {
    run_block: &'a dyn Fn(V, &mut Constants<X, C>),
    take_edge: &'a dyn Fn(Edge<V>, &mut Constants<X, C>) -> bool,
}

impl<V: Vertex, X: Ord + Clone, C: PartialEq + Clone> Lattice for Propagation<'_, V, X, C> {
    type Block = V;
    type Fact = Option<Constants<X, C>>;
    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self) -> Self::Fact {
        None
    }

    fn boundary(&self) -> Self::Fact {
        Some(Constants(BTreeMap::new()))
    }

    fn join(&self, fact: &mut Self::Fact, other: &Self::Fact) {
        match (fact.as_mut(), other) {
            (Some(known), Some(other)) => {
                known.0.retain(|variable, value| other.0.get(variable) == Some(value))
            }
            (None, _) => fact.clone_from(other),
            (_, None) => {}
        }
    }
}

impl<V: Vertex, X: Ord + Clone, C: PartialEq + Clone> Analysis for Propagation<'_, V, X, C> {
    fn apply_block(&self, block: V, fact: &mut Self::Fact) {
        fact.iter_mut().for_each(|known| (self.run_block)(block, known));
    }

    fn apply_edge(&self, edge: Edge<V>, fact: &mut Self::Fact) {
        fact.take_if(|known| !(self.take_edge)(edge, known));
    }
}
