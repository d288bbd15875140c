//! The fronts for best paths, counts and reachability.

mod best;
mod roads;
mod sequences;
mod structure;
