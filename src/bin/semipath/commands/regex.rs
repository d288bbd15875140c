use clap::Args;
use semipath::automata::to_regex;
use semipath::graph::{Edge, EdgeList, GraphView};

use crate::failure::Failure;
use crate::input::{Input, Use};
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Tone};

const EMPTY_WORDS: [&str; 6] = ["ε", "ϵ", "ɛ", "λ", "<eps>", "<epsilon>"];
const NEST_LIMIT: usize = 250;

/// A regular expression for an automaton
///
/// An edge's label is the word that it reads. An empty label, ε or λ reads nothing.
#[derive(Args)]
#[command(after_help = "Example:\n  semipath regex comment.dot")]
pub struct RegexCommand {
    #[command(flatten)]
    common: Common,
    /// The start state [default: the marked ones]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// The accepting states [default: those drawn as double circles]
    #[arg(long, value_name = "V,…")]
    to: Vec<String>,
    /// Read a label such as "a,b" as alternatives, cut at this character
    #[arg(long, value_name = "CHAR")]
    separator: Option<char>,
    /// The longest expression to print, in bytes
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 24)]
    max_size: usize,
}

impl RegexCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[Use::Labels, Use::Steps, Use::FirstStep]);
        let starts = input.starts(self.from.as_deref())?;
        let accepting = if self.to.is_empty() {
            input.file.accepting().to_vec()
        } else {
            input.vertices(&self.to)?
        };
        if accepting.is_empty() {
            return Err(input.refuse(None, "no state is marked as accepting: give --to"));
        }
        let mut words = self.words(&input)?;
        if !input.file.is_directed() {
            words.extend(words.clone().into_iter().map(|(from, to, word)| (to, from, word)));
        }
        // Several starts follow a new one, by the empty word.
        let state_count = input.file.vertex_count() + usize::from(starts.len() > 1);
        let start = if let [only] = starts[..] { only } else { state_count as u32 - 1 };
        words.extend(
            starts.iter().filter(|&&state| state != start).map(|&state| (start, state, "")),
        );
        let automaton = EdgeList::new(state_count, &words);
        let language =
            to_regex(automaton, |edge| edge.weight.into(), start, accepting.iter().copied())
                .map_err(|error| input.explain(error))?;
        let text = language
            .text(self.max_size)
            .map_err(|error| input.refuse(None, format!("{error}; --max-size raises it")))?;
        let nesting = language.nesting();
        // Anchors put one more level around it.
        if nesting >= NEST_LIMIT {
            input.warn(&format!(
                "the expression nests {nesting} deep: Rust's regex crate needs a nest_limit above its \
                 default of {NEST_LIMIT}, and Python's re may need a higher recursion limit"
            ));
        }
        match input.style() {
            Style::Json => Json::object([
                ("regex", text.as_str().into()),
                ("size", language.size().into()),
                ("nesting", nesting.into()),
            ])
            .print(),
            Style::Text => output::line(&text),
            Style::Dot => {
                let mut picture = Picture::new(
                    &input,
                    if text.len() <= 200 {
                        text
                    } else {
                        format!("an expression of {} bytes", text.len())
                    },
                );
                accepting.iter().for_each(|&state| picture.tone_vertex(state, Tone::Chosen));
                for &start in &starts {
                    picture.note_vertex(start, "start");
                }
                picture.print()
            }
        }
    }

    /// An edge for each word that an edge of the file reads.
    fn words<'a>(&self, input: &'a Input) -> Result<Vec<(u32, u32, &'a str)>, Failure> {
        let file = &input.file;
        // A table without a header gives digits to its third column, not to a label.
        let label = |edge: Edge<u32>| {
            file.edge_text("label", edge.index).or_else(|| file.edge_text("3", edge.index))
        };
        let blank_cells_are_empty =
            file.format() == semipath::io::Format::Table && file.has_edge_attribute("label");
        let mut words = Vec::new();
        for (from, to, edge) in file.edges() {
            let missing = || {
                input.refuse(
                    Some(edge.index),
                    "this edge has no label; for the empty word, label it ε",
                )
            };
            let label = label(edge).or(blank_cells_are_empty.then_some("")).ok_or_else(missing)?;
            let alternatives: Vec<&str> = match self.separator {
                Some(separator) if label.chars().count() > 1 => {
                    label.split(separator).map(str::trim).collect()
                }
                _ => vec![label],
            };
            words.extend(
                alternatives
                    .into_iter()
                    .map(|word| (from, to, if EMPTY_WORDS.contains(&word) { "" } else { word })),
            );
        }
        if let Some((_, _, word)) =
            words.iter().find(|(_, _, word)| word.len() > 1 && word.contains(','))
        {
            input.warn(&format!(
                "the label {word:?} is read as one word; for alternatives, give --separator ,"
            ));
        }
        Ok(words)
    }
}
