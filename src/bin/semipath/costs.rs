//! What it costs to choose an edge or a vertex, and how good a choice is.

use semipath::io::Numbers;
use semipath::search::Cost;

use crate::output::Json;

/// A weight of `inf` is `None`: that item may not be chosen.
pub enum Costs {
    Whole(Vec<Option<i128>>),
    Real(Vec<Option<f64>>),
}

impl From<Numbers> for Costs {
    fn from(weights: Numbers) -> Self {
        /// Floats hold every whole number below this.
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let reals = match weights {
            Numbers::Whole(costs) => {
                return Self::Whole(costs.into_iter().map(|cost| Some(cost.into())).collect());
            }
            Numbers::Real(costs) => costs,
        };
        let costs = reals.into_iter().map(|cost| (cost != f64::INFINITY).then_some(cost));
        // An `inf` among whole numbers must not turn the results into floats.
        match costs.clone().flatten().all(|cost| cost.fract() == 0.0 && cost.abs() < EXACT) {
            true => Self::Whole(costs.map(|cost| cost.map(|cost| cost as i128)).collect()),
            false => Self::Real(costs.collect()),
        }
    }
}

/// "cost 5, optimal", or how far from that it may be.
pub fn appraisal<T: Cost + Into<Json>>(cost: T, lower_bound: T) -> String {
    let is_optimal = lower_bound >= cost;
    let (cost, lower_bound): (Json, Json) = (cost.into(), lower_bound.into());
    if is_optimal {
        format!("cost {cost}, optimal")
    } else if is_nearly_proved(&cost, &lower_bound) {
        format!("cost {cost}, {NEARLY_PROVED}")
    } else {
        format!("cost {cost}, and the optimum is at least {lower_bound}")
    }
}

pub const NEARLY_PROVED: &str = "optimal to nine digits";

/// Costs of many digits are rounded for a search, which leaves a gap too small to print.
pub fn is_nearly_proved(cost: &Json, lower_bound: &Json) -> bool {
    match (cost, lower_bound) {
        (Json::Real(cost), Json::Real(bound)) => bound < cost && cost - bound <= 1e-9 * cost,
        _ => false,
    }
}
