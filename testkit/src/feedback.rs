//! Inputs for the feedback client.
