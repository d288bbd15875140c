mod report;

use clap::{Args, ValueEnum};
use num_bigint::BigUint;
use semipath::algebras::{Boolean, ClosedSemiring, Count, Counts, Distance, Length, Width};
use semipath::graph::{Edge, VertexMap};
use semipath::io::Numbers;
use semipath::paths::{self, BestPaths, Metric};
use semipath::{Error, Factors, Planner, Strategy};

use self::report::{Answer, Report};
use crate::failure::Failure;
use crate::input::{Input, OpenEdges, Use};
use crate::options::{Common, Style};
use crate::output::Json;

/// Counts can have as many bits as there are edges, so their memory can be this times the vertices.
const MAX_EDGES_FOR_BIG_COUNTS: usize = 200_000;

/// Shortest, longest, widest or most reliable paths, path counts or reachability
#[derive(Args)]
#[command(
    after_help = "Examples:\n  semipath paths roads.csv --from Bonn --to Essen\n  semipath paths main.dot --algebra count --json"
)]
pub struct PathsCommand {
    #[command(flatten)]
    common: Common,
    /// The source [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// One target, to get its path; without it, every vertex gets its value
    #[arg(long, value_name = "V")]
    to: Option<String>,
    /// What to find
    #[arg(long, value_name = "NAME", default_value = "shortest")]
    algebra: Algebra,
    /// How to solve it; the answer is the same
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: PathsMethod,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Algebra {
    Shortest,
    Longest,
    Widest,
    Reliable,
    Count,
    Reach,
}

#[derive(Clone, Copy, ValueEnum)]
enum PathsMethod {
    Auto,
    Eliminate,
    Components,
    Dominators,
}

struct Query<'a> {
    input: &'a Input,
    source: u32,
    target: Option<u32>,
    planner: Option<Planner<u32>>,
}

impl PathsCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        let (source, target) = (
            input.start(self.from.as_deref())?,
            self.to.as_deref().map(|name| input.vertex(name)).transpose()?,
        );
        let strategy = match self.method {
            PathsMethod::Auto => None,
            PathsMethod::Eliminate => Some(Strategy::Elimination),
            PathsMethod::Components => Some(Strategy::Components),
            PathsMethod::Dominators => Some(Strategy::Dominators),
        };
        let query = Query {
            input: &input,
            source,
            target,
            planner: strategy.map(|strategy| Planner::new().strategy(strategy).root(source)),
        };
        let has_weights = !matches!(self.algebra, Algebra::Count | Algebra::Reach);
        let weights = if has_weights { input.given_weights()? } else { None };
        input.declare(if has_weights { &[Use::Weights, Use::Steps] } else { &[Use::Steps] });
        let answer = match &weights {
            // No sum of 64-bit weights leaves 128 bits.
            Some(Numbers::Whole(weights)) => query.solve(
                self.algebra,
                |edge| i128::from(weights[edge.index]),
                |edge| weights[edge.index] as f64,
            ),
            Some(Numbers::Real(weights)) => {
                query.solve(self.algebra, |edge| weights[edge.index], |edge| weights[edge.index])
            }
            None => query.solve(self.algebra, |_| 1i128, |_| 1.0),
        };
        let quantity = match self.algebra {
            Algebra::Shortest => "distance",
            Algebra::Longest => "longest distance",
            Algebra::Widest => "width",
            Algebra::Reliable => "reliability",
            Algebra::Count => "paths",
            Algebra::Reach => "reached",
        };
        Report {
            input: &input,
            source,
            target,
            quantity,
            weights,
            answer: answer.map_err(|error| input.explain(error))?,
        }
        .print()
    }
}

type PathsResult<T> = Result<T, Error<u32>>;

impl Query<'_> {
    fn solve<T: Length + Into<Json>>(
        &self,
        algebra: Algebra,
        weight: impl Fn(Edge<u32>) -> T,
        chance: impl Fn(Edge<u32>) -> f64,
    ) -> PathsResult<Answer> {
        let file = &self.input.file;
        let distance = |unbounded: f64| {
            move |distance| match distance {
                Distance::Finite(length) => Some(T::into(length)),
                Distance::Unbounded => Some(unbounded.into()),
                Distance::Unreachable => Some(Json::Null),
                Distance::Overflow(_) => None,
            }
        };
        match algebra {
            Algebra::Shortest => {
                let open = OpenEdges { file, is_closed: &|edge| chance(edge) == f64::INFINITY };
                self.best(paths::shortest(open, open.lengths(weight))?, distance(f64::NEG_INFINITY))
            }
            Algebra::Longest => {
                let open = OpenEdges { file, is_closed: &|edge| chance(edge) == f64::NEG_INFINITY };
                self.best(paths::longest(open, open.lengths(weight))?, distance(f64::INFINITY))
            }
            Algebra::Widest => self.best(paths::widest(file, weight)?, |width| match width {
                Width::Finite(width) => Some(width.into()),
                Width::Unlimited => Some(f64::INFINITY.into()),
                Width::Unreachable => Some(Json::Null),
            }),
            Algebra::Reliable => self.best(paths::most_reliable(file, chance)?, |chance| {
                Some((chance > 0.0).then_some(chance).into())
            }),
            Algebra::Count => self.count(),
            Algebra::Reach => {
                let reached = self.unweighted(Boolean, || paths::reachability(file))?;
                let values =
                    reached.values().map(|&reached| reached.then_some(true).into()).collect();
                Ok(Answer {
                    values,
                    ..self.best(paths::shortest(file, |_| 1u32)?, |_| Some(Json::Null))?
                })
            }
        }
    }

    /// `show` gives `Json::Null` for no path, and `None` for an overflow.
    fn best<M: Metric>(
        &self,
        paths: BestPaths<u32, M>,
        show: impl Fn(M::Value) -> Option<Json>,
    ) -> PathsResult<Answer> {
        let paths = self
            .planner
            .as_ref()
            .map_or(Ok(paths.clone()), |planner| paths.prepare_with(planner))?;
        let tree = paths.from(self.source)?;
        let wanted = tree.iter().map(|(vertex, value)| match self.target {
            Some(target) if target != vertex => Ok(Json::Null),
            _ => show(value).ok_or(Error::Overflow(vertex)),
        });
        let mut answer = Answer {
            values: wanted.collect::<PathsResult<_>>()?,
            path: Vec::new(),
            cycle: Vec::new(),
        };
        if let Some(route) = self.target.map(|target| tree.route(target)).transpose()?.flatten() {
            (answer.path, answer.cycle) = (route.edges, route.cycle);
        } else if self.target.is_none() && self.input.style() == Style::Dot {
            for (vertex, _) in tree.iter() {
                answer.path.extend(tree.last_edge(vertex)?);
            }
        }
        Ok(answer)
    }

    fn count(&self) -> PathsResult<Answer> {
        fn shown<T: Into<Json> + Clone + Default + PartialEq>(
            counts: &VertexMap<u32, Count<T>>,
        ) -> PathsResult<Vec<Json>> {
            let show = |(vertex, count): (u32, &Count<T>)| match count {
                Count::Finite(count) => {
                    Ok(Some(count.clone()).filter(|count| *count != T::default()).into())
                }
                Count::Infinite => Ok(f64::INFINITY.into()),
                Count::Overflow => Err(Error::Overflow(vertex)),
            };
            counts.iter().map(show).collect()
        }
        let file = &self.input.file;
        let values = match shown(&self.unweighted(Counts::<u128>::new(), || paths::count(file))?) {
            Err(_) if file.ends().len() <= MAX_EDGES_FOR_BIG_COUNTS => {
                shown(&self.unweighted(Counts::<BigUint>::new(), || paths::count(file))?)
            }
            small => small,
        };
        // The longest path by edges is one of those counted, and has a cycle if they are endless.
        let example = self
            .target
            .map(|target| paths::longest(file, |_| 1i64)?.route(self.source, target))
            .transpose()?
            .flatten();
        let (path, cycle) = example.map(|route| (route.edges, route.cycle)).unwrap_or_default();
        Ok(Answer { values: values?, path, cycle })
    }

    fn unweighted<A: ClosedSemiring + Copy>(
        &self,
        algebra: A,
        automatic: impl Fn() -> PathsResult<Factors<u32, A>>,
    ) -> PathsResult<VertexMap<u32, A::Value>> {
        let file = &self.input.file;
        let by_method =
            |planner: &Planner<u32>| planner.plan(file)?.factor(file, algebra, |_| algebra.one());
        self.planner.as_ref().map_or_else(automatic, by_method)?.from(self.source)
    }
}
