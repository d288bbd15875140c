//! The problem by its definition, with none of the crate's code.

use semipath::deletion::Operation;
use semipath_testkit::deletion::Dag;

pub const OPERATIONS: [Operation; 2] = [Operation::Delete, Operation::Split];

/// The edges of a DAG, sorted so that each comes after all that can precede it on a path.
pub struct Oracle(Dag);

impl Oracle {
    pub fn new(dag: &Dag) -> Self {
        let mut graph = petgraph::Graph::<(), u64>::from_edges(dag.edges.iter().copied());
        (graph.node_count()..dag.vertex_count).for_each(|_| _ = graph.add_node(()));
        let mut rank = vec![0; dag.vertex_count];
        let order = petgraph::algo::toposort(&graph, None).expect("a DAG");
        order.iter().enumerate().for_each(|(place, vertex)| rank[vertex.index()] = place);
        let mut sorted = dag.clone();
        sorted.edges.sort_by_key(|edge| rank[edge.0 as usize]);
        Self(sorted)
    }

    pub fn longest_path(&self, operation: Operation, is_chosen: impl Fn(u32) -> bool) -> u64 {
        let mut ending_at = vec![0; self.0.vertex_count];
        for &(from, to, length) in &self.0.edges {
            if operation == Operation::Split || !(is_chosen(from) || is_chosen(to)) {
                let before = if is_chosen(from) { 0 } else { ending_at[from as usize] };
                ending_at[to as usize] = u64::max(ending_at[to as usize], before + length);
            }
        }
        ending_at.into_iter().max().unwrap_or(0)
    }

    pub fn longest_path_after(&self, operation: Operation, vertices: &[u32]) -> u64 {
        let mut is_chosen = vec![false; self.0.vertex_count];
        vertices.iter().for_each(|&vertex| is_chosen[vertex as usize] = true);
        self.longest_path(operation, |vertex| is_chosen[vertex as usize])
    }

    /// The least cost over all sets of vertices; `None` if none will do.
    pub fn optimum(&self, operation: Operation, costs: &[Option<u64>], limit: u64) -> Option<u64> {
        let mut best = None;
        for set in 0..1u32 << costs.len() {
            let members = (0..costs.len()).filter(|vertex| set >> vertex & 1 == 1);
            let cost: Option<u64> = members.map(|vertex| costs[vertex]).sum();
            if cost.is_some_and(|cost| best.is_none_or(|best| cost < best))
                && self.longest_path(operation, |vertex| set >> vertex & 1 == 1) <= limit
            {
                best = cost;
            }
        }
        best
    }
}
