use clap::Args;
use semipath::graph::dominators;

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style};
use crate::output::{self, Json, Picture, Table, Tone};

/// The immediate dominator of each vertex
#[derive(Args)]
#[command(
    after_help = "Example:\n  semipath dominators main.dot --dot | dot -Tsvg > dominators.svg"
)]
pub struct Dominators {
    #[command(flatten)]
    common: Common,
    /// The root [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
}

impl Dominators {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        let root = input.start(self.from.as_deref())?;
        let tree = dominators(&input.file, root).map_err(|error| input.explain(error))?;
        let title = format!("dominators from {}", input.shown(root));
        match input.style() {
            Style::Json => {
                let idom = Json::object(
                    tree.iter().map(|(vertex, idom)| (input.id(vertex), input.vertex_json(idom))),
                );
                Json::object([("from", input.vertex_json(root)), ("idom", idom)]).print()
            }
            Style::Text => {
                output::line(&title)?;
                let mut table = Table::new(&input, &["vertex", "immediate dominator"]);
                tree.iter()
                    .for_each(|(vertex, idom)| table.row([input.shown(vertex), input.shown(idom)]));
                table.print()
            }
            Style::Dot => {
                let mut picture =
                    Picture::new(&input, title + "; dotted where no edge joins the two");
                picture.fade();
                picture.tone_vertex(root, Tone::Chosen);
                let mut is_drawn = vec![false; input.file.vertex_count()];
                for (edge, &(from, to)) in input.file.ends().iter().enumerate() {
                    if tree.immediate(to) == Ok(Some(from))
                        && !std::mem::replace(&mut is_drawn[to as usize], true)
                    {
                        picture.tone_edge(edge, Tone::Chosen);
                    }
                }
                tree.iter().for_each(|(vertex, _)| picture.tone_vertex(vertex, Tone::Plain));
                tree.iter()
                    .filter(|&(vertex, _)| !is_drawn[vertex as usize])
                    .for_each(|(vertex, idom)| picture.add_arrow(idom, vertex));
                picture.print()
            }
        }
    }
}
