//! Approximate minimum degree (Amestoy, Davis and Duff 1996).
//!
//! An eliminated vertex becomes an *element*, which stands for the clique of its neighbours, so
//! fill is never stored. Vertices with equal neighbourhoods merge into one *variable*. The `amd`
//! crate would need `std`, and could not stop at the fill limit.

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::{Adjacency, VertexId};
use crate::support::{Id, IdVec, ids};

/// Orders the other vertices, and then `last` as given. `None` as soon as the fill is known to pass
/// `limit`.
pub(super) fn order(
    neighbours: &Adjacency,
    last: &[VertexId],
    limit: usize,
) -> Option<Vec<VertexId>> {
    let count = neighbours.key_count();
    let mut is_held = IdVec::filled(false, count);
    last.iter().for_each(|&vertex| is_held[vertex] = true);
    // Updating a hub after each of its neighbours would take quadratic time, so hubs go late.
    let hub_degree = (10 * count.isqrt()).max(16);
    let is_hub = |vertex: &VertexId| neighbours[*vertex].len() > hub_degree;
    let mut graph = Quotient::new(neighbours, is_hub, is_held);
    let mut fill = 0usize;
    while let Some(pivot) = graph.queue.pop() {
        fill = fill.saturating_add(graph.eliminate(pivot));
        if fill > limit {
            return None;
        }
    }
    graph.order.extend(ids(count).filter(|vertex| is_hub(vertex) && !graph.is_held[*vertex]));
    graph.order.extend(last);
    Some(graph.order)
}

#[derive(Clone)]
struct QuotientNode {
    /// For a variable, its elements and then its variables in `lists`. For an element, its
    /// variables in `members`.
    start: usize,
    len: u32,
    element_count: u32,
    /// The vertices that a variable stands for; 0 for anything that is not a variable.
    weight: u32,
    /// For a variable, a bound on its degree. For an element, the weight of its variables; 0 once
    /// it is absorbed.
    degree: u32,
    /// The weight of an element's variables outside the pivot's element, if `mark` is current.
    outside: u32,
    mark: u64,
    /// The vertices of a variable form a ring.
    next_merged: VertexId,
}

impl QuotientNode {
    fn all(&self) -> Range<usize> {
        self.start..self.start + self.len as usize
    }

    fn elements(&self) -> Range<usize> {
        self.start..self.start + self.element_count as usize
    }

    fn variables(&self) -> Range<usize> {
        self.elements().end..self.all().end
    }
}

struct Quotient {
    nodes: IdVec<VertexId, QuotientNode>,
    /// These count towards the degrees of others, and are never eliminated.
    is_held: IdVec<VertexId, bool>,
    lists: Vec<VertexId>,
    members: Vec<VertexId>,
    queue: DegreeQueue,
    order: Vec<VertexId>,
    /// The weight of all variables.
    remaining: u32,
    mark: u64,
    /// The variables next to the pivot, each with a hash of its list.
    front: Vec<(u32, VertexId)>,
}

impl Quotient {
    fn new(
        neighbours: &Adjacency,
        is_hub: impl Fn(&VertexId) -> bool,
        is_held: IdVec<VertexId, bool>,
    ) -> Self {
        let count = neighbours.key_count();
        let node = |vertex: VertexId| {
            let (list, weight) = (neighbours.range(vertex), u32::from(!is_hub(&vertex)));
            let degree = neighbours[vertex].iter().filter(|other| !is_hub(other)).count() as u32;
            QuotientNode {
                start: list.start,
                len: list.len() as u32,
                element_count: 0,
                weight,
                degree,
                outside: 0,
                mark: 0,
                next_merged: vertex,
            }
        };
        let nodes: IdVec<VertexId, QuotientNode> = ids(count).map(node).collect();
        let mut queue = DegreeQueue::new(count);
        nodes
            .enumerated()
            .rev()
            .filter(|&(vertex, node)| node.weight > 0 && !is_held[vertex])
            .for_each(|(vertex, node)| queue.insert(vertex, node.degree));
        let remaining = nodes.iter().map(|node| node.weight).sum();
        Self {
            nodes,
            is_held,
            lists: neighbours.items().to_vec(),
            members: Vec::with_capacity(neighbours.items().len()),
            queue,
            order: Vec::with_capacity(count),
            remaining,
            mark: 0,
            front: Vec::new(),
        }
    }

    /// Returns the number of pairs that the step joins.
    fn eliminate(&mut self, pivot: VertexId) -> usize {
        let eliminated_before = self.order.len();
        self.output(pivot);
        self.collect_front(pivot);
        self.measure_elements();
        let mut front = core::mem::take(&mut self.front);
        front.retain_mut(|(hash, variable)| {
            self.update_list(*variable, pivot).map(|new| *hash = new).is_some()
        });
        self.merge_twins(&mut front);

        let size: u32 = front.iter().map(|&(_, variable)| self.nodes[variable].weight).sum();
        let start = self.members.len();
        for (_, variable) in front.drain(..) {
            let node = &mut self.nodes[variable];
            if node.weight > 0 {
                node.degree = (node.degree + size).min(self.remaining) - node.weight;
                if !self.is_held[variable] {
                    self.queue.insert(variable, node.degree);
                }
                self.members.push(variable);
            }
        }
        self.front = front;
        let element = &mut self.nodes[pivot];
        (element.start, element.len, element.degree) =
            (start, (self.members.len() - start) as u32, size);
        let eliminated = self.order.len() - eliminated_before;
        eliminated.saturating_mul(size as usize + (eliminated - 1) / 2)
    }

    fn output(&mut self, variable: VertexId) {
        self.remaining -= core::mem::take(&mut self.nodes[variable].weight);
        let ring = core::iter::successors(Some(variable), |&vertex| {
            Some(self.nodes[vertex].next_merged).filter(|&next| next != variable)
        });
        self.order.extend(ring);
    }

    /// Marks the variables next to the pivot, and absorbs its elements.
    fn collect_front(&mut self, pivot: VertexId) {
        self.mark += 1;
        let Self { nodes, lists, members, queue, front, mark, .. } = self;
        let mut collect = |nodes: &mut IdVec<VertexId, QuotientNode>, variables: &[VertexId]| {
            for &variable in variables {
                let node = &mut nodes[variable];
                if node.weight > 0 && node.mark != *mark {
                    node.mark = *mark;
                    queue.remove(variable);
                    front.push((0, variable));
                }
            }
        };
        for &element in &lists[nodes[pivot].elements()] {
            if core::mem::take(&mut nodes[element].degree) > 0 {
                let variables = nodes[element].all();
                collect(nodes, &members[variables]);
            }
        }
        let variables = nodes[pivot].variables();
        collect(nodes, &lists[variables]);
    }

    fn measure_elements(&mut self) {
        for &(_, variable) in &self.front {
            let weight = self.nodes[variable].weight;
            for &element in &self.lists[self.nodes[variable].elements()] {
                let node = &mut self.nodes[element];
                if node.mark != self.mark {
                    (node.mark, node.outside) = (self.mark, node.degree);
                }
                node.outside = node.outside.saturating_sub(weight);
            }
        }
    }

    /// Drops from a variable's list what the pivot's element now covers, adds that element, and
    /// bounds the degree outside it. Returns a hash of the list, or `None` if nothing is outside,
    /// so that the variable was eliminated along with the pivot.
    fn update_list(&mut self, variable: VertexId, pivot: VertexId) -> Option<u32> {
        let old = self.nodes[variable].clone();
        let (mut end, mut degree, mut hash) = (old.start, 0u32, 0u32);
        let mut first_variable = end;
        for index in old.all() {
            let other = self.lists[index];
            let node = &mut self.nodes[other];
            let is_element = index < old.elements().end;
            let outside = match is_element {
                true => node.outside,
                false if node.mark == self.mark => 0,
                false => node.weight,
            };
            if outside > 0 {
                self.lists[end] = other;
                end += 1;
                first_variable += usize::from(is_element);
                degree = degree.saturating_add(outside);
                hash = hash.wrapping_add(other.index() as u32);
            } else if is_element {
                node.degree = 0;
            }
        }
        if degree == 0 && !self.is_held[variable] {
            self.output(variable);
            return None;
        }
        // There is room: the pivot, or an element that it absorbed, has left the list.
        self.lists[end] = self.lists[first_variable];
        self.lists[first_variable] = pivot;
        let node = &mut self.nodes[variable];
        node.element_count = (first_variable + 1 - old.start) as u32;
        node.len = (end + 1 - old.start) as u32;
        node.degree = node.degree.min(degree);
        Some(hash)
    }

    fn merge_twins(&mut self, front: &mut [(u32, VertexId)]) {
        front.sort_unstable();
        for candidates in front.chunk_by(|a, b| a.0 == b.0) {
            for (index, &(_, kept)) in candidates[..candidates.len() - 1].iter().enumerate() {
                if self.nodes[kept].weight == 0 {
                    continue;
                }
                self.mark += 1;
                for &other in &self.lists[self.nodes[kept].all()] {
                    self.nodes[other].mark = self.mark;
                }
                for &(_, twin) in &candidates[index + 1..] {
                    let node = &self.nodes[twin];
                    let is_shared = |&other: &VertexId| self.nodes[other].mark == self.mark;
                    if node.weight > 0
                        && self.is_held[twin] == self.is_held[kept]
                        && node.len == self.nodes[kept].len
                        && self.lists[node.all()].iter().all(is_shared)
                    {
                        let (weight, next) = (node.weight, node.next_merged);
                        self.nodes[kept].weight += weight;
                        self.nodes[twin].weight = 0;
                        self.nodes[twin].next_merged =
                            core::mem::replace(&mut self.nodes[kept].next_merged, next);
                    }
                }
            }
        }
    }
}

/// Variables by degree, as a ring for each degree. Link `count + d` is the head of ring `d`.
struct DegreeQueue {
    links: Vec<DegreeLink>,
    count: usize,
    least: usize,
}

#[derive(Clone, Copy)]
struct DegreeLink {
    previous: u32,
    next: u32,
}

impl DegreeQueue {
    fn new(count: usize) -> Self {
        Self {
            links: (0..2 * count as u32)
                .map(|own| DegreeLink { previous: own, next: own })
                .collect(),
            count,
            least: 0,
        }
    }

    fn insert(&mut self, variable: VertexId, degree: u32) {
        let (own, head) = (variable.index() as u32, self.count + degree as usize);
        let next = core::mem::replace(&mut self.links[head].next, own);
        self.links[next as usize].previous = own;
        self.links[own as usize] = DegreeLink { previous: head as u32, next };
        self.least = self.least.min(degree as usize);
    }

    fn remove(&mut self, variable: VertexId) {
        let DegreeLink { previous, next } = self.links[variable.index()];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
    }

    fn pop(&mut self) -> Option<VertexId> {
        let first = |degree: usize| self.links[self.count + degree].next as usize;
        self.least = (self.least..self.count).find(|&degree| first(degree) < self.count)?;
        let variable = VertexId::new(first(self.least));
        self.remove(variable);
        Some(variable)
    }
}
