//! Recursion in the engine, and whole programs.

mod by_loops;
mod costs;
mod model;
mod queries;
mod real;
mod recursion;
mod stacks;
