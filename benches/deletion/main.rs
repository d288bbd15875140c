//! The deletion client.

fn main() {}
