//! What `flow`, `cover` and `tour` share: the terms that a file gives, and errors in its names.

use clap::ValueEnum;
use semipath::algebras::Length;
use semipath::flow::{Error, Method, Terms};
use semipath::graph::EdgeList;
use semipath::io::Numbers;

use super::quantity::Quantity;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::Json;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum FlowMethod {
    Auto,
    Simplex,
    Augmentation,
    CapacityScaling,
    PartialScaling,
}

impl From<FlowMethod> for Method {
    fn from(name: FlowMethod) -> Self {
        match name {
            FlowMethod::Auto => Self::Auto,
            FlowMethod::Simplex => Self::NetworkSimplex,
            FlowMethod::Augmentation => Self::Augmentation,
            FlowMethod::CapacityScaling => Self::CapacityScaling,
            FlowMethod::PartialScaling => Self::PartialScaling,
        }
    }
}

/// The cost of each edge and then of each vertex, which is 0 unless it has a `cost`.
pub fn with_vertex_costs(input: &Input, edges: Numbers) -> Result<Numbers, Failure> {
    let vertices = input.file.vertex_numbers_or("cost", 0)?;
    Ok(match (edges, vertices.unwrap_or(Numbers::Whole(vec![0; input.file.vertex_count()]))) {
        (Numbers::Whole(edges), Numbers::Whole(vertices)) => {
            Numbers::Whole([edges, vertices].concat())
        }
        (edges, vertices) => Numbers::Real([edges.into_reals(), vertices.into_reals()].concat()),
    })
}

/// Those of the edges, and those of the vertices.
pub struct BoundColumns<'a> {
    pub lower: [Quantity<'a>; 2],
    pub upper: [Quantity<'a>; 2],
}

impl<'a> BoundColumns<'a> {
    /// An edge without a `lower` attribute has the bound `default_lower`.
    pub fn read(
        input: &'a Input,
        default_lower: i64,
        upper_name: &'a str,
    ) -> Result<Self, Failure> {
        let both = |name, of_edges, of_vertices| {
            Ok::<_, Failure>([
                Quantity::of_edges(input, name, of_edges)?,
                Quantity::of_vertices(input, name, of_vertices)?,
            ])
        };
        Ok(Self {
            lower: both("lower", default_lower, 0)?,
            upper: both(upper_name, i64::MAX, i64::MAX)?,
        })
    }

    /// The terms of walks, whose bounds count uses.
    pub fn whole_terms<T: Length>(
        &self,
        input: &Input,
        costs: &[T],
    ) -> Result<FileTerms<T>, Failure> {
        let mut terms = Vec::with_capacity(costs.len());
        for (lower, upper) in self.lower.iter().zip(&self.upper) {
            for place in 0..lower.len() {
                let priced = Terms::optional(costs[terms.len()]);
                terms.push(priced.at_least(lower.uses(place)?).at_most(upper.uses(place)?));
            }
        }
        Ok(FileTerms::new(input, terms))
    }
}

/// The terms of a file's edges and vertices.
pub struct FileTerms<T> {
    pub edges: Vec<Terms<T>>,
    pub vertices: Vec<Terms<T>>,
}

impl<T: Length> FileTerms<T> {
    /// `parts` are those of each edge and then of each vertex.
    pub fn new(input: &Input, parts: Vec<Terms<T>>) -> Self {
        let mut edges = parts;
        let vertices = edges.split_off(input.file.ends().len());
        for (edge, terms) in edges.iter_mut().enumerate() {
            terms.is_undirected = input.file.is_undirected(edge);
        }
        Self { edges, vertices }
    }
}

/// Each edge once. The terms say which are undirected.
pub fn graph(input: &Input) -> EdgeList<'_, (u32, u32)> {
    EdgeList::new(input.file.vertex_count(), input.file.ends())
}

pub fn explain(input: &Input, error: Error<u32>) -> Failure {
    let named = |error: Error<u32>| error.map_vertices(|vertex| input.name(vertex));
    match error {
        Error::Input(error) => input.explain(error),
        Error::SameTerminals(_) => input.refuse(None, named(error)),
        Error::Undecided => {
            Failure::NoAnswer(format!("{}: a longer --time-limit lets it go on", named(error)))
        }
        _ => Failure::NoAnswer(named(error).to_string()),
    }
}

/// "optimal", or the bounds that fall short.
pub fn verdict(
    is_optimal: bool,
    shortfalls: impl IntoIterator<Item = Option<(&'static str, Json)>>,
) -> String {
    let bounds =
        shortfalls.into_iter().flatten().map(|(name, bound)| format!(", {name} at least {bound}"));
    if is_optimal {
        "optimal".into()
    } else {
        format!("not proved optimal{}", String::from_iter(bounds))
    }
}
