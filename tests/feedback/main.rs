//! The feedback client.

mod corpus;
mod definition;
mod input;
mod large;
mod paper;
mod search;
mod small;
