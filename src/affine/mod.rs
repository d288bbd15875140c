//! Integer variables under assignments such as `x = 3*y - z + 1`, modulo 2⁶⁴ as machines compute.
//!
//! Say what each block does with a [`Transformer`], in which any other assignment gives an unknown value. Then:
//!
//! | for | use |
//! | --- | --- |
//! | every affine relation that holds at a block | [`relations`] |
//! | what a loop adds to each variable, and its trip count | [`induction`] |
//! | what a loop or a function does, exactly | the algebra [`Transformers`] |
//!
//! Variables are numbers of your choosing. What holds modulo 2⁶⁴ holds for narrower types too, as long as a
//! widening conversion gives an unknown value.
//!
//! ```
//! use semipath::affine::{self, Linear, Transformer};
//! use semipath::dataflow::ControlFlow;
//! use semipath::graph::EdgeList;
//!
//! // 0: i = 0; p = base     1: loop { i += 1; p += 8 }     2: return
//! let [i, p, base] = [0, 1, 2].map(Linear::variable);
//! let blocks = [
//!     Transformer::assign([(0, Some(0.into())), (1, Some(base.clone()))]),
//!     Transformer::assign([(0, Some(&i + 1)), (1, Some(&p + 8))]),
//!     Transformer::identity(),
//! ];
//! let flow = ControlFlow::new(EdgeList::new(3, &[(0, 1), (1, 1), (1, 2)]), 0)?;
//! let known = affine::relations(&flow, 3, |block: usize| blocks[block].clone(), |_| None)?;
//! assert_eq!(known.entry[2].value_of(&(p - base - i * 8)), Some(0));
//! # Ok::<(), semipath::Error<usize>>(())
//! ```

mod condition;
mod dense;
mod induction;
mod linear;
mod relations;
mod space;
mod span;
mod substitution;
mod transformer;
mod vector;

pub use condition::Condition;
pub use induction::{Induction, TripCount, induction};
pub use linear::Linear;
pub use relations::relations;
pub use space::Space;
pub use transformer::{Transformer, Transformers};
