//! Reading the graph files that people already have.
//!
//! ```
//! use semipath::io::{Numbers, Reader};
//!
//! let file = Reader::new().read_bytes("roads.csv", "Von;Nach;Weight\nKöln;Bonn;27,5\n".as_bytes())?;
//! let Some(Numbers::Real(lengths)) = file.weights()? else { unreachable!() };
//! let shortest = semipath::paths::shortest(&file, |edge| lengths[edge.index])?;
//! assert_eq!(shortest.between(file.vertex("Köln")?, file.vertex("Bonn")?)?.finite(), Some(27.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A graph takes the same steps whatever its format:
//!
//! 1. A [`Reader`] finds the format and holds the file to its grammar. A line that does not fit is a [`ReadError`].
//!    Where a file could mean two things, the error names the [`Setting`]s that would settle it.
//! 2. The reader, or a [`GraphBuilder`], yields vertices, edges and their fields. A nested field is named by its path.
//! 3. Each [`Field`] gets its [`Part`], by rules that are the same for every format.
//! 4. A computation declares its [`Usage`], and [`GraphFile::account`] warns of what it may have missed.
//!
//! Running out of memory while reading is an error too, unless the program is built with `panic = "abort"`.

mod account;
mod adjacency;
mod attributes;
mod bench;
mod builder;
mod compression;
mod control_flow;
mod decode;
mod dimacs;
mod dot;
mod doubts;
mod draft;
mod entities;
mod error;
mod file;
mod foreign;
mod format;
mod fst;
mod gml;
mod graphml;
mod graphwalker;
mod guess;
mod json;
mod limits;
mod lines;
mod matrix;
mod matrix_market;
mod memory;
mod mermaid;
mod names;
mod node_link;
mod ntriples;
mod numbers;
mod pace;
mod pajek;
mod parts;
mod reader;
mod states;
mod table;
mod transitions;
mod tree;
mod vector;

pub use account::Usage;
pub use builder::{GraphBuilder, Value};
pub use error::{ReadError, Setting, Warning};
pub use file::GraphFile;
pub use format::Format;
pub use fst::Labels;
pub use numbers::{DecimalMark, Numbers};
pub use parts::{Field, Owner, Part};
pub use reader::Reader;
pub use table::Header;
