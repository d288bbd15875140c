use alloc::vec::Vec;

/// Fewer items than this are sorted faster by comparing.
const FEW: usize = 64;
const MOST_BITS: u32 = 11;

/// A stable sort in linear time, least significant digit first.
pub(crate) fn radix_sort<T: Copy>(items: &mut Vec<T>, key: impl Fn(&T) -> u32) {
    if items.len() < FEW {
        return items.sort_by_key(key);
    }
    let key_bits = items.iter().fold(1, |all, item| all | key(item)).ilog2() + 1;
    let bits = key_bits.div_ceil(key_bits.div_ceil(MOST_BITS));
    let (mut spare, mut starts) = (items.clone(), alloc::vec![0u32; 1 << bits]);
    for shift in (0..key_bits).step_by(bits as usize) {
        let digit = |item: &T| (key(item) >> shift & ((1 << bits) - 1)) as usize;
        starts.fill(0);
        items.iter().for_each(|item| starts[digit(item)] += 1);
        starts.iter_mut().fold(0, |total, start| total + core::mem::replace(start, total));
        for item in &*items {
            let start = &mut starts[digit(item)];
            spare[*start as usize] = *item;
            *start += 1;
        }
        core::mem::swap(items, &mut spare);
    }
}
