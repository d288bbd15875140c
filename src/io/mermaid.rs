//! Mermaid's flowcharts, and its state diagrams without nested states.

use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::limits::SizeAllowance;
use super::names::Interner;
use super::{ReadError, memory};

/// Statements that only draw.
const DECORATION: &[&str] = &[
    "classDef",
    "class",
    "style",
    "linkStyle",
    "click",
    "direction",
    "end",
    "accTitle:",
    "accDescr:",
    "hide",
];

/// Where the transitions out of a state diagram lead, if they have labels.
const EXIT: &str = "[*]";

fn opens_diagram(row: &str) -> bool {
    is_fence(row) && row.trim_matches(['`', '~', ' ', '{', '}']) == "mermaid"
}

fn is_fence(row: &str) -> bool {
    row.starts_with("```") || row.starts_with("~~~")
}

/// The lines after any front matter, without comments. Of Markdown they are those of its first diagram.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let rows = (1..).zip(text.lines().map(str::trim));
    let fence = text
        .contains("```")
        .then(|| rows.clone().position(|(_, row)| opens_diagram(row)))
        .flatten();
    let mut rows = rows
        .skip(fence.map_or(0, |fence| fence + 1))
        .take_while(move |(_, row)| fence.is_none() || !is_fence(row))
        .filter(|(_, row)| !row.is_empty() && !row.starts_with("%%") && !is_fence(row))
        .peekable();
    if rows.next_if(|row| row.1 == "---").is_some() {
        rows.find(|row| row.1 == "---");
    }
    rows
}

pub(super) fn is_mermaid(text: &str) -> bool {
    let first =
        statements(text).next().map_or("", |row| row.1.split(';').next().unwrap_or_default());
    match Vec::from_iter(first.split_whitespace().take(3))[..] {
        _ if text.contains("mermaid") && text.lines().any(|row| opens_diagram(row.trim())) => true,
        ["gantt" | "gitGraph" | "mindmap" | "journey" | "sankey-beta" | "block-beta"] => true,
        ["graph" | "flowchart", "TD" | "TB" | "BT" | "LR" | "RL"] | ["flowchart"] => true,
        [kind] => {
            kind.contains("Diagram") && kind.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        }
        _ => false,
    }
}

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    if let Some((line, _)) = (1..).zip(text.lines()).filter(|it| opens_diagram(it.1.trim())).nth(1)
    {
        return Err(ReadError::at(
            line,
            "this Markdown has a second Mermaid diagram, and a file is read as one graph",
        ));
    }
    let (mut rows, mut parser) = (
        statements(text),
        MermaidParser {
            draft: Draft::new(),
            allowance: SizeAllowance::new(text),
            rest: "",
            subgraphs: Interner::default(),
            link_ids: Interner::default(),
            line: 1,
        },
    );
    let (line, first) = rows.next().unwrap_or((1, ""));
    let (header, more) = first.split_once(';').unwrap_or((first, ""));
    let is_flowchart = header.starts_with("graph") || header.starts_with("flowchart");
    if !is_flowchart && !header.starts_with("stateDiagram") {
        return Err(ReadError::at(
            line,
            format!(
                "of Mermaid only flowcharts and state diagrams are read, not {}",
                quoted(header)
            ),
        ));
    }
    let mut rows = [(line, more.trim())].into_iter().chain(rows);
    while let Some((line, row)) = rows.next() {
        (parser.line, parser.rest) = (line, row);
        let keyword = row.split([' ', '\t', ';']).next().unwrap_or_default();
        // A node may be called `class` or `style`.
        let after = row[keyword.len()..].trim_start();
        let is_link = ["--", "==", "-.", "&", "<-", "~~"].iter().any(|it| after.starts_with(it));
        match keyword {
            "" if row.is_empty() => {}
            "subgraph" if !is_link => {
                parser.subgraphs.intern(
                    after.split(['[', ';']).next().unwrap_or_default().trim_matches([' ', '"']),
                );
                parser.after_semicolon(is_flowchart)?;
            }
            _ if DECORATION.contains(&keyword) && !is_link => {
                parser.after_semicolon(is_flowchart)?
            }
            _ if is_flowchart => parser.links()?,
            "note" if !is_link => {
                if !row.contains(':') && !rows.any(|row| row.1 == "end note") {
                    return Err(ReadError::at(line, "this note is never ended"));
                }
            }
            _ => parser.state()?,
        }
    }
    let MermaidParser { mut draft, subgraphs, .. } = parser;
    draft.is_state_machine = !is_flowchart;
    let is_box =
        |&vertex: &u32| subgraphs.find(&draft.names.get(vertex).unwrap_or_default()).is_some();
    let linked_box = draft.ends.iter().position(|(from, to)| is_box(from) || is_box(to));
    if let Some(edge) = linked_box {
        let cause = "this link ends at a subgraph, which is not read: link the nodes within it";
        return Err(ReadError::at(draft.edge_lines[edge] as usize, cause));
    }
    Ok(draft)
}

struct MermaidParser<'a> {
    draft: Draft,
    allowance: SizeAllowance,
    rest: &'a str,
    subgraphs: Interner,
    link_ids: Interner,
    line: usize,
}

impl<'a> MermaidParser<'a> {
    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start();
        taken
    }

    fn accept(&mut self, token: &str) -> bool {
        self.rest.starts_with(token) && !self.take(token.len()).is_empty()
    }

    fn span(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        ReadError::at(
            self.line,
            format!("expected {expected} in Mermaid, found {}", quoted(self.rest)),
        )
    }

    /// A statement that only draws may be followed by links on the same line.
    fn after_semicolon(&mut self, is_flowchart: bool) -> Result<(), ReadError> {
        let Some((_, after)) = self.rest.split_once(';') else { return Ok(()) };
        self.rest = after.trim_start();
        let has_link = ["--", "==", "-."].iter().any(|stroke| after.contains(stroke));
        match (has_link, is_flowchart) {
            (false, _) => Ok(()),
            (true, true) => self.links(),
            (true, false) => self.state(),
        }
    }

    fn name(&mut self) -> &'a str {
        // A hyphen or a point is part of a name if a letter or a digit follows.
        let is_end = |&(at, c): &(usize, char)| {
            !(c.is_alphanumeric()
                || c == '_'
                || "-./".contains(c) && self.rest[at + 1..].starts_with(char::is_alphanumeric))
        };
        self.take(self.rest.char_indices().find(is_end).map_or(self.rest.len(), |end| end.0))
    }

    /// What stands within `@{ … }`, if that comes next.
    fn properties(&mut self) -> Result<Option<&'a str>, ReadError> {
        if !self.accept("@{") {
            return Ok(None);
        }
        let mut is_quoted = false;
        let end = self.rest.find(|character| {
            is_quoted ^= character == '"';
            character == '}' && !is_quoted
        });
        let properties = self.take(end.ok_or_else(|| self.unexpected("`}` on this line"))?);
        self.accept("}");
        Ok(Some(properties))
    }

    fn node(&mut self) -> Result<u32, ReadError> {
        let name = self.name();
        if name.is_empty() {
            return Err(self.unexpected("a name"));
        }
        let vertex = self.draft.vertex(name, self.line).0;
        let opening = self.span(|c| "[({>".contains(c));
        if opening > 0 {
            self.take(opening);
            let quote = self
                .rest
                .strip_prefix('"')
                .and_then(|rest| rest.find('"'))
                .map_or(0, |end| end + 2);
            let end = self.rest[quote..]
                .find([']', ')', '}'])
                .ok_or_else(|| self.unexpected("a label and its closing bracket"))?;
            let label = self.take(quote + end).trim_matches(['"', ' ', '/', '\\']);
            self.draft.vertices.set_text(vertex as usize, "label", label);
            self.take(self.span(|c| "])}".contains(c)));
        }
        if let Some((_, after)) = self.properties()?.and_then(|it| it.split_once("label:")) {
            let after = after.trim_start();
            let label =
                after.strip_prefix('"').map_or(after.split(',').next(), |it| it.split('"').next());
            self.draft.vertices.set_text(
                vertex as usize,
                "label",
                label.unwrap_or_default().trim(),
            );
        }
        if self.accept(":::") {
            self.name();
        }
        Ok(vertex)
    }

    fn nodes(&mut self) -> Result<Vec<u32>, ReadError> {
        let mut nodes = std::vec![self.node()?];
        while self.accept("&") {
            memory::push(&mut nodes, self.node()?);
        }
        Ok(nodes)
    }

    /// A stroke with its heads.
    fn stroke(&mut self) -> &'a str {
        let start = usize::from(self.rest.starts_with(['<', 'o', 'x']));
        let end = self.rest[start..]
            .find(|c| !"-.=~".contains(c))
            .map_or(self.rest.len(), |len| start + len);
        self.take(if end < start + 2 {
            0
        } else {
            end + usize::from(self.rest[end..].starts_with(['>', 'o', 'x']))
        })
    }

    fn links(&mut self) -> Result<(), ReadError> {
        // Properties may belong to a link that was given an id.
        if let Some((id, _)) = self.rest.split_once("@{")
            && self.link_ids.find(id).is_some()
        {
            self.name();
            self.properties()?;
            return if ["", ";"].contains(&self.rest) {
                Ok(())
            } else {
                Err(self.unexpected("the end of the line"))
            };
        }
        let mut tails = self.nodes()?;
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            if self.accept(";") {
                if self.rest.trim_end_matches([';', ' ']) == "end" {
                    break;
                }
                tails = if self.rest.is_empty() { tails } else { self.nodes()? };
                continue;
            }
            let id_len = self.span(|c| c.is_alphanumeric() || c == '_');
            if id_len > 0 && self.rest[id_len..].starts_with('@') {
                let id = self.take(id_len);
                self.link_ids.intern(id);
                self.accept("@");
            }
            let first = self.stroke();
            let (mut last, mut label) = (first, None);
            if ["--", "-.", "=="].contains(&first.trim_start_matches('<')) {
                let end = self.rest.char_indices().find(|it| {
                    ["--", ".-", "=="].iter().any(|end| self.rest[it.0..].starts_with(end))
                });
                label = end.map(|end| self.take(end.0));
                last = self.stroke();
            } else if self.accept("|") {
                label = self.rest.find('|').map(|end| self.take(end));
                self.accept("|");
            }
            if last.is_empty() {
                return Err(self.unexpected("a link"));
            }
            let heads = self.nodes()?;
            self.allowance.spend(tails.len().saturating_mul(heads.len()), "edges", self.line)?;
            let is_directed =
                last.ends_with(['>', 'o', 'x']) && !first.starts_with(['<', 'o', 'x']);
            let column = self.draft.edges.column("label");
            let label =
                label.map(|label| self.draft.edges.value(column, label.trim_matches(['"', ' '])));
            for &from in &tails {
                for &to in &heads {
                    if first.contains('~') {
                        self.draft.leave_out("invisible edges", 1);
                        continue;
                    }
                    let edge = self.draft.link(from, to, !is_directed, self.line);
                    if let Some(label) = label {
                        self.draft.edges.set(edge, label);
                    }
                }
            }
            tails = heads;
        }
        Ok(())
    }

    fn state(&mut self) -> Result<(), ReadError> {
        if self.rest.ends_with('{')
            || self.rest == "--"
            || ["<<fork>>", "<<join>>"].iter().any(|it| self.rest.ends_with(it))
        {
            return Err(ReadError::at(
                self.line,
                "Mermaid's nested and concurrent states are not read",
            ));
        }
        if self.accept("state ") {
            let (label, name) = self
                .rest
                .rsplit_once(" as ")
                .map_or((None, self.rest), |(label, name)| (Some(label), name));
            self.rest = name.trim();
            let vertex = self.node()? as usize;
            label.inspect(|label| {
                self.draft.vertices.set_text(vertex, "label", label.trim_matches('"'))
            });
            self.accept("<<choice>>");
            let is_done = self.rest.is_empty() || self.rest.starts_with("%%");
            return if is_done { Ok(()) } else { Err(self.unexpected("the end of the line")) };
        }
        let end = |parser: &mut Self| (!parser.accept("[*]")).then(|| parser.node()).transpose();
        let (from, to) = (end(self)?, self.accept("-->").then(|| end(self)).transpose()?);
        if !self.rest.is_empty() && !self.rest.starts_with("%%") && !self.accept(":") {
            return Err(self.unexpected("`-->` or `:`"));
        }
        let label = self.rest.split("%%").next().unwrap_or_default().trim();
        match (from, to) {
            (None, Some(Some(start))) => {
                self.draft.mark_start(start, label);
                self.draft.leave_out("arrows to a start", 1);
            }
            (Some(last), Some(None)) if label.is_empty() => {
                memory::push(&mut self.draft.accepting, last)
            }
            (Some(from), Some(to)) => {
                let to = to.unwrap_or_else(|| {
                    let exit = self.draft.vertex(EXIT, self.line).0;
                    memory::push(&mut self.draft.accepting, exit);
                    exit
                });
                let edge = self.draft.add_edge(from, to, self.line);
                if !label.is_empty() {
                    self.draft.edges.set_text(edge, "label", label);
                }
            }
            (Some(state), None) if !label.is_empty() => {
                self.draft.vertices.set_text(state as usize, "description", label)
            }
            (Some(_), None) => {}
            (None, _) => return Err(ReadError::at(self.line, "`[*]` must lead to a state")),
        }
        Ok(())
    }
}
