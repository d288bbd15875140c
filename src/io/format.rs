/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An edge to a row: CSV, TSV, or words separated by spaces.
    Table,
    /// Graphviz's DOT.
    Dot,
    /// GraphML, with yEd's labels.
    GraphMl,
    /// GraphWalker's JSON models.
    GraphWalker,
    /// DIMACS shortest-path and minimum-cost-flow problems, and circuit graphs in that style.
    Dimacs,
    /// The adjacency lists of PACE 2022.
    Pace,
    /// Matrix Market. Entry `(i, j)` is an edge from `i` to `j`.
    MatrixMarket,
    /// The `.tra` transition lists of PRISM and Storm.
    Transitions,
    /// JSON Lines with one control-flow graph to a line.
    ControlFlow,
    /// OpenFst's text format. The weights of final states are the vertex attribute `final`.
    Fst,
    /// A vertex and then its successors, on each line. A colon may follow the vertex.
    Adjacency,
    /// A square matrix of numbers without names. Vertices are numbered from 0, and a zero is no edge.
    Matrix,
    /// The node-link JSON of NetworkX and D3, a list of edges, or an object that maps names to successors.
    Json,
    /// The Graph Modelling Language.
    Gml,
    /// Pajek's networks.
    Pajek,
    /// Mermaid's flowcharts and state diagrams.
    Mermaid,
    /// The netlists of the ISCAS circuits. An edge leads from a signal to each gate that reads it.
    Bench,
    /// RDF's N-Triples. An edge leads from subject to object, and its label is the predicate.
    NTriples,
    /// No file: the graph was made by a [`GraphBuilder`](super::GraphBuilder).
    Memory,
}
