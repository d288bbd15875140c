//! A graph as a reader puts it together.

use std::prelude::rust_2024::*;

use super::attributes::Attributes;
use super::names::{Interner, Names};
use super::numbers::Notation;
use crate::dataflow::Effects;

#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) names: Names,
    pub(super) ends: Vec<(u32, u32)>,
    /// The edges that can be taken both ways, ascending.
    pub(super) undirected: Vec<u32>,
    pub(super) edge_lines: Vec<u32>,
    /// Where each listed vertex first comes.
    pub(super) vertex_lines: Vec<u32>,
    pub(super) edges: Attributes,
    pub(super) vertices: Attributes,
    /// The attributes that could be the weight. More than one is ambiguous.
    pub(super) weights: Vec<String>,
    /// The columns of a table that have the two ends.
    pub(super) end_columns: Option<[String; 2]>,
    pub(super) has_rates: bool,
    pub(super) notation: Notation,
    pub(super) starts: Vec<u32>,
    pub(super) accepting: Vec<u32>,
    pub(super) function: Option<String>,
    pub(super) effects: Option<Effects<u32>>,
    pub(super) warnings: Vec<String>,
}

impl Draft {
    /// For vertices that get their names one by one.
    pub(super) fn new() -> Self {
        Self {
            names: Names::Listed(Interner::default()),
            ends: Vec::new(),
            undirected: Vec::new(),
            edge_lines: Vec::new(),
            vertex_lines: Vec::new(),
            edges: Attributes::default(),
            vertices: Attributes::default(),
            weights: Vec::new(),
            end_columns: None,
            has_rates: false,
            notation: Notation::LikelyPoint,
            starts: Vec::new(),
            accepting: Vec::new(),
            function: None,
            effects: None,
            warnings: Vec::new(),
        }
    }

    pub(super) fn numbered(first: usize, count: usize) -> Self {
        Self { names: Names::Numbered { first, count }, ..Self::new() }
    }

    /// The vertex of this name, and whether it is new.
    pub(super) fn vertex(&mut self, name: &str, line: usize) -> (u32, bool) {
        let Names::Listed(names) = &mut self.names else {
            unreachable!("a reader either numbers its vertices or names them")
        };
        let vertex = names.intern(name);
        let is_new = vertex as usize == self.vertex_lines.len();
        self.vertex_lines.extend(is_new.then_some(line as u32));
        (vertex, is_new)
    }

    /// Returns its index.
    #[inline]
    pub(super) fn add_edge(&mut self, from: u32, to: u32, line: usize) -> usize {
        self.ends.push((from, to));
        self.edge_lines.push(line as u32);
        self.ends.len() - 1
    }

    /// An edge between two names.
    pub(super) fn join(&mut self, ends: [&str; 2], is_undirected: bool, line: usize) -> usize {
        let [from, to] = ends.map(|name| self.vertex(name, line).0);
        self.undirected.extend(is_undirected.then_some(self.ends.len() as u32));
        self.add_edge(from, to, line)
    }

    pub(super) fn make_undirected(&mut self) {
        self.undirected = (0..self.ends.len() as u32).collect();
    }

    pub(super) fn seal(&mut self) {
        self.edges.seal();
        self.vertices.seal();
    }

    /// Removes each vertex without in-edges that `is_marker` accepts, given its out-edges, and makes
    /// their heads the starts.
    pub(super) fn remove_markers(&mut self, is_marker: impl Fn(&Self, u32, &[usize]) -> bool) {
        let mut keep = std::vec![false; self.names.len()];
        self.ends.iter().for_each(|&(_, to)| keep[to as usize] = true);
        let mut arrows: Vec<usize> =
            (0..self.ends.len()).filter(|&edge| !keep[self.ends[edge].0 as usize]).collect();
        arrows.sort_by_key(|&edge| self.ends[edge].0);
        keep.fill(true);
        for arrows in arrows.chunk_by(|&a, &b| self.ends[a].0 == self.ends[b].0) {
            let marker = self.ends[arrows[0]].0;
            if is_marker(self, marker, arrows) {
                keep[marker as usize] = false;
                self.starts.extend(arrows.iter().map(|&edge| self.ends[edge].1));
            }
        }
        self.retain(&keep, |_, _| true);
    }

    /// Keeps some vertices, and some of the edges among them. All attributes must be texts.
    pub(super) fn retain(
        &mut self,
        keep_vertex: &[bool],
        keep_edge: impl Fn(&Self, usize) -> bool,
    ) {
        let is_kept = |(edge, &(from, to)): (usize, &(u32, u32))| {
            keep_vertex[from as usize] && keep_vertex[to as usize] && keep_edge(self, edge)
        };
        let keep_edge: Vec<bool> = self.ends.iter().enumerate().map(is_kept).collect();
        if !keep_edge.contains(&false) && !keep_vertex.contains(&false) {
            return;
        }
        let (vertex_numbers, edge_numbers) = (numbers(keep_vertex), numbers(&keep_edge));
        let mut names = Interner::default();
        (0..)
            .zip(keep_vertex)
            .filter(|(_, keep)| **keep)
            .filter_map(|(vertex, _)| self.names.get(vertex))
            .for_each(|name| _ = names.intern(&name));
        self.names = Names::Listed(names);
        self.ends = kept(&self.ends, &keep_edge)
            .into_iter()
            .filter_map(|(from, to)| vertex_numbers[from as usize].zip(vertex_numbers[to as usize]))
            .collect();
        (self.edge_lines, self.vertex_lines) =
            (kept(&self.edge_lines, &keep_edge), kept(&self.vertex_lines, keep_vertex));
        for (list, numbers) in [
            (&mut self.starts, &vertex_numbers),
            (&mut self.accepting, &vertex_numbers),
            (&mut self.undirected, &edge_numbers),
        ] {
            *list = list.iter().filter_map(|&item| numbers[item as usize]).collect();
        }
        self.edges.renumber(&edge_numbers);
        self.vertices.renumber(&vertex_numbers);
    }
}

fn numbers(keep: &[bool]) -> Vec<Option<u32>> {
    let mut next = 0..;
    keep.iter().map(|&keep| if keep { next.next() } else { None }).collect()
}

fn kept<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|(_, keep)| **keep).map(|(item, _)| *item).collect()
}
