//! The queries that answer with a [`Tree`].

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::best::AnySolver;
use super::tree::Values;
use super::{BestPaths, Metric, Tree};
use crate::algebras::{ClosedSemiring, Direction};
use crate::engine::batch::Batch;
use crate::engine::{Problem, Solved};
use crate::graph::{Error, IdMap, Vertex, VertexId};

type Wrap<T, M> = fn(IdMap<T>) -> Values<M>;
type Trees<'a, V, M> = Box<dyn Iterator<Item = Result<Tree<V, M>, Error<V>>> + 'a>;

impl<V: Vertex, M: Metric> BestPaths<V, M> {
    /// The best paths from `source` to every vertex.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn from(&self, source: V) -> Result<Tree<V, M>, Error<V>> {
        self.from_any([source])
    }

    /// The best paths from every vertex to `target`.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn to(&self, target: V) -> Result<Tree<V, M>, Error<V>> {
        self.to_any([target])
    }

    /// The best path to every vertex from whichever of `sources` is best for it.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn from_any(&self, sources: impl IntoIterator<Item = V>) -> Result<Tree<V, M>, Error<V>> {
        self.tree(Direction::Forward, sources)
    }

    /// The best path from every vertex to whichever of `targets` is best for it.
    ///
    /// # Errors
    /// See [`BestPaths`].
    pub fn to_any(&self, targets: impl IntoIterator<Item = V>) -> Result<Tree<V, M>, Error<V>> {
        self.tree(Direction::Backward, targets)
    }

    /// What [`from`](Self::from) gives for each source, computed as the iterator advances.
    ///
    /// For many sources it plans and sweeps sixteen at a time in vector lanes, or on a dense graph
    /// eliminates one matrix of at most 1 GiB. Where neither fits it searches.
    pub fn from_each<'a>(
        &'a self,
        sources: &'a [V],
    ) -> impl Iterator<Item = Result<Tree<V, M>, Error<V>>> + 'a {
        match &*self.solver {
            AnySolver::General(solver) => self.stream(solver, sources, Values::General),
            AnySolver::Whole(solver) => self.stream(solver, sources, Values::Whole),
            AnySolver::Exact(solver, _) => self.stream(solver, sources, Values::Exact),
        }
    }

    /// [`from_each`](Self::from_each) vertex, in the graph's order. Drop each tree in turn, and the n²
    /// values need not fit in memory.
    pub fn all_pairs(&self) -> impl Iterator<Item = Result<Tree<V, M>, Error<V>>> + '_ {
        self.from_each(self.graph.numbering.vertices())
    }

    /// Gives `summarise` each source with its tree, on all cores, and collects its results in order.
    ///
    /// # Errors
    /// The first error of [`from`](Self::from), in the order of `sources`.
    #[cfg(feature = "rayon")]
    pub fn par_from_each<R: Send>(
        &self,
        sources: &[V],
        summarise: impl Fn(V, Tree<V, M>) -> R + Sync,
    ) -> Result<Vec<R>, Error<V>>
    where
        V: Send + Sync,
        M: Send + Sync,
        M::Value: Send + Sync,
    {
        use rayon::prelude::*;
        macro_rules! solve_with {
            ($solver:expr, $wrap:expr) => {{
                let batch = Batch::new($solver, sources.len());
                let batches =
                    sources.par_chunks(batch.width()).map_init(Arc::default, |buffer, sources| {
                        let trees = self.trees(&batch, sources, buffer, $wrap);
                        (sources.iter().zip(trees))
                            .map(|(&source, tree)| Ok(summarise(source, tree?)))
                            .collect::<Vec<_>>()
                    });
                batches.collect::<Vec<_>>().into_iter().flatten().collect()
            }};
        }
        match &*self.solver {
            AnySolver::General(solver) => solve_with!(solver, Values::General),
            AnySolver::Whole(solver) => solve_with!(solver, Values::Whole),
            AnySolver::Exact(solver, _) => solve_with!(solver, Values::Exact),
        }
    }

    fn stream<'a, A: ClosedSemiring<Value: PartialEq>>(
        &'a self,
        problem: &'a Problem<A>,
        sources: &'a [V],
        wrap: Wrap<A::Value, M>,
    ) -> Trees<'a, V, M> {
        let batch = Batch::new(problem, sources.len());
        let mut buffer = Arc::default();
        let chunks = sources.chunks(batch.width());
        Box::new(chunks.flat_map(move |sources| self.trees(&batch, sources, &mut buffer, wrap)))
    }

    /// For at most the width of `batch`.
    fn trees<A: ClosedSemiring<Value: PartialEq>>(
        &self,
        batch: &Batch<'_, A, A::Value>,
        sources: &[V],
        buffer: &mut Arc<Vec<A::Value>>,
        wrap: Wrap<A::Value, M>,
    ) -> Vec<Result<Tree<V, M>, Error<V>>> {
        let known: Vec<VertexId> =
            sources.iter().filter_map(|&it| self.graph.id(it).ok()).collect();
        let mut answers = batch.solve(&known, buffer).into_iter();
        let tree = |&source: &V| {
            let root = self.graph.id(source)?;
            let answer = answers.next().expect("each known source has an answer");
            self.tree_of(Direction::Forward, &[root], answer, wrap)
        };
        sources.iter().map(tree).collect()
    }

    fn tree(
        &self,
        direction: Direction,
        roots: impl IntoIterator<Item = V>,
    ) -> Result<Tree<V, M>, Error<V>> {
        let roots: Result<Vec<_>, _> = roots.into_iter().map(|root| self.graph.id(root)).collect();
        let roots = &roots?;
        match &*self.solver {
            AnySolver::General(it) => {
                self.tree_of(direction, roots, it.best_from(direction, roots), Values::General)
            }
            AnySolver::Whole(it) => {
                self.tree_of(direction, roots, it.best_from(direction, roots), Values::Whole)
            }
            AnySolver::Exact(it, _) => {
                self.tree_of(direction, roots, it.best_from(direction, roots), Values::Exact)
            }
        }
    }

    fn tree_of<T>(
        &self,
        direction: Direction,
        roots: &[VertexId],
        answer: Result<Solved<T>, Error<VertexId>>,
        wrap: Wrap<T, M>,
    ) -> Result<Tree<V, M>, Error<V>> {
        let Solved { values, trails, .. } = answer.map_err(|error| self.graph.name(error))?;
        Ok(Tree::new(self.clone(), direction, roots.to_vec(), wrap(values), trails))
    }
}
