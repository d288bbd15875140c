//! Loop summaries, and the analyses that stand on them.

mod affine;
mod cost;
mod functions;
mod induction;
mod promise;
