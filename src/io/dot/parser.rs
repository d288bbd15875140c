//! The grammar of DOT, with a stack of open subgraphs instead of recursion.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use super::labels;
use super::lexer::{Lexer, Token};
use crate::io::attributes::{Attributes, Value};
use crate::io::draft::Draft;
use crate::io::error::quoted;
use crate::io::limits::{SizeAllowance, check_depth};
use crate::io::{ReadError, Setting, memory};

/// A graph, or a subgraph directly in one: either may be a function.
pub(super) struct GraphPart {
    pub(super) name: String,
    pub(super) label: String,
    pub(super) members: Vec<u32>,
}

/// What a subgraph keeps between its appearances.
#[derive(Clone, Default)]
struct Subgraph {
    number: usize,
    label: String,
    members: Vec<u32>,
    /// By column, so that a later default replaces an earlier one.
    node_defaults: BTreeMap<u32, Value>,
    edge_defaults: BTreeMap<u32, Value>,
}

#[derive(Default)]
struct Scope {
    name: Option<String>,
    subgraph: Subgraph,
    /// Its own defaults over those of the scopes around it.
    node_defaults: BTreeMap<u32, Value>,
    edge_defaults: BTreeMap<u32, Value>,
    /// The operands so far of the statement at hand.
    chain: Vec<Operand>,
}

struct Operand {
    nodes: Vec<u32>,
    subgraph: Option<String>,
    line: usize,
}

struct DotParser<'a> {
    lexer: Lexer<'a>,
    allowance: SizeAllowance,
    draft: Draft,
    parts: Vec<GraphPart>,
    scope: Scope,
    outer: Vec<Scope>,
    /// By the number of the subgraph around each, and its name.
    closed: BTreeMap<(usize, String), Subgraph>,
    subgraph_count: usize,
    /// The vertices before this belong to earlier graphs of the file.
    first_own: u32,
    is_strict: bool,
    is_directed: bool,
    /// The edges that a later statement can name again: by ends and `key`.
    named_edges: BTreeMap<(u32, u32, String), usize>,
}

/// Reads the graphs of a file into one draft. `after_graph` is shown each with its parts.
pub(super) fn parse(
    text: &str,
    mut after_graph: impl FnMut(&mut Draft, &[GraphPart]) -> AfterGraph,
) -> Result<Draft, ReadError> {
    let mut parser = DotParser {
        lexer: Lexer::new(text)?,
        allowance: SizeAllowance::new(text),
        draft: Draft::new(),
        parts: Vec::new(),
        scope: Scope::default(),
        outer: Vec::new(),
        closed: BTreeMap::new(),
        subgraph_count: 0,
        first_own: 0,
        is_strict: false,
        is_directed: true,
        named_edges: BTreeMap::new(),
    };
    loop {
        parser.graph()?;
        match after_graph(&mut parser.draft, &std::mem::take(&mut parser.parts)) {
            AfterGraph::Stop => return Ok(parser.draft),
            AfterGraph::Forget => parser.draft = Draft::new(),
            AfterGraph::Continue => {}
        }
        parser.lexer.accept(";")?;
        if parser.lexer.token == Token::End {
            return Ok(parser.draft);
        }
    }
}

/// What to do after a graph.
pub(super) enum AfterGraph {
    Continue,
    Forget,
    Stop,
}

impl DotParser<'_> {
    fn graph(&mut self) -> Result<(), ReadError> {
        self.is_strict = self.lexer.accept("strict")?;
        self.is_directed = self.lexer.accept("digraph")?;
        if !self.is_directed && !self.lexer.accept("graph")? {
            return Err(self.lexer.unexpected("`graph` or `digraph`"));
        }
        let name = self.lexer.accept_id()?.unwrap_or_default().into_owned();
        self.lexer.expect("{")?;
        self.first_own = self.draft.names.len() as u32;
        self.closed.clear();
        self.named_edges.clear();
        loop {
            if !self.scope.chain.is_empty() {
                self.continue_statement()?;
            } else if !self.lexer.accept("}")? {
                self.begin_statement()?;
            } else if let Some(around) = self.outer.pop() {
                self.close_subgraph(around)?;
            } else {
                let Subgraph { label, members, .. } = std::mem::take(&mut self.scope).subgraph;
                self.parts.push(GraphPart { name, label, members });
                return Ok(());
            }
        }
    }

    fn begin_statement(&mut self) -> Result<(), ReadError> {
        if self.lexer.accept(";")? {
            return Ok(());
        }
        if let Token::Symbol(kind @ ("graph" | "node" | "edge")) = self.lexer.token {
            self.lexer.advance()?;
            if !self.lexer.is("[") {
                return Err(self.lexer.unexpected(&format!(
                    "`[` after `{kind}`; as a name it goes in double quotes"
                )));
            }
            let (scope, assignments) = (&mut self.scope, assignments(&mut self.lexer)?);
            let (attributes, own, inherited) = match kind {
                "node" => (
                    &mut self.draft.vertices,
                    &mut scope.subgraph.node_defaults,
                    &mut scope.node_defaults,
                ),
                "edge" => (
                    &mut self.draft.edges,
                    &mut scope.subgraph.edge_defaults,
                    &mut scope.edge_defaults,
                ),
                _ => {
                    assignments
                        .into_iter()
                        .filter(|(name, _)| name == "label")
                        .for_each(|(_, label)| scope.subgraph.label = label);
                    return Ok(());
                }
            };
            for value in values(attributes, &assignments) {
                own.insert(value.column, value);
                inherited.insert(value.column, value);
            }
            return Ok(());
        }
        let line = self.lexer.line;
        match self.lexer.accept_id()? {
            Some(name) if self.lexer.accept("=")? => {
                let text = value_text(&mut self.lexer, &name)?;
                if name == "label" {
                    self.scope.subgraph.label = text;
                }
                Ok(())
            }
            Some(name) => self.nodes(&name, line),
            None => self.open_subgraph("a statement or `}`"),
        }
    }

    /// After an operand: another one, or the end of the statement.
    fn continue_statement(&mut self) -> Result<(), ReadError> {
        let [own, other] = if self.is_directed { ["->", "--"] } else { ["--", "->"] };
        if self.lexer.is(other) {
            return Err(self.lexer.unexpected(&format!("`{own}` in this kind of graph")));
        }
        if self.lexer.accept(own)? {
            let line = self.lexer.line;
            return match self.lexer.accept_id()? {
                Some(name) => self.nodes(&name, line),
                None => self.open_subgraph("a node or a subgraph"),
            };
        }
        let (mut chain, assignments) =
            (std::mem::take(&mut self.scope.chain), assignments(&mut self.lexer)?);
        if let [Operand { nodes, line, .. }] = &chain[..] {
            let values = values(&mut self.draft.vertices, &assignments);
            self.allowance.spend(
                nodes.len().saturating_mul(values.len()),
                "attribute values",
                *line,
            )?;
            nodes.iter().for_each(|&node| {
                values.iter().for_each(|&value| self.draft.vertices.set(node as usize, value))
            });
            return Ok(());
        }
        let key = assignments.iter().rfind(|(name, _)| name == "key").map(|(_, key)| &**key);
        let values = values(&mut self.draft.edges, &assignments);
        for operand in &mut chain {
            // A later operand may have opened the same subgraph again and added to it.
            if let Some(latest) = operand
                .subgraph
                .take()
                .and_then(|name| self.closed.get(&(self.scope.subgraph.number, name)))
            {
                self.allowance.spend(
                    latest.members.len() - operand.nodes.len(),
                    "members of subgraphs",
                    operand.line,
                )?;
                operand.nodes.clone_from(&latest.members);
            }
        }
        for (Operand { nodes: tails, .. }, Operand { nodes: heads, line, .. }) in
            chain.iter().zip(&chain[1..])
        {
            let each = 1
                + values.len()
                + self.scope.edge_defaults.len()
                + key.map_or(0, |key| key.len() / 8);
            self.allowance.spend(
                tails.len().saturating_mul(heads.len()).saturating_mul(each),
                "edges",
                *line,
            )?;
            for (from, to) in tails.iter().flat_map(|&from| heads.iter().map(move |&to| (from, to)))
            {
                let edge = self.edge(from, to, key, *line);
                values.iter().for_each(|&value| self.draft.edges.set(edge, value));
            }
        }
        Ok(())
    }

    fn edge(&mut self, from: u32, to: u32, key: Option<&str>, line: usize) -> usize {
        let new = self.draft.ends.len();
        if let Some(key) = if self.is_strict { Some("") } else { key } {
            let (first, second) =
                if self.is_directed { (from, to) } else { (from.min(to), from.max(to)) };
            memory::require_to_double(self.named_edges.len(), 128 + key.len());
            let edge = *self.named_edges.entry((first, second, key.into())).or_insert(new);
            if edge != new {
                return edge;
            }
        }
        self.scope.edge_defaults.values().for_each(|&value| self.draft.edges.set(new, value));
        self.draft.link(from, to, !self.is_directed, line)
    }

    /// An operand of one or more nodes with commas between, the first of which has been read.
    fn nodes(&mut self, first: &str, line: usize) -> Result<(), ReadError> {
        let mut nodes = std::vec![self.node(first, line)?];
        while self.lexer.accept(",")? {
            let name = self.lexer.expect_id("a node")?;
            memory::push(&mut nodes, self.node(&name, line)?);
        }
        memory::extend(&mut self.scope.subgraph.members, nodes.iter().copied());
        memory::require_to_double(self.scope.chain.len(), 32);
        memory::push(&mut self.scope.chain, Operand { nodes, subgraph: None, line });
        Ok(())
    }

    fn node(&mut self, name: &str, line: usize) -> Result<u32, ReadError> {
        for _port_and_compass_point in 0..2 {
            if self.lexer.accept(":")? {
                self.lexer.expect_id("a port")?;
            }
        }
        let (node, is_new) = self.draft.vertex(name, line);
        if node < self.first_own {
            return Err(ReadError::at(
                line,
                format!("{} is in an earlier graph of this file too", quoted(name)),
            )
            .settled_by(&[Setting::Function]));
        }
        if is_new {
            self.allowance.spend(self.scope.node_defaults.len(), "attribute values", line)?;
            self.scope
                .node_defaults
                .values()
                .for_each(|&value| self.draft.vertices.set(node as usize, value));
        }
        Ok(node)
    }

    fn open_subgraph(&mut self, expected: &str) -> Result<(), ReadError> {
        let name = match self.lexer.accept("subgraph")? {
            true => self.lexer.accept_id()?.map(String::from),
            false if self.lexer.is("{") => None,
            false => return Err(self.lexer.unexpected(expected)),
        };
        check_depth(self.outer.len() + 1, self.lexer.line)?;
        self.lexer.expect("{")?;
        self.subgraph_count += 1;
        let earlier =
            name.clone().and_then(|name| self.closed.remove(&(self.scope.subgraph.number, name)));
        let subgraph =
            earlier.unwrap_or(Subgraph { number: self.subgraph_count, ..Subgraph::default() });
        let over = |inherited: &BTreeMap<u32, Value>, own: &BTreeMap<u32, Value>| {
            inherited
                .values()
                .chain(own.values())
                .map(|&value| (value.column, value))
                .collect::<BTreeMap<_, _>>()
        };
        let (node_defaults, edge_defaults) = (
            over(&self.scope.node_defaults, &subgraph.node_defaults),
            over(&self.scope.edge_defaults, &subgraph.edge_defaults),
        );
        self.allowance.spend(
            node_defaults.len() + edge_defaults.len(),
            "attribute values",
            self.lexer.line,
        )?;
        self.outer.push(std::mem::replace(
            &mut self.scope,
            Scope { name, subgraph, node_defaults, edge_defaults, chain: Vec::new() },
        ));
        Ok(())
    }

    fn close_subgraph(&mut self, around: Scope) -> Result<(), ReadError> {
        let Scope { name, mut subgraph, .. } = std::mem::replace(&mut self.scope, around);
        subgraph.members.sort_unstable();
        subgraph.members.dedup();
        self.allowance.spend(subgraph.members.len(), "members of subgraphs", self.lexer.line)?;
        memory::extend(&mut self.scope.subgraph.members, subgraph.members.iter().copied());
        memory::require(2 * size_of_val(&subgraph.members[..]));
        memory::require_to_double(self.subgraph_count, 1024);
        // Attributes after a subgraph alone are not those of its nodes.
        if self.scope.chain.is_empty() && !self.lexer.is("->") && !self.lexer.is("--") {
            assignments(&mut self.lexer)?;
        } else {
            self.scope.chain.push(Operand {
                nodes: subgraph.members.clone(),
                subgraph: name.clone(),
                line: self.lexer.line,
            });
        }
        if let Some(name) = name {
            if self.outer.is_empty() {
                self.parts.push(GraphPart {
                    name: name.clone(),
                    label: subgraph.label.chars().take(200).collect(),
                    members: subgraph.members.clone(),
                });
            }
            self.closed.insert((self.scope.subgraph.number, name), subgraph);
        }
        Ok(())
    }
}

/// Any number of `[name = value, …]`.
fn assignments(lexer: &mut Lexer) -> Result<Vec<(String, String)>, ReadError> {
    let mut assignments = Vec::new();
    while lexer.accept("[")? {
        while !lexer.accept("]")? {
            let name = lexer.expect_id("an attribute or `]`")?;
            lexer.expect("=")?;
            let text = value_text(lexer, &name)?;
            memory::require_to_double(assignments.len(), 128);
            memory::push(&mut assignments, (name.into(), text));
            _ = lexer.accept(",")? || lexer.accept(";")?;
        }
    }
    Ok(assignments)
}

fn value_text(lexer: &mut Lexer, name: &str) -> Result<String, ReadError> {
    let is_html = matches!(lexer.token, Token::Html(_));
    let text = lexer.expect_id("a value")?;
    memory::require(4 * text.len());
    Ok(match is_html {
        true => labels::from_html(&text),
        false if name.ends_with("label") => labels::from_string(&text),
        false => text.into(),
    })
}

fn values(attributes: &mut Attributes, assignments: &[(String, String)]) -> Vec<Value> {
    let value = |(name, text): &(String, String)| {
        let column = attributes.column(name);
        attributes.value(column, text)
    };
    assignments.iter().map(value).collect()
}
