//! The dataflow front.

mod bits;
