//! Inputs for the flow client.
