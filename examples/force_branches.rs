//! The marking client.

fn main() {}
