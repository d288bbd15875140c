//! The flow client.
