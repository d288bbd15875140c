//! Recomputing only the tags that a change reaches.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem::replace;

use super::collapse::{Collapse, Step, Tag};
use super::collapsed::{Close, Collapsed, close_loop};
use crate::algebras::Semiring;
use crate::graph::{ArcId, Error, VertexId};
use crate::support::{Groups, IdVec};

/// A term of the sum that a tag is.
#[derive(Clone, Copy, Debug)]
enum Term {
    Tag(Tag),
    Product(Tag, Tag),
    /// Of the loop with this place.
    Closure(u32),
}

/// A tag, after a number that is greater than those of the tags that it reads.
type Turn = (u32, Tag);

/// The steps of a plan, by the tags that they write and read.
#[derive(Clone, Debug)]
pub(super) struct Dependencies {
    terms: Groups<Tag, Term>,
    readers: Groups<Tag, Turn>,
    turns: IdVec<Tag, u32>,
}

impl Dependencies {
    fn new(plan: &Collapse) -> Self {
        let mut terms = Vec::with_capacity(plan.steps.len() + plan.loops.len());
        for &step in &plan.steps {
            match step {
                Step::Start { sum, weight } => terms.push((sum, Term::Tag(weight))),
                Step::Extend { sum, path, rest, .. } => {
                    terms.push((sum, Term::Product(path, rest)))
                }
                Step::Close(place) => {
                    let closed = plan.loops[place as usize];
                    terms.push((closed.all_rounds, Term::Closure(place)));
                    terms.push((closed.path, Term::Product(closed.entry, closed.all_rounds)));
                }
            }
        }
        let mut turns = IdVec::filled(0, plan.tag_count);
        for (turn, &(tag, _)) in (0..).zip(&terms) {
            turns[tag] = turn;
        }
        let mut readers = Vec::with_capacity(2 * terms.len());
        for &(tag, term) in &terms {
            let turn = (turns[tag], tag);
            match term {
                Term::Tag(part) => readers.push((part, turn)),
                Term::Product(first, second) => readers.extend([(first, turn), (second, turn)]),
                Term::Closure(place) => readers.push((plan.loops[place as usize].round, turn)),
            }
        }
        Self {
            terms: Groups::new(plan.tag_count, terms.iter().copied()),
            readers: Groups::new(plan.tag_count, readers.iter().copied()),
            turns,
        }
    }
}

impl Collapse {
    fn dependencies(&self) -> &Dependencies {
        self.dependencies.get_or_init(|| Box::new(Dependencies::new(self)))
    }
}

impl<T: Clone + PartialEq> Collapsed<T> {
    /// Gives valid `weights` to some arcs, and closes again the `loops` with these places. It stops at a
    /// tag that comes out as before. After an error nothing has changed.
    pub(crate) fn update<A: Semiring<Value = T>>(
        &mut self,
        plan: &Collapse,
        algebra: &A,
        close: impl Close<T>,
        weights: impl IntoIterator<Item = (ArcId, T)>,
        loops: impl IntoIterator<Item = usize>,
    ) -> Result<(), Error<VertexId>> {
        let dependencies = plan.dependencies();
        let mut update = Update {
            plan,
            dependencies,
            tags: &mut self.tags,
            waiting: BinaryHeap::with_capacity(USUAL_REACH),
            replaced: Vec::with_capacity(USUAL_REACH),
        };
        for (arc, weight) in weights {
            update.set::<A>(Collapse::weight(arc), weight);
        }
        for place in loops {
            let tag = plan.loops[place].all_rounds;
            update.waiting.push(Reverse((dependencies.turns[tag], tag)));
        }
        let outcome = update.run(algebra, &close);
        if outcome.is_err() {
            while let Some((tag, old)) = update.replaced.pop() {
                update.tags[tag] = old;
            }
        }
        outcome
    }
}

/// The number of tags that most updates stay within.
const USUAL_REACH: usize = 32;

struct Update<'a, T> {
    plan: &'a Collapse,
    dependencies: &'a Dependencies,
    tags: &'a mut IdVec<Tag, T>,
    /// A tag may be here several times, and its copies then come out together.
    waiting: BinaryHeap<Reverse<Turn>>,
    /// The old values, in case of an error.
    replaced: Vec<(Tag, T)>,
}

impl<T: Clone + PartialEq> Update<'_, T> {
    fn run<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        close: &impl Close<T>,
    ) -> Result<(), Error<VertexId>> {
        let mut last = None;
        while let Some(Reverse((_, tag))) = self.waiting.pop() {
            if last.replace(tag) == Some(tag) {
                continue;
            }
            let mut sum = algebra.zero();
            for &term in &self.dependencies.terms[tag] {
                match term {
                    Term::Tag(part) => algebra.add_assign(&mut sum, &self.tags[part]),
                    Term::Product(first, second) => {
                        algebra.add_product(&mut sum, &self.tags[first], &self.tags[second]);
                    }
                    Term::Closure(place) => {
                        sum = close_loop(self.plan, place, close, self.tags)?;
                    }
                }
            }
            algebra.checkpoint()?;
            self.set::<A>(tag, sum);
        }
        Ok(())
    }

    #[inline]
    fn set<A: Semiring>(&mut self, tag: Tag, value: T) {
        if A::EQUALITY_IS_COMPLETE && self.tags[tag] == value {
            return;
        }
        let old = replace(&mut self.tags[tag], value);
        self.replaced.push((tag, old));
        for &reader in &self.dependencies.readers[tag] {
            self.waiting.push(Reverse(reader));
        }
    }
}
