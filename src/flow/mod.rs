//! Minimum flows, covering paths and postman tours.

mod max_flow;

pub(crate) use max_flow::MaxFlow;
