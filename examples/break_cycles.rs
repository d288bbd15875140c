//! The feedback client.

fn main() {}
