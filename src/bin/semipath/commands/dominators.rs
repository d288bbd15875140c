use clap::{Args, ValueEnum};
use semipath::Error;
use semipath::graph::{EndlessLoops, Frontiers, PostDominators, dominators, post_dominators_with};

use crate::failure::Failure;
use crate::input::Input;
use crate::options::{Common, Style};
use crate::output::{self, Picture, Stream, Table, Tone};

/// The immediate dominator or post-dominator of each vertex, and its frontier
#[derive(Args)]
#[command(
    after_help = "Example:\n  semipath dominators main.dot --dot | dot -Tsvg > dominators.svg"
)]
pub struct DominatorsCommand {
    #[command(flatten)]
    common: Common,
    /// The root [default: the marked start, or the only vertex without in-edges]
    #[arg(long, value_name = "V")]
    from: Option<String>,
    /// Post-dominators, towards one virtual exit after all vertices without out-edges
    #[arg(long)]
    post: bool,
    /// With --post, how a path into an endless loop counts [default: ignore, with a warning]
    #[arg(long, value_enum, value_name = "HOW", requires = "post")]
    endless: Option<Endless>,
    /// Also the dominance frontiers; with --post, the branches on which each vertex is control dependent
    #[arg(long)]
    frontiers: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Endless {
    /// Not at all, for a vertex that has another way out
    Ignore,
    /// As a way out for every vertex that reaches the loop, as in LLVM
    Exit,
}

struct TreeReport {
    /// `None` for the virtual exit.
    root: Option<u32>,
    parents: Vec<(u32, Option<u32>)>,
    frontiers: Option<Frontiers<u32>>,
}

impl DominatorsCommand {
    pub fn run(self) -> Result<(), Failure> {
        let input = Input::read(&self.common)?;
        input.declare(&[]);
        // Post-dominators need no root, but a wrong name is still an error.
        let needs_start = !self.post || self.from.is_some();
        let start = needs_start.then(|| input.start(self.from.as_deref())).transpose()?;
        let tree =
            self.solve(&input, start.filter(|_| !self.post)).map_err(|it| input.explain(it))?;
        let title = tree.root.map_or("post-dominators".into(), |root| {
            format!("dominators from {}", input.shown(root))
        });
        match input.style() {
            Style::Json => tree.json(&input).print(),
            Style::Text => output::line(&title).and_then(|()| tree.print_table(&input)),
            Style::Dot => tree.picture(&input, title).print(),
        }
    }

    fn solve(&self, input: &Input, root: Option<u32>) -> Result<TreeReport, Error<u32>> {
        let (parents, frontiers) = if let Some(root) = root {
            let tree = dominators(&input.file, root)?;
            (
                tree.iter().map(|(vertex, idom)| (vertex, Some(idom))).collect(),
                self.frontiers.then(|| tree.frontiers()),
            )
        } else {
            let endless = match self.endless {
                None | Some(Endless::Ignore) => EndlessLoops::Ignore,
                Some(Endless::Exit) => EndlessLoops::Exit,
            };
            let tree = post_dominators_with(&input.file, endless)?;
            if self.endless.is_none() {
                warn_of_endless_loops(input, &tree)?;
            }
            (tree.iter().collect(), self.frontiers.then(|| tree.control_dependences()))
        };
        Ok(TreeReport { root, parents, frontiers: frontiers.transpose()? })
    }
}

/// Tools differ on endless loops, so a user who has not chosen is told what was done.
fn warn_of_endless_loops(input: &Input, tree: &PostDominators<u32>) -> Result<(), Error<u32>> {
    for &(from, to) in input.file.ends() {
        if tree.reaches_exit(from)? && !tree.reaches_exit(to)? {
            let branch = input.name(from);
            let stuck = input.name(to);
            input.warn(&format!(
                "{stuck:?} reaches no exit, only an endless loop, so the paths through it do not count \
                 for {branch:?}; --endless exit counts them, as LLVM does"
            ));
            return Ok(());
        }
    }
    for (vertex, _) in tree.iter() {
        if !tree.reaches_exit(vertex)? {
            let stuck = input.name(vertex);
            input.warn(&format!(
                "{stuck:?} reaches no exit, so one vertex of each endless loop stands for one"
            ));
            break;
        }
    }
    Ok(())
}

impl TreeReport {
    /// The root too, since it may have a frontier.
    fn vertices(&self) -> impl Iterator<Item = (u32, Option<u32>)> + Clone {
        self.root.map(|root| (root, None)).into_iter().chain(self.parents.iter().copied())
    }

    fn frontier(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.frontiers.iter().flat_map(move |frontiers| frontiers.of(vertex)).flatten()
    }

    fn json<'a>(&'a self, input: &'a Input) -> Stream<'a> {
        let name = move |vertex| Stream::vertex(input, vertex);
        let idom = self.parents.iter().map(|&(vertex, idom)| {
            (input.id(vertex), idom.map(|idom| input.vertex_json(idom)).into())
        });
        let mut fields = Vec::from_iter(self.root.map(|root| ("from", name(root))));
        fields.push(("idom", Stream::object(idom)));
        if self.frontiers.is_some() {
            let lists = self.vertices().map(move |(vertex, _)| {
                (input.id(vertex), Stream::list(self.frontier(vertex).map(name)))
            });
            fields.push(("frontiers", Stream::object(lists)));
        }
        Stream::object(fields)
    }

    fn print_table(&self, input: &Input) -> Result<(), Failure> {
        let (header, nothing) = match self.root {
            Some(_) => (["vertex", "immediate dominator", "frontier"], "-"),
            None => (["vertex", "immediate post-dominator", "control dependent on"], "(exit)"),
        };
        let skipped = usize::from(self.root.is_some() && self.frontiers.is_none());
        Table::new(input, &header).print_each(self.vertices().skip(skipped), |(vertex, parent)| {
            let frontier =
                Vec::from_iter(self.frontier(vertex).map(|it| input.shown(it))).join(", ");
            [
                input.shown(vertex),
                parent.map_or(nothing.into(), |it| input.shown(it)),
                frontier.into(),
            ]
        })
    }

    fn picture<'a>(&self, input: &'a Input, title: String) -> Picture<'a> {
        let mut picture = Picture::new(input, title + "; dotted where no edge joins the two");
        picture.fade();
        let mut undrawn = vec![None; input.file.vertex_count()];
        for (vertex, parent) in self.vertices() {
            undrawn[vertex as usize] = parent;
            picture.tone_vertex(vertex, if parent.is_some() { Tone::Plain } else { Tone::Chosen });
            let frontier = Vec::from_iter(self.frontier(vertex).map(|it| input.shown(it)));
            if !frontier.is_empty() {
                picture.note_vertex(vertex, format!("frontier {}", frontier.join(", ")));
            }
        }
        // Arrows run the way that the edges do.
        let along = |a, b| if self.root.is_some() { (a, b) } else { (b, a) };
        for (edge, &(from, to)) in input.file.ends().iter().enumerate() {
            let (parent, child) = along(from, to);
            if undrawn[child as usize].take_if(|it| *it == parent).is_some() {
                picture.tone_edge(edge, Tone::Chosen);
            }
        }
        for (from, to) in
            (0..).zip(undrawn).filter_map(|(child, parent)| Some(along(parent?, child)))
        {
            picture.add_arrow(from, to);
        }
        picture
    }
}
