//! Network flows and matching, which clients share: the parts of their work that are no path problem.

// Each client uses a part of this, and may be the only one that is compiled.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod matching;
mod max_flow;
pub(crate) mod min_cost;
mod t_join;

pub(crate) use max_flow::Dinic;
pub(crate) use t_join::t_join;
