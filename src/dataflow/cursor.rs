//! Facts at instructions, found by replaying a block from where its facts arrive.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::hash::Hash;

use super::{Effect, Facts, Sets, Solution, WorkingSet};
use crate::algebras::Direction;
use crate::graph::{Error, Vertex};

/// One side of an instruction, in program order for either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Just before it runs.
    Before,
    /// Just after.
    After,
}

/// Gives the fact `F` before or after any instruction `I` of a block `V`.
///
/// [`Solution::cursor`], [`Facts::cursor`] and [`Sets::cursor`] make one. A seek applies the instructions
/// between the last place and the new one if that lies further along the flow in the same block.
/// Otherwise it starts again from the end of the block at which facts arrive.
///
/// ```
/// use semipath::dataflow::{self, Access::{Read, Write}, ControlFlow};
/// use semipath::graph::EdgeList;
///
/// let code = [Write('x'), Write('y'), Read('x')];
/// let live = dataflow::liveness(&ControlFlow::new(EdgeList::<(u8, u8)>::new(1, &[]), 0)?, |_| code)?;
/// let mut cursor = live.cursor(|_| 0..3, |_, index, live| live.step_back([code[index]]));
/// assert!(cursor.after(0, 1)?.contains('x') && !cursor.after(0, 1)?.contains('y'));
/// assert!(cursor.before(0, 0)?.is_empty());
/// # Ok::<(), semipath::Error<u8>>(())
/// ```
pub struct Cursor<'a, V, I, F> {
    blocks: &'a [V],
    direction: Direction,
    load: Load<'a, V, I, F>,
    step: Apply<'a, V, I, F>,
    /// The block that `fact` and `instructions` belong to. `None` after an error.
    block: Option<V>,
    /// Kept from block to block, for its memory.
    fact: Option<F>,
    /// In the order of the flow, and how many of them the fact has passed.
    instructions: Vec<I>,
    passed: usize,
}

/// Stores the fact that arrives at a block, and appends its instructions in the order of the flow.
type Load<'a, V, I, F> =
    Box<dyn FnMut(V, &mut Option<F>, &mut Vec<I>) -> Result<(), Error<V>> + 'a>;
type Apply<'a, V, I, F> = Box<dyn FnMut(V, I, &mut F) -> Result<(), Error<V>> + 'a>;

impl<'a, V: Vertex, I: Copy + PartialEq + Debug, F> Cursor<'a, V, I, F> {
    fn new<L: IntoIterator<Item = I>>(
        blocks: &'a [V],
        direction: Direction,
        arrive: impl Fn(V, &mut Option<F>) -> Result<(), Error<V>> + 'a,
        mut instructions: impl FnMut(V) -> L + 'a,
        step: impl FnMut(V, I, &mut F) -> Result<(), Error<V>> + 'a,
    ) -> Self {
        let load = Box::new(move |block, fact: &mut Option<F>, list: &mut Vec<I>| {
            arrive(block, fact)?;
            list.extend(instructions(block));
            if direction == Direction::Backward {
                list.reverse();
            }
            Ok(())
        });
        Self {
            blocks,
            direction,
            load,
            step: Box::new(step),
            block: None,
            fact: None,
            instructions: Vec::new(),
            passed: 0,
        }
    }

    /// The fact just before `instruction` runs.
    ///
    /// # Errors
    /// [`Error::UnknownVertex`], [`Error::UnknownInstruction`]; for bit vectors, [`Error::UnknownFact`].
    pub fn before(&mut self, block: V, instruction: I) -> Result<&F, Error<V>> {
        self.seek(block, instruction, Side::Before)
    }

    /// The fact just after `instruction` has run.
    ///
    /// # Errors
    /// As [`before`](Self::before).
    pub fn after(&mut self, block: V, instruction: I) -> Result<&F, Error<V>> {
        self.seek(block, instruction, Side::After)
    }

    /// Shows `visitor` both sides of every instruction, and applies each once. Blocks come in the graph's
    /// order, and their instructions in the order of the flow.
    ///
    /// # Errors
    /// For bit vectors, [`Error::UnknownFact`].
    #[inline]
    pub fn visit(&mut self, mut visitor: impl FnMut(V, I, Side, &F)) -> Result<(), Error<V>> {
        let [first, second] = self.sides();
        for &block in self.blocks {
            self.enter(block)?;
            let fact = self.fact.as_mut().expect("a block is entered");
            for &instruction in &self.instructions {
                visitor(block, instruction, first, fact);
                (self.step)(block, instruction, fact)?;
                visitor(block, instruction, second, fact);
            }
        }
        Ok(())
    }

    /// In the order of the flow.
    fn sides(&self) -> [Side; 2] {
        match self.direction {
            Direction::Forward => [Side::Before, Side::After],
            Direction::Backward => [Side::After, Side::Before],
        }
    }

    /// Leaves `block` unset, for a caller that gets to its goal to set.
    #[inline]
    fn enter(&mut self, block: V) -> Result<(), Error<V>> {
        self.block = None;
        self.passed = 0;
        self.instructions.clear();
        (self.load)(block, &mut self.fact, &mut self.instructions)
    }

    /// How many instructions the fact has passed at that place, unless it lies behind.
    fn ahead(&self, instruction: I, side: Side) -> Option<usize> {
        let beyond = usize::from(side == self.sides()[1]);
        let start = self.passed.saturating_sub(beyond);
        let distance = self.instructions[start..].iter().position(|&other| other == instruction)?;
        Some(start + distance + beyond)
    }

    fn seek(&mut self, block: V, instruction: I, side: Side) -> Result<&F, Error<V>> {
        let mut goal = None;
        if self.block.take() == Some(block) {
            goal = self.ahead(instruction, side);
        }
        if goal.is_none() {
            self.enter(block)?;
            goal = self.ahead(instruction, side);
        }
        let Some(goal) = goal else {
            let instruction = format!("{instruction:?}");
            return Err(Error::UnknownInstruction { block, instruction });
        };
        let fact = self.fact.as_mut().expect("a block is entered");
        for &next in &self.instructions[self.passed..goal] {
            (self.step)(block, next, fact)?;
        }
        self.block = Some(block);
        self.passed = goal;
        Ok(fact)
    }
}

impl<V: Debug, I, F> Debug for Cursor<'_, V, I, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor")
            .field("block", &self.block)
            .field("passed", &self.passed)
            .finish_non_exhaustive()
    }
}

impl<V: Vertex, F: Clone> Solution<V, F> {
    /// `instructions` lists those of a block in program order, each with an id of its own. `apply` takes a
    /// fact through one, in the direction of the analysis. A block that is not [reached](Self::reached)
    /// keeps `bottom` throughout.
    pub fn cursor<'a, I: Copy + PartialEq + Debug, L: IntoIterator<Item = I>>(
        &'a self,
        instructions: impl FnMut(V) -> L + 'a,
        mut apply: impl FnMut(V, I, &mut F) + 'a,
    ) -> Cursor<'a, V, I, F> {
        let arriving = if self.direction == Direction::Forward { &self.entry } else { &self.exit };
        let step = move |block, instruction, fact: &mut F| {
            if *self.reached.get(block)? {
                apply(block, instruction, fact);
            }
            Ok(())
        };
        let blocks = arriving.numbering.vertices();
        let arrive = |block, fact: &mut Option<F>| {
            let value = arriving.get(block)?;
            match fact {
                Some(fact) => fact.clone_from(value),
                None => *fact = Some(value.clone()),
            }
            Ok(())
        };
        Cursor::new(blocks, self.direction, arrive, instructions, step)
    }
}

impl<V: Vertex> Facts<V> {
    /// The two functions are those of [`Effects::of_instructions`](super::Effects::of_instructions). In a
    /// block that the entry does not reach, they are applied all the same.
    pub fn cursor<
        'a,
        I: Copy + PartialEq + Debug,
        L: IntoIterator<Item = I>,
        E: IntoIterator<Item = Effect>,
    >(
        &'a self,
        instructions: impl FnMut(V) -> L + 'a,
        mut effects: impl FnMut(V, I) -> E + 'a,
    ) -> Cursor<'a, V, I, WorkingSet<usize>> {
        let step = move |block, instruction, facts: &mut WorkingSet<usize>| {
            for effect in effects(block, instruction) {
                match effect.checked(self.fact_count())? {
                    Effect::Generate(fact) => facts.insert(fact),
                    Effect::Kill(fact) => facts.remove(fact),
                }
            }
            Ok(())
        };
        let arrive = |block, set: &mut Option<WorkingSet<usize>>| {
            set.get_or_insert_with(WorkingSet::of_numbers).load(self.side(block, self.direction)?);
            Ok(())
        };
        Cursor::new(self.numbering.vertices(), self.direction, arrive, instructions, step)
    }
}

impl<V: Vertex, T: Copy + Eq + Hash> Sets<V, T> {
    /// As [`Solution::cursor`]. For liveness, `apply` is [`WorkingSet::step_back`].
    pub fn cursor<'a, I: Copy + PartialEq + Debug, L: IntoIterator<Item = I>>(
        &'a self,
        instructions: impl FnMut(V) -> L + 'a,
        mut apply: impl FnMut(V, I, &mut WorkingSet<T>) + 'a,
    ) -> Cursor<'a, V, I, WorkingSet<T>> {
        let facts = &self.facts;
        let arrive = |block, set: &mut Option<WorkingSet<T>>| {
            // `apply` may have put the set of another analysis in its place.
            set.take_if(|set| !set.is_of(&self.items));
            let set = set.get_or_insert_with(|| WorkingSet::of_items(&self.items));
            set.load(facts.side(block, facts.direction)?);
            Ok(())
        };
        let step = move |block, instruction, set: &mut _| {
            apply(block, instruction, set);
            Ok(())
        };
        Cursor::new(facts.numbering.vertices(), facts.direction, arrive, instructions, step)
    }
}
