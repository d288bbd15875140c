use std::collections::BTreeMap;
use std::format;
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;

use super::decode::{self, Text};
use super::draft::Draft;
use super::error::listed;
use super::numbers::Notation;
use super::{DecimalMark, Format, GraphFile, Header, Labels, ReadError, Setting};
use super::{
    adjacency, bench, compression, control_flow, dimacs, dot, fst, gml, graphml, graphwalker,
    guess, json, matrix, matrix_market, memory, mermaid, ntriples, pace, pajek, states, table,
    transitions, vector,
};

/// Reads graph files, compressed or not, in time and memory linear in their size.
///
/// With no option set it works everything out from the file, and refuses a file that could mean two
/// things. A text may take 2 GiB, nest 1,000 deep, and describe 2²⁴ items more than it has bytes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    function: Option<String>,
    encoding: Option<String>,
    decimal: Option<DecimalMark>,
    undirected: bool,
    labels: Option<Labels>,
    table: table::TableOptions,
}

impl Reader {
    /// A reader with no option set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides the guess from name and content.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Reads one function of a DOT or JSON Lines file that holds several.
    pub fn function(self, name: &str) -> Self {
        Self { function: Some(name.into()), ..self }
    }

    /// Sets the encoding by a label such as `windows-1251`. A byte-order mark overrides it.
    pub fn encoding(self, label: &str) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Says whether `1,234` is a little over one or over a thousand.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Lets every edge be taken both ways.
    pub fn undirected(self) -> Self {
        Self { undirected: true, ..self }
    }

    /// Says whether a file of OpenFst has an acceptor or a transducer.
    pub fn labels(self, labels: Labels) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Says whether a table has a header.
    pub fn header(mut self, header: Header) -> Self {
        self.table.header = Some(header);
        self
    }

    /// Sets the ASCII character between the cells of a table. A space stands for any run of blanks.
    pub fn delimiter(mut self, delimiter: u8) -> Self {
        self.table.delimiter = Some(delimiter);
        self
    }

    /// Names the columns of a table that hold the two ends, by header or by number from 1.
    pub fn columns(mut self, from: &str, to: &str) -> Self {
        self.table.columns = Some([from.into(), to.into()]);
        self
    }

    /// Reads the graph in a file. The path `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed or ambiguous, is past a limit, or holds several
    /// control-flow graphs of which none was chosen.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<GraphFile, ReadError> {
        only(self.read_all(path)?)
    }

    /// As [`read`](Self::read), from memory. `name` is for errors and for guessing the format.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<GraphFile, ReadError> {
        only(self.parse(name, || decode::read_all(bytes, bytes.len()))?)
    }

    /// Reads every function of a file of control-flow graphs, or the one graph of any other.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_all(&self, path: impl AsRef<Path>) -> Result<Vec<GraphFile>, ReadError> {
        let path = path.as_ref();
        let mut files = self.parse(&name_of(path), || load(path))?;
        if let [chain] = &mut files[..]
            && chain.format == Format::Transitions
            && let Some(labels) = Self::labels_beside(path)
        {
            match self.read_labels(labels, chain).map(|mut labels| labels.remove("init")) {
                Ok(Some(starts)) if !starts.is_empty() => chain.set_starts(starts),
                Ok(_) => {}
                Err(error) => chain.warn(format!("the labels beside it go unused: {error}")),
            }
        }
        Ok(files)
    }

    /// The `.lab` file that lies beside a `.tra` file, if there is one. Either may be compressed.
    pub fn labels_beside(path: impl AsRef<Path>) -> Option<PathBuf> {
        let name = path.as_ref().to_str()?;
        let endings = || [""].into_iter().chain(compression::EXTENSIONS);
        let stem = endings().find_map(|end| name.strip_suffix(end)?.strip_suffix(".tra"))?;
        endings().map(|end| PathBuf::from(format!("{stem}.lab{end}"))).find(|it| it.is_file())
    }

    /// Reads a vector: numbers in one row or one column, or a Matrix Market file of one column.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_vector(&self, path: impl AsRef<Path>) -> Result<Vec<f64>, ReadError> {
        self.read_text(path.as_ref(), |text| vector::read(text, self.decimal))
    }

    /// Reads a `.lab` file of PRISM or Storm: the states of `chain` that have each label.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_labels(
        &self,
        path: impl AsRef<Path>,
        chain: &GraphFile,
    ) -> Result<BTreeMap<String, Vec<u32>>, ReadError> {
        self.read_text(path.as_ref(), |text| states::labels(text, chain))
    }

    /// Reads a `.srew` file of PRISM or Storm, or any rows of a state and its reward: the reward of each
    /// state of `chain`, and 0 where none is given.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_rewards(
        &self,
        path: impl AsRef<Path>,
        chain: &GraphFile,
    ) -> Result<Vec<f64>, ReadError> {
        self.read_text(path.as_ref(), |text| states::rewards(text, chain))
    }

    fn read_text<T>(
        &self,
        path: &Path,
        read: impl FnOnce(&str) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let work = || read(&decode::text(load(path)?, self.encoding.as_deref())?.text);
        memory::guarded(work).map_err(|error| error.in_file(&name_of(path)))
    }

    fn parse(
        &self,
        name: &str,
        load: impl FnOnce() -> Result<Vec<u8>, ReadError>,
    ) -> Result<Vec<GraphFile>, ReadError> {
        let work = || {
            let Text { text, mut warning } = decode::text(load()?, self.encoding.as_deref())?;
            if text.trim().is_empty() {
                return Err(ReadError::new("the file is empty"));
            }
            let format = match self.format {
                None => guess::format(name, &text)?,
                Some(Format::Json) => json::format(&text),
                Some(format) => format,
            };
            let drafts = self.drafts(format, &text)?;
            drop(text);
            let mut files = memory::with_capacity(drafts.len());
            for mut draft in drafts {
                if let Some(warning) = warning.take() {
                    draft.warn(warning, &[Setting::Encoding]);
                }
                draft.notation = self.decimal.map_or(draft.notation, Notation::Given);
                memory::require_to_double(files.len(), 1024);
                let mut file = GraphFile::new(name, format, draft);
                if self.undirected {
                    file.graph.make_undirected();
                }
                files.push(file);
            }
            Ok(files)
        };
        memory::guarded(work).map_err(|error| error.in_file(name))
    }

    fn drafts(&self, format: Format, text: &str) -> Result<Vec<Draft>, ReadError> {
        let function = self.function.as_deref();
        let draft = match format {
            Format::ControlFlow => return control_flow::read(text, function),
            Format::Dot => dot::read(text, function),
            _ if function.is_some() => Err(ReadError::new(
                "a function can be chosen only in DOT and in control-flow JSON Lines",
            )),
            Format::Table => table::read(
                text,
                &table::TableOptions { is_chosen: self.format.is_some(), ..self.table.clone() },
            ),
            Format::Adjacency => adjacency::read(text),
            Format::Matrix => matrix::read(text),
            Format::Json => json::read(text, self.format.is_some()),
            Format::NTriples => ntriples::read(text),
            Format::Memory => Err(ReadError::new("no file has the format of a graph in memory")),
            Format::Gml => gml::read(text),
            Format::Pajek => pajek::read(text),
            Format::Mermaid => mermaid::read(text),
            Format::Bench => bench::read(text),
            Format::GraphMl => graphml::read(text),
            Format::GraphWalker => graphwalker::read(text),
            Format::Dimacs => dimacs::read(text),
            Format::Pace => pace::read(text),
            Format::MatrixMarket => matrix_market::read(text),
            Format::Fst => fst::read(text, self.labels),
            Format::Transitions => transitions::read(text),
        };
        Ok(std::vec![draft?])
    }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    if path == Path::new("-") {
        return decode::read_all(std::io::stdin().lock(), 0);
    }
    let unreadable = |error: std::io::Error| ReadError::new(error.to_string());
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let len = file.metadata().map_err(unreadable)?.len();
    decode::read_all(file, len.try_into().unwrap_or(usize::MAX))
}

/// `files` is never empty.
fn only(mut files: Vec<GraphFile>) -> Result<GraphFile, ReadError> {
    if files.len() > 1 {
        let cause = format!(
            "it holds {} functions, of which one must be chosen: {}",
            files.len(),
            listed(files.iter().filter_map(GraphFile::function))
        );
        return Err(ReadError::new(cause).settled_by(&[Setting::Function]).in_file(&files[0].name));
    }
    Ok(files.swap_remove(0))
}
