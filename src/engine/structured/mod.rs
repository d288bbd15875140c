//! The methods that promise the form of the expression that they evaluate, so that an algebra may break
//! laws on which the others rely.
//!
//! | module | promise |
//! | --- | --- |
//! | `collapse`, `order`, `collapsed`, `update` | each loop is closed once, at its header |
//! | `series_parallel` | each weight is used once |

mod collapse;
mod collapsed;
mod order;
mod series_parallel;
mod update;

pub(crate) use collapse::{Collapse, LoopTags, Step, Tag};
pub(crate) use collapsed::Collapsed;
