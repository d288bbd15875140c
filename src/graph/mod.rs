//! Ways to pass a graph, results by vertex, and the structure that the solvers stand on.
//!
//! Every function that takes a graph takes a [`GraphView`]: a reference to any petgraph container,
//! a petgraph adaptor, an [`EdgeList`], a [`Successors`] function, or a type of your own.
//!
//! The [`engine`](crate::engine) works on a [`Shape`], which [`Indexed`] makes from any of them.

mod components;
mod cycle;
mod depth_first;
mod derived;
mod digraph;
pub(crate) mod dominator_forest;
mod dominator_tree;
mod dominators;
mod edge_ids;
mod edge_map;
mod error;
mod frontiers;
mod id_map;
mod indexed;
mod lengauer_tarjan;
mod links;
mod listing;
mod lists;
mod loop_arcs;
mod loop_forest;
mod loops;
mod min_tree;
mod nesting;
mod numbering;
#[cfg(feature = "petgraph")]
mod petgraph_adapter;
mod phis;
mod post_dominators;
mod reach;
mod series_parallel;
mod shape;
mod topological;
mod vertex_map;
mod view;
mod visit_order;

pub use components::{StrongComponents, strong_components};
pub use derived::Derived;
pub use digraph::{ArcId, VertexId};
pub use dominators::{Dominators, dominators, is_reducible};
pub use edge_ids::{EdgeId, EdgeIds};
pub use edge_map::{EdgeMap, edges_of};
pub use error::Error;
pub use frontiers::Frontiers;
pub use indexed::Indexed;
pub use links::Visit;
pub use lists::{EdgeList, EdgeTuple, Successors, VertexIds, VertexNumber};
pub use loop_forest::{Loop, LoopForest, loop_forest};
pub use phis::PhiPlacer;
pub use post_dominators::{EndlessLoops, PostDominators, post_dominators, post_dominators_with};
pub use shape::Shape;
pub use vertex_map::VertexMap;
pub use view::{Edge, GraphView, Vertex};

pub(crate) use components::Components;
#[cfg(feature = "std")]
pub(crate) use derived::Derivation;
pub(crate) use digraph::{Adjacency, Digraph, Ends};
pub(crate) use dominator_forest::DominatorForest;
pub(crate) use id_map::{IdMap, Layout, Position, check_range, reclaim};
pub(crate) use indexed::first_error;
pub(crate) use links::Links;
pub(crate) use listing::Listing;
pub(crate) use loops::{Item, Loops};
pub(crate) use nesting::Nesting;
pub(crate) use numbering::Numbering;
pub(crate) use reach::mark_reached;
pub(crate) use series_parallel::{Decomposition, Piece, PieceId};
pub(crate) use topological::earliest_first;
pub(crate) use visit_order::VisitOrder;
