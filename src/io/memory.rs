//! Growth that can fail.
//!
//! A failed allocation would abort the process. So whatever grows with the input grows through this
//! module, which unwinds instead, without a panic's message. [`guarded`] makes an error of that.

use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::prelude::rust_2024::*;

use super::ReadError;

/// What must stay free after a large allocation, for the small ones that nothing checks.
const HEADROOM: usize = 1 << 22;
/// Smaller allocations come out of that headroom.
const LARGE: usize = 1 << 16;

struct Exhausted;

/// Runs `work`, whose partial results must be dropped if it fails.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T, ReadError>) -> Result<T, ReadError> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome,
        Err(payload) if payload.is::<Exhausted>() => {
            Err(ReadError::new("there is not enough memory to read it"))
        }
        Err(payload) => resume_unwind(payload),
    }
}

#[cold]
pub(super) fn exhausted() -> ! {
    resume_unwind(Box::new(Exhausted))
}

/// Checks that `bytes` could be had, before a call that allocates on its own.
pub(super) fn require(bytes: usize) {
    if bytes < LARGE {
        return;
    }
    let mut probe = Vec::<u8>::new();
    if probe.try_reserve_exact(bytes.saturating_add(HEADROOM)).is_err() {
        exhausted();
    }
    // The compiler would remove an allocation that nothing uses.
    black_box(&mut probe);
}

/// For a collection that grows by small allocations: each time it has doubled, checks that it could again.
#[inline]
pub(super) fn require_to_double(len: usize, bytes_each: usize) {
    if len.is_power_of_two() {
        require(len.saturating_mul(bytes_each));
    }
}

#[inline]
pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        grow(items, more);
    }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) {
    if items.try_reserve(more).is_err() {
        exhausted();
    }
    require(LARGE.min(items.capacity() * size_of::<T>()));
}

#[inline]
pub(super) fn push<T>(items: &mut Vec<T>, item: T) {
    reserve(items, 1);
    items.push(item);
}

#[inline]
pub(super) fn push_str(text: &mut String, more: &str) {
    if text.capacity() - text.len() < more.len() {
        if text.try_reserve(more.len()).is_err() {
            exhausted();
        }
        require(LARGE.min(text.capacity()));
    }
    text.push_str(more);
}

pub(super) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut items = Vec::new();
    reserve(&mut items, capacity);
    items
}

pub(super) fn extend<T>(items: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    let more = more.into_iter();
    reserve(items, more.size_hint().0);
    for item in more {
        push(items, item);
    }
}

pub(super) fn collect<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    extend(&mut all, items);
    all
}

pub(super) fn filled<T: Clone>(item: T, count: usize) -> Vec<T> {
    collect(std::iter::repeat_n(item, count))
}
