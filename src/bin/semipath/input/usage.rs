//! What each command declares that it reads of a file. What else could change its answer gets one warning.

use semipath::io::Owner::{Edges, Vertices};
use semipath::io::{Field, Format, Part, Setting, Usage};

use super::Input;

#[derive(Clone, Copy, PartialEq)]
pub enum Use<'a> {
    /// The weights of the edges, as [`Input::weights`] finds them.
    Weights,
    /// The same, from a field that the command chose.
    WeightsIn(&'a str),
    /// The costs of [`Input::vertex_weights`], with its argument.
    VertexWeights(Option<&'a str>),
    /// The bounds of edges and vertices, with the names of their upper ones, and the costs of vertices.
    Terms([&'a str; 2]),
    Supplies,
    FinalWeights,
    Labels,
    /// The answer assumes that each edge may follow each other.
    Steps,
    /// The answer lists or spells what happens from the very start.
    FirstStep,
}

impl Input {
    pub fn declare(&self, uses: &[Use]) {
        let usage = uses.iter().fold(Usage::new(), |usage, &one| self.add(usage, one));
        let mut clauses = Vec::new();
        let is_weighted = |one: &Use| {
            matches!(one, Use::Weights | Use::WeightsIn(_) | Use::VertexWeights(Some(_)))
        };
        if let Some(name) = self.options.weight.as_ref().filter(|_| !uses.iter().any(is_weighted)) {
            clauses.push(format!(
                "--weight {name:?} goes unused, since this answer depends on no weights"
            ));
        }
        if let Some(warning) = self.file.account(&usage) {
            clauses.push(warning.text);
            let is_number = |field: &&Field| field.owner == Edges && field.part != Part::Reverse;
            let candidate = warning.fields.iter().find(is_number);
            if let Some(field) = candidate.filter(|_| warning.settings.contains(&Setting::Weight)) {
                clauses.push(format!(
                    "give --weight {:?} to use it, or --unit for no weights",
                    field.name
                ));
            }
        }
        if !clauses.is_empty() {
            self.warn(&clauses.join("; "));
        }
    }

    fn add(&self, usage: Usage, one: Use) -> Usage {
        match one {
            Use::Weights => self.add_weights(usage, self.weight_attributes()),
            Use::WeightsIn(name) => self.add_weights(usage, [name]),
            Use::VertexWeights(Some(name)) => usage.uses(Vertices, name),
            Use::VertexWeights(None) if self.options.unit => usage,
            Use::VertexWeights(None) => {
                let has_weight = !matches!(self.file.vertex_numbers_or("weight", 1), Ok(None));
                usage
                    .depends_on(Vertices, Part::Weight)
                    .uses(Vertices, if has_weight { "weight" } else { "cost" })
            }
            Use::Terms(uppers) => {
                let mut usage = usage.uses(Vertices, "cost");
                for (owner, upper) in [Edges, Vertices].into_iter().zip(uppers) {
                    usage = usage.depends_on(owner, Part::Lower).uses(owner, "lower");
                    usage = usage.depends_on(owner, Part::Upper).uses(owner, upper);
                }
                usage
            }
            Use::Supplies => usage
                .depends_on(Vertices, Part::Supply)
                .uses(Vertices, "supply")
                .uses(Vertices, "demand"),
            Use::FinalWeights if self.file.format() == Format::Fst => usage.uses(Vertices, "final"),
            Use::FinalWeights => usage,
            Use::Labels => usage.depends_on(Edges, Part::Label).uses(Edges, "label"),
            Use::Steps => usage.depends_on(Edges, Part::Guard),
            Use::FirstStep => usage.depends_on(Vertices, Part::StartLabel),
        }
    }

    fn add_weights<'a>(&self, mut usage: Usage, names: impl IntoIterator<Item = &'a str>) -> Usage {
        for name in names {
            usage = usage.uses(Edges, name);
        }
        // The probabilities of a control-flow graph are known to be no lengths.
        if self.file.format() == Format::ControlFlow {
            usage = usage.uses(Edges, "probability");
        }
        match (&self.options.weight, self.options.unit) {
            (_, true) => usage,
            (Some(_), _) => usage.depends_on(Vertices, Part::Weight),
            (None, _) => usage.depends_on(Edges, Part::Weight).depends_on(Vertices, Part::Weight),
        }
    }
}
