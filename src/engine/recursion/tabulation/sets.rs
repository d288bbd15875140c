//! Sets of facts, each fact with the contexts in which it holds.
//!
//! Facts are listed, since few of all possible ones hold at a point. Contexts are bits, 64 to a word, since a fact
//! often holds in many, and its flow function is then called once for all of them.

use alloc::vec::Vec;

use smallvec::SmallVec;

/// A fact at the start of a procedure, numbered within that procedure.
pub(super) type Context = usize;

/// The context of the facts that are made within a procedure. They return to every call of it.
pub(super) const ZERO: Context = 0;

/// A fact, in some of the contexts of one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item<F> {
    pub(super) word: u32,
    pub(super) fact: F,
    pub(super) contexts: u64,
}

impl<F: Copy> Item<F> {
    pub(super) fn new(fact: F, context: Context) -> Self {
        Self { word: (context / 64) as u32, fact, contexts: 1 << (context % 64) }
    }

    /// Every list is in the order of this, and has it at most once.
    #[inline(always)]
    pub(super) fn key(&self) -> (u32, F) {
        (self.word, self.fact)
    }

    /// Whether the keys are equal, without a branch.
    #[inline(always)]
    fn is_like(&self, other: &Self) -> bool
    where
        F: Eq,
    {
        (self.word == other.word) & (self.fact == other.fact)
    }
}

/// The words that have a context, in order, each with its bits.
#[derive(Clone, Debug, Default)]
pub(super) struct Contexts(SmallVec<[(u32, u64); 1]>);

impl Contexts {
    #[inline(always)]
    fn find(&self, word: u32) -> Result<usize, usize> {
        match self.0.first() {
            Some(first) if first.0 == word => Ok(0),
            _ => self.0.binary_search_by_key(&word, |own| own.0),
        }
    }

    #[inline(always)]
    pub(super) fn word(&self, word: u32) -> u64 {
        self.find(word).map_or(0, |place| self.0[place].1)
    }

    #[inline]
    pub(super) fn words(&self) -> &[(u32, u64)] {
        &self.0
    }

    /// Returns the bits that the word had before.
    #[inline(always)]
    pub(super) fn add_word(&mut self, word: u32, bits: u64) -> u64 {
        match self.find(word) {
            Ok(place) => {
                let own = &mut self.0[place].1;
                core::mem::replace(own, *own | bits)
            }
            Err(place) => {
                if bits != 0 {
                    self.0.insert(place, (word, bits));
                }
                0
            }
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, context: Context) {
        self.add_word((context / 64) as u32, 1 << (context % 64));
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        for &(word, bits) in other.words() {
            self.add_word(word, bits);
        }
    }

    pub(super) fn remove_all(&mut self, other: &Self) {
        self.0.retain(|(word, bits)| {
            *bits &= !other.word(*word);
            *bits != 0
        });
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        self.0.iter().any(|&(word, bits)| other.word(word) & bits != 0)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}

/// The contexts that these `bits` of a `word` stand for.
#[inline(always)]
pub(super) fn members(word: u32, mut bits: u64) -> impl Iterator<Item = Context> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(64 * word as usize + lowest as usize)
    })
}

/// A list that is being made from items that come nearly in order.
#[derive(Clone, Debug)]
pub(super) struct Gathered<F> {
    items: Vec<Item<F>>,
    /// Those that belong too far back to be moved there one at a time.
    late: Vec<Item<F>>,
}

const LONGEST_MOVE: usize = 128;

impl<F: Copy + Ord> Gathered<F> {
    pub(super) fn reusing(mut items: Vec<Item<F>>) -> Self {
        items.clear();
        Self { items, late: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, item: Item<F>) {
        if self.items.last().is_none_or(|last| last.key() < item.key()) {
            self.items.push(item);
        } else {
            self.add_earlier(item);
        }
    }

    /// Adds an item that comes after all that have been added in this way, where none has been added in any other.
    #[inline(always)]
    pub(super) fn push(&mut self, item: Item<F>) {
        self.items.push(item);
    }

    #[inline]
    fn add_earlier(&mut self, item: Item<F>) {
        match self.items.binary_search_by_key(&item.key(), Item::key) {
            Ok(place) => self.items[place].contexts |= item.contexts,
            Err(place) if self.items.len() - place <= LONGEST_MOVE => {
                self.items.insert(place, item)
            }
            Err(_) => self.late.push(item),
        }
    }

    #[inline]
    pub(super) fn finish(mut self) -> Vec<Item<F>> {
        if !self.late.is_empty() {
            self.items.append(&mut self.late);
            self.items.sort_by_key(Item::key);
            self.items.dedup_by(|later, kept| {
                let is_repeat = later.key() == kept.key();
                kept.contexts |= if is_repeat { later.contexts } else { 0 };
                is_repeat
            });
        }
        self.items
    }
}

/// Items in the order of their keys.
pub(super) type List<F> = Vec<Item<F>>;

/// The facts that have arrived at a point.
#[derive(Clone, Debug)]
pub(super) struct Row<F> {
    pub(super) items: List<F>,
    /// The part of those that has not been passed on yet.
    pub(super) fresh: List<F>,
}

impl<F> Default for Row<F> {
    fn default() -> Self {
        Self { items: Vec::new(), fresh: Vec::new() }
    }
}

/// The items of `list` that are in one word.
#[inline(always)]
pub(super) fn in_word<F>(list: &[Item<F>], word: u32) -> &[Item<F>] {
    if word == 0 && list.last().is_none_or(|last| last.word == 0) {
        return list;
    }
    &list[list.partition_point(|it| it.word < word)..list.partition_point(|it| it.word <= word)]
}

/// A list that is so many times as long as another is searched for its items, and not walked.
const SEARCH_ADVANTAGE: usize = 32;

/// Adds `items` to `list`, and shows `on_new` the part of each that `list` did not have.
#[inline]
pub(super) fn merge<F: Copy + Ord>(
    list: &mut List<F>,
    items: &[Item<F>],
    mut on_new: impl FnMut(Item<F>),
) {
    let is_long = list.len() > SEARCH_ADVANTAGE * (items.len() + 1);
    let mut place = 0;
    let mut missing = 0;
    for item in items {
        if is_long {
            place += list[place..].partition_point(|own| own.key() < item.key());
        }
        loop {
            match list.get_mut(place) {
                Some(own) if own.is_like(item) => {
                    let contexts = item.contexts & !own.contexts;
                    if contexts != 0 {
                        own.contexts |= contexts;
                        on_new(Item { contexts, ..*item });
                    }
                    place += 1;
                }
                Some(own) if own.key() < item.key() => {
                    place += 1;
                    continue;
                }
                _ => {
                    missing += 1;
                    on_new(*item);
                }
            }
            break;
        }
    }
    if missing > 0 {
        insert_missing(list, items, missing);
    }
}

/// From the back, so that each item moves once.
#[inline]
fn insert_missing<F: Copy + Ord>(list: &mut List<F>, items: &[Item<F>], mut missing: usize) {
    // The items below this are where they were.
    let mut unmoved = list.len();
    if list.capacity() < unmoved + missing {
        // Rows are most of the memory, so they grow by less than usual.
        list.reserve_exact(missing.max(unmoved / 2));
    }
    if missing == items.len() && list.last().is_none_or(|last| last.key() < items[0].key()) {
        return list.extend_from_slice(items);
    }
    list.resize(unmoved + missing, items[0]);
    for &item in items.iter().rev() {
        while unmoved > 0 && list[unmoved - 1].key() > item.key() {
            unmoved -= 1;
            list[unmoved + missing] = list[unmoved];
        }
        if unmoved == 0 || !list[unmoved - 1].is_like(&item) {
            missing -= 1;
            list[unmoved + missing] = item;
            if missing == 0 {
                break;
            }
        }
    }
}
