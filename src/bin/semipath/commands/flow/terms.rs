//! What `flow`, `cover` and `tour` share: the terms that a file gives, and errors in its names.

use clap::ValueEnum;
use semipath::algebras::Length;
use semipath::flow::{Error, Method, Terms};
use semipath::graph::EdgeList;
use semipath::io::Numbers;

use crate::failure::Failure;
use crate::input::Input;
use crate::output::Json;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum MethodName {
    Auto,
    Simplex,
    Augmentation,
    CapacityScaling,
    PartialScaling,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Auto,
            MethodName::Simplex => Self::NetworkSimplex,
            MethodName::Augmentation => Self::Augmentation,
            MethodName::CapacityScaling => Self::CapacityScaling,
            MethodName::PartialScaling => Self::PartialScaling,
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

/// Bounds or supplies, which must be whole. Infinity becomes `i64::MAX`, which is no upper bound.
/// The error is the place of a number that is not.
pub fn whole(numbers: Numbers) -> Result<Vec<i64>, usize> {
    const EXACT: f64 = (1u64 << 53) as f64;
    let convert = |(place, real): (usize, f64)| {
        let is_whole = real.fract() == 0.0 && real.abs() <= EXACT || real >= i64::MAX as f64;
        is_whole.then_some(real as i64).ok_or(place)
    };
    match numbers {
        Numbers::Whole(numbers) => Ok(numbers),
        Numbers::Real(numbers) => numbers.into_iter().enumerate().map(convert).collect(),
    }
}

/// The terms of a file's edges and vertices.
pub struct FileTerms<T> {
    pub edges: Vec<Terms<T>>,
    pub vertices: Vec<Terms<T>>,
}

impl<T: Length> FileTerms<T> {
    /// `costs` are those of [`with_vertex_costs`]. An edge without a `lower` attribute has the bound
    /// `default_lower`, and upper bounds are in the attribute `upper_name`.
    pub fn read(
        input: &Input,
        costs: &[T],
        default_lower: i64,
        upper_name: &str,
    ) -> Result<Self, Failure> {
        let lower = bounds(input, "lower", default_lower, 0)?;
        let upper = bounds(input, upper_name, i64::MAX, i64::MAX)?;
        // Where there are no weights, reading them has warned already.
        let unused =
            input.unused_quantities(&["lower", upper_name, "label", "probability"]).join(", ");
        if !unused.is_empty()
            && !input.file.weight_attributes().is_empty()
            && input.options.weight.is_none()
            && !input.options.unit
        {
            input.warn(&format!("the numbers in {unused} go unused: the bounds are `lower` and `{upper_name}`, and --weight names the cost"));
        }
        let terms =
            |(part, &cost)| Terms::optional(cost).at_least(lower[part]).at_most(upper[part]);
        let mut edges: Vec<Terms<T>> = (0usize..).zip(costs).map(terms).collect();
        let vertices = edges.split_off(input.file.ends().len());
        for (edge, terms) in edges.iter_mut().enumerate() {
            terms.is_undirected = input.file.is_undirected(edge);
        }
        Ok(Self { edges, vertices })
    }
}

/// An attribute of each edge and then of each vertex.
fn bounds(
    input: &Input,
    name: &str,
    edge_default: i64,
    vertex_default: i64,
) -> Result<Vec<u64>, Failure> {
    let natural = |numbers| -> Result<Vec<u64>, usize> {
        let numbers = whole(numbers)?.into_iter().enumerate();
        numbers.map(|(place, number)| u64::try_from(number).or(Err(place))).collect()
    };
    let cause = format!("\"{name}\" must be a whole number and not negative");
    let mut bounds = natural(input.file.edge_numbers_or(name, edge_default)?)
        .map_err(|edge| input.refuse(Some(edge), &cause))?;
    match input.file.vertex_numbers_or(name, vertex_default)? {
        None => bounds.resize(bounds.len() + input.file.vertex_count(), vertex_default as u64),
        Some(numbers) => bounds.extend(natural(numbers).map_err(|vertex| {
            input.refuse(None, format!("at vertex {:?}, {cause}", input.name(vertex as u32)))
        })?),
    }
    Ok(bounds)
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
            Failure::NoAnswer(format!("{}: a --time-limit lets it go on", named(error)))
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
