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

mod adjacency;
mod attributes;
mod bench;
mod compression;
mod control_flow;
mod decode;
mod dimacs;
mod dot;
mod draft;
mod error;
mod file;
mod format;
mod fst;
mod gml;
mod graphml;
mod graphwalker;
mod guess;
mod json;
mod limits;
mod lines;
mod matrix_market;
mod mermaid;
mod names;
mod numbers;
mod pace;
mod pajek;
mod reader;
mod records;
mod states;
mod table;
mod transitions;
mod vector;

pub use error::ReadError;
pub use file::GraphFile;
pub use format::Format;
pub use fst::Labels;
pub use numbers::{DecimalMark, Numbers};
pub use reader::Reader;
pub use table::Header;
