//! The methods that need no plan: searches and iteration.
//!
//! | modules | job |
//! | --- | --- |
//! | `best_first`, `rounds` | Dijkstra's method, by a queue or in rounds |
//! | `label_correcting`, `parent_forest`, `scan_queue` | Bellman and Ford's method |
//! | `values`, `facts` | iteration, on the values of an algebra or on facts that functions change in place |
//! | `worklist`, `wavefront` | the order in which to pass changes on |
//! | `equations`, `labels`, `trails`, `comparison` | what the methods read, write and ask |

mod best_first;
mod comparison;
mod equations;
mod facts;
mod label_correcting;
mod labels;
mod parent_forest;
mod rounds;
mod scan_queue;
mod trails;
mod values;
mod wavefront;
mod worklist;

pub(crate) use best_first::Preferred;
pub(crate) use comparison::{ByEq, ByHook, Comparison};
pub(super) use equations::Equations;
pub(crate) use facts::{FactIteration, Sides, Transfers};
pub(super) use labels::{DenseLabels, Labels, SparseLabels};
pub(super) use rounds::Chains;
pub(super) use scan_queue::ScanOrder;
pub(crate) use trails::Trails;
pub(crate) use wavefront::Wavefront;
pub(crate) use worklist::{Patience, SPARE_SWEEPS, TurnSet, Worklist};
