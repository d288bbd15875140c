use std::io::{self, Write};

use semipath::graph::{Edge, GraphView};

use super::harmless;
use crate::failure::Failure;
use crate::input::Input;

/// How a vertex or an edge stands in the answer. The colours suit colour-blind readers too.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    /// Outside the answer, as when unreached.
    Faint,
    /// Part of the answer.
    Chosen,
    /// To remove or avoid, or the cause of trouble.
    Alert,
}

impl Tone {
    fn vertex_style(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Faint => r##", color="#cccccc", fillcolor="#ffffff", fontcolor="#999999""##,
            Self::Chosen => r##", color="#0072b2", fillcolor="#d6eaf8", penwidth=1.6"##,
            Self::Alert => r##", color="#d55e00", fillcolor="#fde3d0", penwidth=1.6"##,
        }
    }

    fn edge_style(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Faint => r##", color="#cccccc", fontcolor="#999999""##,
            Self::Chosen => r##", color="#0072b2", fontcolor="#0072b2", penwidth=2.2"##,
            Self::Alert => {
                r##", color="#d55e00", fontcolor="#d55e00", penwidth=2.2, style=dashed"##
            }
        }
    }
}

#[derive(Clone, Default)]
struct Look {
    tone: Tone,
    note: String,
    /// The layout goes by the edges that are not cut, so that those that are lead backward.
    is_cut: bool,
}

/// The graph in DOT, with an answer drawn on it.
pub struct Picture<'a> {
    input: &'a Input,
    title: String,
    vertices: Vec<Look>,
    edges: Vec<Look>,
    extra_edges: Vec<(u32, u32)>,
}

impl<'a> Picture<'a> {
    pub fn new(input: &'a Input, title: impl Into<String>) -> Self {
        let (vertices, edges) = (
            vec![Look::default(); input.file.vertex_count()],
            vec![Look::default(); input.file.ends().len()],
        );
        Self { input, title: title.into(), vertices, edges, extra_edges: Vec::new() }
    }

    /// Makes everything faint, so that only what is then toned stands out.
    pub fn fade(&mut self) {
        self.vertices.iter_mut().chain(&mut self.edges).for_each(|look| look.tone = Tone::Faint);
    }

    pub fn tone_vertex(&mut self, vertex: u32, tone: Tone) {
        self.vertices[vertex as usize].tone = tone;
    }

    /// `edge` is an index in the file.
    pub fn tone_edge(&mut self, edge: usize, tone: Tone) {
        self.edges[edge].tone = tone;
    }

    /// Tones the edges of a result, and their ends.
    pub fn tone_walk(&mut self, edges: &[Edge<u32>], tone: Tone) {
        for &edge in edges {
            self.tone_edge(self.input.file.edge_index(edge), tone);
            [edge.from, edge.to].into_iter().for_each(|end| self.tone_vertex(end, tone));
        }
    }

    /// `edge` is an index in the file.
    pub fn cut_edge(&mut self, edge: usize) {
        (self.edges[edge].tone, self.edges[edge].is_cut) = (Tone::Alert, true);
    }

    /// Shows `vertices` as removed, and their edges faint.
    pub fn cut_vertices(&mut self, vertices: &[u32]) {
        vertices.iter().for_each(|&vertex| self.tone_vertex(vertex, Tone::Alert));
        for (&(from, to), look) in self.input.file.ends().iter().zip(&mut self.edges) {
            if [from, to].iter().any(|&end| self.vertices[end as usize].tone == Tone::Alert) {
                look.tone = Tone::Faint;
            }
        }
    }

    /// Text under the name of a vertex.
    pub fn note_vertex(&mut self, vertex: u32, note: impl ToString) {
        self.vertices[vertex as usize].note = note.to_string();
    }

    /// Text under the label of an edge.
    pub fn note_edge(&mut self, edge: usize, note: impl ToString) {
        self.edges[edge].note = note.to_string();
    }

    /// An arrow of the answer that is no edge of the graph.
    pub fn add_arrow(&mut self, from: u32, to: u32) {
        self.extra_edges.push((from, to));
    }

    pub fn print(&self) -> Result<(), Failure> {
        super::print(|out| self.write(out))
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let file = &self.input.file;
        let id = |vertex| quoted(&harmless(&self.input.id(vertex)));
        let (kind, arrow) = if file.is_directed() { ("digraph", "->") } else { ("graph", "--") };
        writeln!(out, "{kind} {{")?;
        writeln!(
            out,
            "  graph [label={}, labelloc=t, fontname=Helvetica, fontsize=14, pad=0.2, ranksep=0.35];",
            label(&self.title, "")
        )?;
        writeln!(
            out,
            r##"  node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=11, height=0.35, color="#555555", fillcolor="#f6f6f6"];"##
        )?;
        writeln!(
            out,
            r##"  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7, color="#777777", fontcolor="#444444"];"##
        )?;
        for (vertex, Look { tone, note, .. }) in (0..).zip(&self.vertices) {
            let ring = if file.accepting().binary_search(&vertex).is_ok() {
                ", peripheries=2"
            } else {
                ""
            };
            writeln!(
                out,
                "  {} [label={}{}{ring}];",
                id(vertex),
                label(&self.input.shown(vertex), note),
                tone.vertex_style()
            )?;
        }
        for (index, (&(from, to), Look { tone, note, is_cut })) in
            file.ends().iter().zip(&self.edges).enumerate()
        {
            let text =
                file.edge_text("label", index).filter(|text| text != note).unwrap_or_default();
            let both_ways =
                if file.is_directed() && file.is_undirected(index) { ", dir=none" } else { "" };
            let loose = if *is_cut { ", constraint=false" } else { "" };
            writeln!(
                out,
                "  {} {arrow} {} [label={}{}{both_ways}{loose}];",
                id(from),
                id(to),
                label(text, note),
                tone.edge_style()
            )?;
        }
        for &(from, to) in &self.extra_edges {
            writeln!(
                out,
                "  {} {arrow} {} [dir=forward, constraint=false, style=dotted{}];",
                id(from),
                id(to),
                Tone::Chosen.edge_style()
            )?;
        }
        writeln!(out, "}}")
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"")
}

/// Graphviz would read `&` as the start of an entity.
fn label(name: &str, note: &str) -> String {
    let lines = name.lines().chain(note.lines()).filter(|line| !line.is_empty());
    format!(
        "\"{}\"",
        lines
            .map(|line| escaped(&harmless(line)).replace('&', "&amp;"))
            .collect::<Vec<_>>()
            .join(r"\n")
    )
}
