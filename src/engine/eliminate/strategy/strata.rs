//! A schedule of compressions for a path that grows at its top, after which every vertex is a few
//! pointers from the top. Vertices are named by their heights.
//!
//! It is the recursion behind Ackermann's function. Row 0 points every vertex at each new top. A higher
//! row cuts the path into blocks of growing sizes, points a finished block at its end, and leaves the
//! ends to the row below. Each row adds two pointers to a walk and needs far fewer sizes than the last,
//! so row α(n) takes O(α(n)) for each vertex and walk. For any n that a machine can hold, that is row 2.

/// The vertices since the last multiple of this are left to plain compression, which costs O(1) on so
/// few. It spreads the cost of the rows thin.
const GROUP: usize = 32;

/// The sizes of the blocks in rows 1 and 2. A block of the next size holds as many of size `s` as the
/// row below can serve with `s` compressions each.
const SIZES: [&[usize]; 2] = [&[1, 2, 6, 42, 1806, 3_263_442], &[1, 2, 12]];

/// The lowest vertex that a walk may compress while the top is at `top`.
pub(super) fn group_start(top: u32) -> u32 {
    top - top % GROUP as u32
}

/// Visits the vertices to point at a new `top`, in an order in which each takes one step.
pub(super) fn for_each_due(top: usize, mut lift: impl FnMut(usize)) {
    if top.is_multiple_of(GROUP) {
        (top - GROUP..top).rev().for_each(&mut lift);
        extend(SIZES.len(), 0, GROUP, top / GROUP, &mut lift);
    }
}

/// Adds member `top` to the members `base + stride × i`, which `row` serves.
fn extend(row: usize, base: usize, stride: usize, top: usize, lift: &mut impl FnMut(usize)) {
    let height = |member: usize| base + stride * member;
    let Some(sizes) = row.checked_sub(1).map(|below| SIZES[below]) else {
        return (0..top).rev().map(height).for_each(lift);
    };
    let (finished, open) = sizes.split_at(sizes.partition_point(|&size| top.is_multiple_of(size)));
    let size = finished[finished.len() - 1];
    (top - size..top).rev().map(height).for_each(&mut *lift);
    let first = open.first().map_or(0, |larger| top - top % larger);
    extend(row - 1, height(first), stride * size, (top - first) / size, lift);
    open.iter().map(|larger| height(top - top % larger)).for_each(lift);
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{GROUP, for_each_due, group_start};

    #[test]
    fn walks_are_short_and_the_work_is_linear() {
        let (mut ancestor, mut moved): (Vec<usize>, _) = (Vec::new(), 0);
        for top in 1..1_000_000 {
            ancestor.push(top);
            for_each_due(top, |vertex| {
                let above = core::mem::replace(&mut ancestor[vertex], top);
                assert!(above == top || ancestor[above] == top, "{vertex} takes two steps");
                moved += usize::from(above != top);
            });
            let up = |&vertex: &usize| Some(ancestor[vertex]);
            let walk = core::iter::successors(Some(top * 7919 % 1_000_003 % top), up);
            let end = group_start(top as u32) as usize;
            assert!(walk.take_while(|&vertex| vertex < end && ancestor[vertex] < end).count() <= 5);
            assert!(moved <= 2 * top + GROUP);
        }
    }
}
