use clap::Args;
use semipath::graph::{Loop, loop_forest};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style};
use crate::output::{self, Picture, Stream, Table, Tone};

/// The loops and how they nest, irreducible ones included
#[derive(Args)]
#[command(after_help = "Example:\n  semipath loops main.dot")]
pub struct LoopsCommand {
    #[command(flatten)]
    common: Common,
    /// The root [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
}

impl LoopsCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[]);
        let root = input.start(self.from.as_deref())?;
        let forest = loop_forest(&input.file, root).map_err(|error| input.explain(error))?;
        let loops = forest.loops();
        let title =
            format!("{} from {}", output::counted(loops.len(), "loop", "loops"), input.shown(root));
        match input.style() {
            Style::Json => {
                let loops = Stream::list(loops.iter().map(|found| json(&input, found)));
                Stream::object([("from", Stream::vertex(&input, root)), ("loops", loops)]).print()
            }
            Style::Text => {
                output::line(&title)?;
                let table = Table::new(&input, &["header", "depth", "inside", "kind", "blocks"]);
                table.print_each(loops.iter(), |found| {
                    let blocks = Vec::from_iter(found.blocks.iter().map(|&it| input.shown(it)));
                    [
                        input.shown(found.header),
                        found.depth.to_string().into(),
                        found.parent.map_or("".into(), |parent| input.shown(parent)),
                        if found.is_reducible { "" } else { "irreducible" }.into(),
                        blocks.join(", ").into(),
                    ]
                })
            }
            Style::Dot => {
                let mut picture =
                    Picture::new(&input, title + "; headers and back edges are highlighted");
                for found in &loops {
                    picture.tone_vertex(
                        found.header,
                        if found.is_reducible { Tone::Chosen } else { Tone::Alert },
                    );
                    found
                        .blocks
                        .iter()
                        .for_each(|&it| picture.note_vertex(it, format!("depth {}", found.depth)));
                }
                for (edge, &(from, to)) in input.file.ends().iter().enumerate() {
                    if forest.contains(to, from) == Ok(true) {
                        picture.tone_edge(edge, Tone::Chosen);
                    }
                }
                picture.print()
            }
        }
    }
}

fn json<'a>(input: &'a Input, found: &'a Loop<u32>) -> Stream<'a> {
    Stream::object([
        ("header", Stream::vertex(input, found.header)),
        ("parent", found.parent.map(|parent| input.vertex_json(parent)).into()),
        ("blocks", Stream::vertices(input, &found.blocks)),
        ("depth", found.depth.into()),
        ("reducible", found.is_reducible.into()),
    ])
}
