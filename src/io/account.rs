//! The one account of the fields that an answer leaves unused.

use std::format;
use std::prelude::rust_2024::*;

use super::error::listed;
use super::parts::is_sure;
use super::{Field, GraphFile, Owner, Part, Setting, Warning};

/// What a computation used of a graph's fields, and what its answer depends on.
///
/// ```
/// use semipath::io::{Owner, Part, Reader, Usage};
///
/// let file = Reader::new().read_bytes("roads.csv", b"from,to,cost,reverse_cost\na,b,1,2\n")?;
/// let usage = Usage::new().depends_on(Owner::Edges, Part::Weight).uses(Owner::Edges, "cost");
/// assert!(file.account(&usage).unwrap().text.contains("reverse_cost"));
/// # Ok::<(), semipath::io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Usage {
    parts: Vec<(Owner, Part)>,
    used: Vec<(Owner, String)>,
}

impl Usage {
    /// For an answer that depends on the vertices and edges alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says that a field with this part could change the answer. Leave it out where the user chose the field.
    pub fn depends_on(mut self, owner: Owner, part: Part) -> Self {
        self.parts.push((owner, part));
        self
    }

    /// Says that a field was used, if there is one of this name.
    pub fn uses(mut self, owner: Owner, name: &str) -> Self {
        self.used.push((owner, name.into()));
        self
    }
}

impl GraphFile {
    /// One warning for all the fields that could change the answer and went unused.
    ///
    /// Those are the fields with a part on which the answer depends. A field of unknown meaning counts too, if it
    /// could play such a part and no field that was used plainly does.
    pub fn account(&self, usage: &Usage) -> Option<Warning> {
        let resolved = usage.used.iter().filter_map(|(owner, name)| {
            Some((*owner, self.graph.attributes(*owner).resolve(name)?))
        });
        let used = Vec::from_iter(resolved);
        let is_used = |field: &Field| used.contains(&(field.owner, &*field.name));

        let (mut clauses, mut settings) = (Vec::new(), Vec::new());
        let mut reported: Vec<&Field> = Vec::new();
        // The way back is an edge that the graph lacks, so it bears on every answer.
        for &(owner, part) in [(Owner::Edges, Part::Reverse)].iter().chain(&usage.parts) {
            let fields = self.fields().iter().filter(|field| field.owner == owner);
            let mut players = fields.clone().filter(|field| field.part == part && is_used(field));
            // Vertices have amounts of all kinds. One is missed only by a computation that asks them for a weight.
            let is_asked = owner == Owner::Edges || usage.used.iter().any(|it| it.0 == owner);
            let is_open = is_asked && !players.any(|field| is_sure(&self.graph, field));
            let matters = |field: &&Field| {
                let is_like = field.part == part || is_open && self.could_play(field, part);
                is_like && !is_used(field) && !reported.contains(field)
            };
            let unused = Vec::from_iter(fields.filter(matters).take(9));
            if unused.is_empty() {
                continue;
            }
            clauses.push(self.clause(part, &unused));
            if (owner, part) == (Owner::Edges, Part::Weight) {
                settings.push(Setting::Weight);
            }
            reported.extend(unused);
        }
        let fields = reported.into_iter().cloned().collect();
        (!clauses.is_empty()).then(|| Warning { text: clauses.join("; "), settings, fields })
    }

    fn could_play(&self, field: &Field, part: Part) -> bool {
        match (part, field.part, field.owner) {
            (Part::Weight | Part::Lower | Part::Upper | Part::Supply, Part::Amount, _) => true,
            (Part::Weight, Part::Label, Owner::Edges) => {
                self.graph.edges.holds_amounts(&field.name)
            }
            (Part::Label, Part::Text, _) => true,
            _ => false,
        }
    }

    /// `unused` is not empty, and has one owner.
    fn clause(&self, part: Part, unused: &[&Field]) -> String {
        let names = listed(unused.iter().map(|field| &*field.name));
        let whose = if unused[0].owner == Owner::Edges { "edges'" } else { "vertices'" };
        match part {
            Part::Reverse => {
                format!("{names} goes unused, so edges are taken only from tail to head")
            }
            Part::Guard => {
                let is_guarded = |&edge: &usize| {
                    unused.iter().any(|it| self.edge_text(&it.name, edge).is_some())
                };
                let count = (0..self.ends().len()).filter(is_guarded).count();
                let have = if count == 1 { "edge has a guard" } else { "edges have guards" };
                format!(
                    "{count} {have} in {names}, and guards are not evaluated, so a walk may not be executable"
                )
            }
            Part::StartLabel => "the label on the arrow to the start goes unused".into(),
            Part::Label => {
                format!("the {whose} texts in {names} go unused, since labels are named \"label\"")
            }
            Part::Lower | Part::Upper => {
                format!(
                    "the {whose} numbers in {names} go unused, since bounds are named \"lower\" and \"upper\""
                )
            }
            _ => format!("the {whose} numbers in {names} go unused"),
        }
    }
}
