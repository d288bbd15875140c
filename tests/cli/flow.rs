//! The commands of the flow client.
