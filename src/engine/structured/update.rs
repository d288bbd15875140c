//! Recomputing only the tags that a change reaches.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::replace;

use super::collapse::{Collapse, Step, Tag};
use super::collapsed::{Close, Collapsed, close_loop};
use crate::algebras::Semiring;
use crate::graph::{ArcId, Error, VertexId};
use crate::support::{Groups, Id, IdVec, define_id};

/// A term of the sum that a tag is.
#[derive(Clone, Copy, Debug)]
enum Term {
    Tag(Tag),
    Product(Tag, Tag),
    /// Of the loop with this place.
    Closure(u32),
}

define_id! {
    /// The place of a computed tag in an order in which each comes after those that it reads.
    struct Turn;
}

/// The steps of a plan, by the tags that they write and read.
#[derive(Clone, Debug)]
pub(super) struct Dependencies {
    tags: IdVec<Turn, Tag>,
    terms: Groups<Turn, Term>,
    readers: Groups<Tag, Turn>,
    /// The turn of each loop's closure.
    closures: Vec<Turn>,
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

        // A tag has its turn with its last term.
        let mut last_terms = IdVec::filled(0, plan.tag_count);
        for (place, &(tag, _)) in terms.iter().enumerate() {
            last_terms[tag] = place;
        }
        let mut tags = IdVec::default();
        let mut turns = IdVec::filled(Turn::default(), plan.tag_count);
        for (place, &(tag, _)) in terms.iter().enumerate() {
            if last_terms[tag] == place {
                turns[tag] = tags.push(tag);
            }
        }

        let mut readers = Vec::with_capacity(2 * terms.len());
        for &(tag, term) in &terms {
            let turn = turns[tag];
            match term {
                Term::Tag(part) => readers.push((part, turn)),
                Term::Product(first, second) => readers.extend([(first, turn), (second, turn)]),
                Term::Closure(place) => readers.push((plan.loops[place as usize].round, turn)),
            }
        }
        Self {
            terms: Groups::new(tags.len(), terms.iter().map(|&(tag, term)| (turns[tag], term))),
            readers: Groups::new(plan.tag_count, readers.iter().copied()),
            closures: plan.loops.iter().map(|closed| turns[closed.all_rounds]).collect(),
            tags,
        }
    }
}

/// The memory of an update, which is empty between updates.
#[derive(Clone, Debug)]
pub(super) struct Scratch<T> {
    /// A bit for each turn whose tag may have to change, and a bit for each word of those that has any.
    waiting: Vec<u64>,
    waiting_words: Vec<u64>,
    /// The old values, in case of an error.
    replaced: Vec<(Tag, T)>,
}

impl<T> Scratch<T> {
    fn new(turn_count: usize) -> Self {
        let word_count = turn_count.div_ceil(64);
        let waiting_words = alloc::vec![0; word_count.div_ceil(64)];
        Self { waiting: alloc::vec![0; word_count], waiting_words, replaced: Vec::new() }
    }

    #[inline(always)]
    fn wake(&mut self, turn: Turn) {
        let word = turn.index() / 64;
        self.waiting[word] |= 1 << (turn.index() % 64);
        self.waiting_words[word / 64] |= 1 << (word % 64);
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
        let dependencies = plan.dependencies.get_or_init(|| Box::new(Dependencies::new(plan)));
        let mut scratch =
            self.scratch.take().unwrap_or_else(|| Box::new(Scratch::new(dependencies.tags.len())));
        let mut update = Update { plan, dependencies, tags: &mut self.tags, scratch: &mut scratch };
        for (arc, weight) in weights {
            update.set::<A>(Collapse::weight(arc), weight);
        }
        for place in loops {
            update.scratch.wake(dependencies.closures[place]);
        }
        if let Err(error) = update.run(algebra, &close) {
            while let Some((tag, old)) = scratch.replaced.pop() {
                self.tags[tag] = old;
            }
            return Err(error);
        }
        scratch.replaced.clear();
        self.scratch = Some(scratch);
        Ok(())
    }
}

struct Update<'a, T> {
    plan: &'a Collapse,
    dependencies: &'a Dependencies,
    tags: &'a mut IdVec<Tag, T>,
    scratch: &'a mut Scratch<T>,
}

impl<T: Clone + PartialEq> Update<'_, T> {
    /// A tag wakes only later turns, so one pass over the bits finds them all.
    fn run<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        close: &impl Close<T>,
    ) -> Result<(), Error<VertexId>> {
        for group in 0..self.scratch.waiting_words.len() {
            while let words @ 1.. = self.scratch.waiting_words[group] {
                let word = 64 * group + words.trailing_zeros() as usize;
                while let bits @ 1.. = self.scratch.waiting[word] {
                    self.scratch.waiting[word] = bits & (bits - 1);
                    self.recompute(
                        algebra,
                        close,
                        Turn::new(64 * word + bits.trailing_zeros() as usize),
                    )?;
                }
                self.scratch.waiting_words[group] &= !(1 << (word % 64));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn recompute<A: Semiring<Value = T>>(
        &mut self,
        algebra: &A,
        close: &impl Close<T>,
        turn: Turn,
    ) -> Result<(), Error<VertexId>> {
        let mut sum = algebra.zero();
        for &term in &self.dependencies.terms[turn] {
            match term {
                Term::Tag(part) => algebra.add_assign(&mut sum, &self.tags[part]),
                Term::Product(first, second) => {
                    algebra.add_product(&mut sum, &self.tags[first], &self.tags[second])
                }
                Term::Closure(place) => sum = close_loop(self.plan, place, close, self.tags)?,
            }
        }
        algebra.checkpoint()?;
        self.set::<A>(self.dependencies.tags[turn], sum);
        Ok(())
    }

    #[inline(always)]
    fn set<A: Semiring>(&mut self, tag: Tag, value: T) {
        if A::EQUALITY_IS_COMPLETE && self.tags[tag] == value {
            return;
        }
        let old = replace(&mut self.tags[tag], value);
        self.scratch.replaced.push((tag, old));
        for &reader in &self.dependencies.readers[tag] {
            self.scratch.wake(reader);
        }
    }
}
