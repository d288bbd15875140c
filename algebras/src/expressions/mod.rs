//! Symbolic algebras, whose values are nodes of a shared DAG.

mod arena;
mod path_expressions;
mod regexes;
mod text;

pub use path_expressions::{Expression, PathExpressions};
pub use regexes::{Regex, Regexes};
pub use text::TextTooLong;
