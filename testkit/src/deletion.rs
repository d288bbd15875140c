//! Inputs for the deletion client.
