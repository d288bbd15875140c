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

#[derive(Clone, Debug, Default)]
pub(super) struct Contexts(SmallVec<[u64; 1]>);

impl Contexts {
    #[inline(always)]
    pub(super) fn word(&self, word: u32) -> u64 {
        self.0.get(word as usize).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(super) fn add_word(&mut self, word: u32, bits: u64) {
        if self.0.len() <= word as usize {
            self.0.resize(word as usize + 1, 0);
        }
        self.0[word as usize] |= bits;
    }

    /// Tells whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, context: Context) -> bool {
        let (word, bit) = ((context / 64) as u32, 1 << (context % 64));
        let is_new = self.word(word) & bit == 0;
        self.add_word(word, bit);
        is_new
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        for (word, &bits) in (0..).zip(&other.0) {
            self.add_word(word, bits);
        }
    }

    pub(super) fn remove_all(&mut self, other: &Self) {
        for (own, bits) in self.0.iter_mut().zip(&other.0) {
            *own &= !bits;
        }
    }

    #[inline]
    pub(super) fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.0.fill(0);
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<F> {
    pub(super) item: Item<F>,
    /// Those of its contexts that have not been passed on yet.
    pub(super) fresh: u64,
}

/// The facts that have arrived at a point.
pub(super) type Row<F> = Vec<Entry<F>>;

/// Tells whether the row grew. Takes time in the lengths of both.
#[inline]
pub(super) fn merge<F: Copy + Ord>(row: &mut Row<F>, items: &[Item<F>]) -> bool {
    let (mut place, mut missing, mut grown) = (0, 0, 0);
    for item in items {
        loop {
            match row.get_mut(place) {
                Some(entry) if entry.item.is_like(item) => {
                    let new = item.contexts & !entry.item.contexts;
                    entry.item.contexts |= new;
                    entry.fresh |= new;
                    grown |= new;
                    place += 1;
                }
                Some(entry) if entry.item.key() < item.key() => {
                    place += 1;
                    continue;
                }
                _ => missing += 1,
            }
            break;
        }
    }
    if missing == 0 {
        return grown != 0;
    }

    // From the back, so that each entry moves once. The entries below `unmoved` are where they were.
    let mut unmoved = row.len();
    if row.capacity() < unmoved + missing {
        // Rows are most of the memory, so they grow by less than usual.
        row.reserve_exact(missing.max(unmoved / 4));
    }
    row.resize(unmoved + missing, Entry { item: items[0], fresh: 0 });
    for &item in items.iter().rev() {
        while unmoved > 0 && row[unmoved - 1].item.key() > item.key() {
            unmoved -= 1;
            row[unmoved + missing] = row[unmoved];
        }
        if unmoved == 0 || row[unmoved - 1].item.key() != item.key() {
            missing -= 1;
            row[unmoved + missing] = Entry { item, fresh: item.contexts };
            if missing == 0 {
                break;
            }
        }
    }
    true
}
