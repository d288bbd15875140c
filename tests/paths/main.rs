//! The fronts for best paths, counts and reachability.

mod alternatives;
mod best;
mod roads;
mod sequences;
mod structure;
mod ties;
