//! Markings that force a run to its target.
