//! Symbolic algebras, whose values are nodes of a shared DAG.

mod arena;
mod path_expressions;
mod regex_store;
mod regexes;
mod text;

pub use path_expressions::{Expression, PathExpressions, PathNode};
pub use regex_store::Regex;
pub use regexes::Regexes;
pub use text::TextTooLong;
