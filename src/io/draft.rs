//! The records that a reader yields: vertices, edges and their fields, stored by column.

use std::prelude::rust_2024::*;

use super::attributes::Attributes;
use super::names::{Interner, Names};
use super::numbers::Notation;
use super::parts::{START_LABEL, Weights};
use super::{Owner, Part, Setting, Warning, memory};
use crate::dataflow::Effects;

/// Later warnings would only bury the first ones.
const MAX_WARNINGS: usize = 100;

/// A reader fills this in and says what its format defines. What each field means is left to `parts`.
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
    pub(super) weights: Weights,
    /// The names of fields to which the format itself gives a part.
    pub(super) vocabulary: &'static [(Part, &'static str)],
    /// Whether the labels of edges have the form `event [guard] / actions`.
    pub(super) is_state_machine: bool,
    /// The columns of a table that have the two ends.
    pub(super) end_columns: Option<[String; 2]>,
    pub(super) has_rates: bool,
    pub(super) notation: Notation,
    pub(super) starts: Vec<u32>,
    pub(super) accepting: Vec<u32>,
    pub(super) function: Option<String>,
    pub(super) effects: Option<Effects<u32>>,
    pub(super) warnings: Vec<Warning>,
    /// What the format says is no part of the graph, by kind, with a count.
    pub(super) left_out: Vec<(String, usize)>,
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
            weights: Weights::ByName,
            vocabulary: &[],
            is_state_machine: false,
            end_columns: None,
            has_rates: false,
            notation: Notation::LikelyPoint,
            starts: Vec::new(),
            accepting: Vec::new(),
            function: None,
            effects: None,
            warnings: Vec::new(),
            left_out: Vec::new(),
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
        if is_new {
            memory::push(&mut self.vertex_lines, line as u32);
        }
        (vertex, is_new)
    }

    /// Returns its index.
    #[inline]
    pub(super) fn add_edge(&mut self, from: u32, to: u32, line: usize) -> usize {
        memory::push(&mut self.ends, (from, to));
        memory::push(&mut self.edge_lines, line as u32);
        self.ends.len() - 1
    }

    /// As [`add_edge`](Self::add_edge), for one that may be undirected.
    pub(super) fn link(&mut self, from: u32, to: u32, is_undirected: bool, line: usize) -> usize {
        if is_undirected {
            memory::push(&mut self.undirected, self.ends.len() as u32);
        }
        self.add_edge(from, to, line)
    }

    /// An edge between two names.
    pub(super) fn join(&mut self, ends: [&str; 2], is_undirected: bool, line: usize) -> usize {
        let [from, to] = ends.map(|name| self.vertex(name, line).0);
        self.link(from, to, is_undirected, line)
    }

    pub(super) fn make_undirected(&mut self) {
        self.undirected = memory::collect(0..self.ends.len() as u32);
    }

    pub(super) fn attributes(&self, owner: Owner) -> &Attributes {
        match owner {
            Owner::Edges => &self.edges,
            Owner::Vertices => &self.vertices,
        }
    }

    pub(super) fn warn(&mut self, text: impl Into<String>, settings: &[Setting]) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Warning {
                text: text.into(),
                settings: settings.into(),
                fields: Vec::new(),
            });
        }
    }

    /// Counts what the file has and the graph does not. `kind` is a plural noun.
    pub(super) fn leave_out(&mut self, kind: &str, count: usize) {
        if let Some((_, total)) = self.left_out.iter_mut().find(|(other, _)| other == kind) {
            *total += count;
        } else if count > 0 && self.left_out.len() < MAX_WARNINGS {
            self.left_out.push((kind.into(), count));
        }
    }

    pub(super) fn seal(&mut self) {
        self.edges.seal();
        self.vertices.seal();
    }

    /// Makes `vertex` a start, at which an arrow with this label points.
    pub(super) fn mark_start(&mut self, vertex: u32, label: &str) {
        memory::push(&mut self.starts, vertex);
        let label = label.trim();
        if !label.is_empty() && !label.eq_ignore_ascii_case("start") {
            self.vertices.set_text(vertex as usize, START_LABEL, label);
        }
    }

    /// Removes each vertex without in-edges that `is_marker` accepts, given its out-edges, and makes
    /// their heads the starts.
    pub(super) fn remove_markers(&mut self, is_marker: impl Fn(&Self, u32, &[usize]) -> bool) {
        let mut is_entered = memory::filled(false, self.names.len());
        for &(_, to) in &self.ends {
            is_entered[to as usize] = true;
        }
        let edges = 0..self.ends.len();
        let mut arrows = memory::collect(edges.filter(|&it| !is_entered[self.ends[it].0 as usize]));
        arrows.sort_unstable_by_key(|&edge| (self.ends[edge].0, edge));
        let mut keep = memory::filled(true, self.names.len());
        for arrows in arrows.chunk_by(|&a, &b| self.ends[a].0 == self.ends[b].0) {
            let marker = self.ends[arrows[0]].0;
            keep[marker as usize] = !is_marker(self, marker, arrows);
        }
        arrows.retain(|&edge| !keep[self.ends[edge].0 as usize]);
        self.leave_out("arrows to a start", arrows.len());
        for edge in arrows {
            let label = self.edges.text("label", edge).unwrap_or_default();
            // A default label is shared, and its copies would not be.
            let label = String::from_iter(label.chars().take(200));
            self.mark_start(self.ends[edge].1, &label);
        }
        self.retain(&keep, |_, _| true);
        self.seal();
    }

    /// Keeps some vertices, and some of the edges among them. All attributes must be texts.
    /// Returns how many edges went.
    pub(super) fn retain(
        &mut self,
        keep_vertex: &[bool],
        keep_edge: impl Fn(&Self, usize) -> bool,
    ) -> usize {
        let is_kept = |(edge, &(from, to)): (usize, &(u32, u32))| {
            keep_vertex[from as usize] && keep_vertex[to as usize] && keep_edge(self, edge)
        };
        let keep_edge = memory::collect(self.ends.iter().enumerate().map(is_kept));
        if !keep_edge.contains(&false) && !keep_vertex.contains(&false) {
            return 0;
        }
        let vertex_numbers = numbers(keep_vertex);
        let edge_numbers = numbers(&keep_edge);
        let mut names = Interner::default();
        for vertex in (0..keep_vertex.len()).filter(|&vertex| keep_vertex[vertex]) {
            names.intern(&self.names.get(vertex as u32).unwrap_or_default());
        }
        self.names = Names::Listed(names);
        keep(&mut self.ends, &keep_edge);
        keep(&mut self.edge_lines, &keep_edge);
        keep(&mut self.vertex_lines, keep_vertex);
        for (from, to) in &mut self.ends {
            for end in [from, to] {
                *end = vertex_numbers[*end as usize].expect("a kept edge has kept ends");
            }
        }
        for (list, numbers) in [
            (&mut self.starts, &vertex_numbers),
            (&mut self.accepting, &vertex_numbers),
            (&mut self.undirected, &edge_numbers),
        ] {
            *list = memory::collect(list.iter().filter_map(|&item| numbers[item as usize]));
        }
        self.edges.renumber(&edge_numbers);
        self.vertices.renumber(&vertex_numbers);
        keep_edge.len() - self.ends.len()
    }
}

fn numbers(keep: &[bool]) -> Vec<Option<u32>> {
    let mut next = 0..;
    memory::collect(keep.iter().map(|&keep| if keep { next.next() } else { None }))
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
