//! Plan, factor and solve, and the graph algorithms under them.

mod allocations;
mod cases;
mod equations;
mod errors;
mod failed_stars;
mod growth;
mod hooks;
mod improving;
mod inputs;
mod interruptions;
mod local;
mod methods;
mod one_call;
mod oracles;
mod other_solvers;
mod structure;
mod updates;
