//! The dataflow front.

mod bits;
mod general;
mod ready;
