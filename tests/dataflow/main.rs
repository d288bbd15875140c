//! The dataflow front.

mod bits;
mod calls;
mod cursors;
mod edits;
mod general;
mod methods;
mod phis;
mod ready;
mod structure;
mod widening;
