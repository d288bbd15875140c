//! Deleting and splitting vertices to bound the longest path.

mod brute_force;
mod circuits;
mod inputs;
mod large;
mod oracle;
mod searching;
