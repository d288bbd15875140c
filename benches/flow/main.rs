//! The flow client.

fn main() {}
