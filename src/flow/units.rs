//! The costs of walks, in the whole units that flows need.

use alloc::vec::Vec;

use super::Error;
use super::statement::{Statement, ValidTerms};
use crate::algebras::Undefined;
use crate::graph::{self, ArcId, Vertex, VertexId};
use crate::search::{Cost, WholeCosts};
use crate::support::Id;

/// Parts are numbered with the edges first and then the vertices.
pub(super) enum CostUnits<T> {
    /// Integers are their own units.
    Whole,
    Scaled(WholeCosts<T>),
}

impl<T: Cost> CostUnits<T> {
    pub(super) fn convert<V: Vertex>(
        statement: Statement<V, T>,
    ) -> Result<(Self, Statement<V, i64>), Error<V>> {
        let Statement { graph, edges, vertices } = statement;
        let costs = edges.iter().chain(vertices.iter()).map(|terms| terms.cost);
        let invalid = |(part, cause): (usize, Undefined)| match part.checked_sub(edges.len()) {
            None => graph::Error::InvalidWeight { edge: graph.edge(ArcId::new(part)), cause },
            Some(id) => {
                graph::Error::InvalidValue { vertex: graph.vertex(VertexId::new(id)), cause }
            }
        };
        let whole = costs.clone().map(|cost| i64::try_from(cost.to_whole()?).ok());
        let (kind, units) = match whole.collect::<Option<Vec<i64>>>() {
            Some(units) => (Self::Whole, units),
            None => {
                let scaled = WholeCosts::new(costs.map(Some).collect()).map_err(invalid)?;
                let units = scaled.units.iter().flatten().map(|&units| units as i64).collect();
                (Self::Scaled(scaled), units)
            }
        };
        let priced = |(terms, &cost): (ValidTerms<T>, &i64)| {
            let ValidTerms { lower, upper, is_undirected, .. } = terms;
            ValidTerms { lower, upper, cost, is_undirected }
        };
        let vertices = vertices.iter().copied().zip(&units[edges.len()..]).map(priced).collect();
        // In place, since fresh pages are dear.
        let edges = edges.into_iter().zip(&units).map(priced).collect();
        Ok((kind, Statement { graph, edges, vertices }))
    }

    pub(super) fn unit(&self) -> f64 {
        match self {
            Self::Whole => 1.0,
            Self::Scaled(scaled) => scaled.to_float(1),
        }
    }

    /// The cost of the `used` parts, which is `cost` units, and a bound of `bound` units, in the
    /// caller's type. `None` if they overflow.
    pub(super) fn totals(
        &self,
        used: impl Iterator<Item = usize>,
        cost: i128,
        bound: i128,
    ) -> Option<(T, T)> {
        match self {
            Self::Whole => T::from_i128(cost).zip(T::from_i128(bound)),
            Self::Scaled(scaled) => {
                u64::try_from(cost).ok()?;
                scaled.cost_and_bound(used, u64::try_from(bound).ok()?)
            }
        }
    }
}
