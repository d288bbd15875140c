#![doc = include_str!("../../docs/flow.md")]

mod balancing;
mod check;
mod error;
mod flows;
mod hard;
mod max_flow;
mod model;
mod network;
mod options;
mod prices;
mod problem;
mod splice;
mod terms;
mod walks;

pub use check::{Fault, check_cover, check_flow, check_optimal, check_tour};
pub use error::{Cut, Error, Uncovered};
pub use flows::{Flow, Potential, min_cost_flow, min_flow};
pub use options::{Method, Objective, Solver};
pub use terms::{Targets, Terminals, Terms};
pub use walks::{Suite, Tour, cover, tour};

pub(crate) use max_flow::MaxFlow;
