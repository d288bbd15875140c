//! The door to an integer-programming crate.
