//! The engine in the caller's vertex type. Each call here numbers its input, calls the engine over ids,
//! and names the result.

mod closure;
mod factors;
pub mod iterate;
mod plan;
mod searcher;
mod solve;
mod sparse_map;
mod update;

pub use closure::closure;
pub use factors::{Factors, Step};
pub use plan::{Order, Plan, Planner};
pub use solve::{solve, solve_by, try_solve};
pub use sparse_map::SparseMap;
