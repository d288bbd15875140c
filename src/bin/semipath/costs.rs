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
    match lower_bound >= cost {
        true => format!("cost {}, optimal", cost.into()),
        false => {
            format!("cost {}, and the optimum is at least {}", cost.into(), lower_bound.into())
        }
    }
}
