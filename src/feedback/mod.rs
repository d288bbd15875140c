//! Feedback arc and vertex sets.
