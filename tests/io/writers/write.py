"""Usage: write.py FOLDER COUNT. Has real tools write COUNT seeded graphs in each of their ways.

Prints a line of JSON for each file, with the graph that it should be read as.
"""

import csv
import itertools
import json
import pickle
import random
import subprocess
import sys
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import rustworkx as rx
import scipy.io
import scipy.sparse

NAMES = {
    "plain": ["app", "core", "db", "log", "net", "ui", "util", "web"],
    "numbers": ["0", "1", "2", "3", "4", "5", "6", "7"],
    "keywords": ["source", "target", "weight", "node", "edges", "graph", "models", "start", "end", "id", "label", "nodes"],
    "words": ["Köln", "東京", "a.b", "x-ray", "007", "1e3", "-4", "src/a.js", "C++", "o'clock", "a&b", "f(x)", "<T>", "a=b"],
    "phrases": ["New York", "Paris, TX", 'the "A" line', "a;b", "a|b", "x: y", "#general", "50%", "%3", "a -> b", "[x]", "{y}"],
}
WEIGHTS = [[1, 2, 3, 40, 1500], [0.5, 2.25, 1e-07, 1234.5, 3.0], [-3, 7, -0.25, 12]]


@dataclass
class Graph:
    names: list
    edges: list
    directed: bool
    weighted: bool
    kind: str

    def networkx(self):
        pairs = [frozenset(edge[:2]) if not self.directed else edge[:2] for edge in self.edges]
        multiple = len(set(pairs)) < len(pairs)
        graph = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]][self.directed][multiple]()
        graph.add_nodes_from(self.names)
        graph.add_edges_from((u, v, {"weight": w} if self.weighted else {}) for u, v, w in self.edges)
        return graph

    def frame(self, columns=("source", "target")):
        frame = pd.DataFrame(self.edges, columns=[*columns, "weight"])
        return frame if self.weighted else frame.drop(columns="weight")

    def igraph(self):
        graph = igraph.Graph(directed=self.directed)
        graph.add_vertices(self.names)
        graph.add_edges([(self.names.index(u), self.names.index(v)) for u, v, _ in self.edges])
        if self.weighted:
            graph.es["weight"] = [w for _, _, w in self.edges]
        return graph

    def rustworkx(self):
        graph = rx.PyDiGraph() if self.directed else rx.PyGraph()
        graph.add_nodes_from([{"name": name} for name in self.names])
        for u, v, w in self.edges:
            graph.add_edge(self.names.index(u), self.names.index(v), {"weight": float(w)} if self.weighted else {})
        return graph

    def dense(self, **options):
        return nx.to_pandas_adjacency(self.networkx(), **options)


def draw(seed):
    chance = random.Random(seed)
    kind = list(NAMES)[seed % len(NAMES)]
    names = chance.sample(NAMES[kind], chance.randint(3, 8))
    weights = chance.choice(WEIGHTS)
    directed = chance.random() < 0.7
    pairs = list(itertools.product(names, names) if directed else itertools.combinations_with_replacement(names, 2))
    pairs = chance.sample(pairs, chance.randint(2, min(len(pairs), 14)))
    if chance.random() < 0.2:
        pairs.append(pairs[0])
    return Graph(names, [(u, v, chance.choice(weights)) for u, v in pairs], directed, chance.random() < 0.7, kind)


@dataclass
class Way:
    """One way in which a tool writes a graph, and what such a file keeps of it."""

    name: str
    write: object
    # The characters that the writer refuses, or leaves bare though they part names or start comments.
    forbids: str = ""
    # The format's name, if it is not read.
    refused_as: str = ""
    # Whether the file may be refused because it could mean two things.
    doubtful: bool = False
    direction: bool = False
    weights: bool = True
    lone_vertices: bool = False
    # A matrix has no parallel edges, and both ways of an undirected one.
    matrix: bool = False
    both_ways: bool = False
    # The number of the first vertex, if the file has no names.
    first: int | None = None
    # What the test must say or ask.
    options: dict = field(default_factory=dict)


def text(make):
    return lambda graph, path: Path(path).write_text(make(graph), encoding="utf-8")


def as_json(make, **options):
    return text(lambda graph: json.dumps(make(graph), **options))


def networkx(write, **options):
    return lambda graph, path: write(graph.networkx(), path, **options)


def by_igraph(format, **options):
    return lambda graph, path: graph.igraph().write(path, format=format, **options)


def pydot_text(graph):
    return nx.nx_pydot.to_pydot(graph.networkx()).to_string()


def run(command, given):
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def dot_source(graph):
    def quoted(name):
        return '"' + name.replace('"', '\\"') + '"'

    arrow = " -> " if graph.directed else " -- "
    rows = [quoted(name) for name in graph.names]
    rows += [quoted(u) + arrow + quoted(v) + (f' [cost="{w}"]' if graph.weighted else "") for u, v, w in graph.edges]
    return (("digraph" if graph.directed else "graph") + " {\n" + "\n".join(rows) + "\n}\n").encode()


def graphviz(*command):
    return lambda graph, path: Path(path).write_bytes(run(command, dot_source(graph)))


def strings(fields):
    return {key: str(value) for key, value in fields.items()}


def mmwrite(convert, **options):
    return lambda graph, path: scipy.io.mmwrite(path, convert(graph.dense().to_numpy()), **options)


def whole(**options):
    return {"direction": True, "lone_vertices": True, **options}


def square(**options):
    return {"matrix": True, "both_ways": True, "lone_vertices": True, **options}


def labelled(**options):
    return whole(options={"names": "label"}, **options)


def lists(**options):
    return {"weights": False, "lone_vertices": True, **options}


BY_NETWORKX = [
    Way("edges.edgelist", networkx(nx.write_edgelist), " "),
    Way("dictionaries.txt.gz", networkx(nx.write_edgelist), " "),
    Way("commas.txt", networkx(nx.write_edgelist, delimiter=","), ","),
    Way("tabs.txt", networkx(nx.write_edgelist, delimiter="\t")),
    Way("bare.txt", networkx(nx.write_edgelist, data=False), " #%", doubtful=True, weights=False),
    Way("weighted.txt", networkx(nx.write_weighted_edgelist), " #%", doubtful=True),
    Way("weighted.tsv", networkx(nx.write_weighted_edgelist, delimiter="\t"), "#%", doubtful=True),
    Way("lists.adjlist", networkx(nx.write_adjlist), " #%", **lists(doubtful=True)),
    Way("tabs.adjlist", networkx(nx.write_adjlist, delimiter="\t"), "#%", **lists(doubtful=True)),
    Way("lists.txt", networkx(nx.write_adjlist, delimiter=","), ",#%", **lists(doubtful=True)),
    Way("multiline.txt", networkx(nx.write_multiline_adjlist), refused_as="multiline"),
    Way("g.gml", networkx(nx.write_gml), **whole()),
    Way("g.graphml", networkx(nx.write_graphml_xml), **whole()),
    Way("named.xml", networkx(nx.write_graphml_xml, named_key_ids=True, infer_numeric_types=True), **whole()),
    Way("g.gexf", networkx(nx.write_gexf), refused_as="GEXF"),
    Way("g.net", networkx(nx.write_pajek), '"', **whole()),
    Way("g.dot", text(pydot_text), ':"<', **whole(options={"weight": "weight"})),
    Way("g.tex", text(lambda g: nx.to_latex(nx.DiGraph(g.networkx()))), refused_as="LaTeX"),
    Way("drawn.txt", text(lambda g: "\n".join(nx.generate_network_text(g.networkx()))), refused_as="drawn"),
    Way("g.pickle", lambda g, path: Path(path).write_bytes(pickle.dumps(g.networkx())), refused_as="pickle"),
    Way("edges.json", as_json(lambda g: nx.node_link_data(g.networkx(), edges="edges")), **whole()),
    Way("links.json", as_json(lambda g: nx.node_link_data(g.networkx(), edges="links"), indent=2, ensure_ascii=False), **whole()),
    Way("adjacency.json", as_json(lambda g: nx.adjacency_data(g.networkx())), refused_as="adjacency"),
    Way("cytoscape.json", as_json(lambda g: nx.cytoscape_data(g.networkx())), refused_as="Cytoscape"),
    Way("dicts.json", as_json(lambda g: nx.to_dict_of_dicts(g.networkx())), both_ways=True, lone_vertices=True),
    Way("lists.json", as_json(lambda g: nx.to_dict_of_lists(g.networkx())), **square(weights=False)),
    Way("data.json", as_json(lambda g: list(g.networkx().edges(data=True)))),
    Way("pairs.json", as_json(lambda g: list(g.networkx().edges())), weights=False),
]

BY_PANDAS = [
    Way("plain.csv", lambda g, path: g.frame().to_csv(path, index=False)),
    Way("index.csv.xz", lambda g, path: g.frame(("from", "to")).to_csv(path)),
    Way("quoted.csv", lambda g, path: g.frame().to_csv(path, quoting=csv.QUOTE_ALL, encoding="utf-8-sig")),
    Way("german.csv", lambda g, path: g.frame().to_csv(path, sep=";", decimal=",", lineterminator="\r\n"), doubtful=True),
    Way("tabs.tsv", lambda g, path: g.frame().to_csv(path, sep="\t", index=False, encoding="utf-16")),
    Way("blanks.txt", lambda g, path: g.frame().to_csv(path, sep=" ", index=False)),
    Way("headless.csv", lambda g, path: g.frame().to_csv(path, index=False, header=False), "#%", doubtful=True),
    Way("untitled.csv", lambda g, path: g.frame(("u", "v")).to_csv(path), doubtful=True),
    Way("table.md", text(lambda g: g.frame().to_markdown(index=False, disable_numparse=True)), "|"),
    Way("psql.txt", text(lambda g: g.frame().to_markdown(tablefmt="psql", disable_numparse=True)), "|"),
    Way("string.txt", text(lambda g: g.frame().to_string(index=False, float_format=str)), " #%"),
    Way("table.html", text(lambda g: g.frame().to_html()), refused_as="HTML"),
    Way("records.json", lambda g, path: g.frame().to_json(path, orient="records")),
    Way("records.jsonl", lambda g, path: g.frame().to_json(path, orient="records", lines=True)),
    Way("values.json", lambda g, path: g.frame().to_json(path, orient="values")),
    *[
        Way(f"{orient}.json", lambda g, path, orient=orient: g.frame().to_json(path, orient=orient), refused_as="data frame")
        for orient in ["columns", "index", "split", "table"]
    ],
    Way("matrix.csv", lambda g, path: g.dense().to_csv(path), **square()),
    Way("matrix.md", text(lambda g: g.dense().to_markdown(disable_numparse=True)), "|", **square()),
    Way("infinite.csv", lambda g, path: g.dense(nonedge=np.inf).to_csv(path), **square()),
    Way("gaps.tsv", lambda g, path: g.dense(nonedge=np.nan).to_csv(path, sep="\t"), **square()),
    Way("missing.csv", lambda g, path: g.dense(nonedge=np.nan).to_csv(path, na_rep="NA"), **square()),
    Way("matrix.json", lambda g, path: g.dense().to_json(path, orient="index"), **square()),
]

BY_IGRAPH = [
    Way("g.edgelist", by_igraph("edgelist"), doubtful=True, weights=False, first=0),
    Way("g.ncol", by_igraph("ncol"), " #%ö東", doubtful=True),
    Way("g.lgl", by_igraph("lgl"), " #ö東", refused_as="LGL"),
    Way("g.gml", by_igraph("gml"), **whole()),
    Way("g.graphml", by_igraph("graphml"), **labelled()),
    Way("g.graphmlz", by_igraph("graphmlz"), **labelled()),
    Way("g.net", by_igraph("pajek"), **whole()),
    Way("g.dot", by_igraph("dot"), **whole(options={"names": "label", "weight": "weight"})),
    Way("g.leda", by_igraph("leda", weights=None), refused_as="LEDA"),
    Way("g.txt", by_igraph("adjacency"), **square(weights=False, first=0, options={"format": "matrix", "loops": False})),
]

BY_RUSTWORKX = [
    Way("g.json", text(lambda g: rx.node_link_json(g.rustworkx(), node_attrs=strings, edge_attrs=strings)), **labelled()),
    Way("bare.json", text(lambda g: rx.node_link_json(g.rustworkx())), **whole(weights=False, first=0)),
    Way("g.graphml", lambda g, path: rx.write_graphml(g.rustworkx(), path), **labelled()),
    Way("g.dot", text(lambda g: g.rustworkx().to_dot(None, lambda e: {k: f'"{v}"' for k, v in e.items()})),
        **whole(first=0, options={"weight": "weight"})),
    Way("g.txt", lambda g, path: g.rustworkx().write_edge_list(path, weight_fn=lambda e: str(e.get("weight", ""))),
        doubtful=True, first=0),
    Way("g.csv", lambda g, path: g.rustworkx().write_edge_list(path, deliminator=","), doubtful=True, weights=False, first=0),
]

BY_SCIPY = [
    Way("sparse.mtx", mmwrite(scipy.sparse.coo_array), **square(first=1)),
    Way("general.mtx", mmwrite(scipy.sparse.csr_array, symmetry="general", comment="two\nlines"), **square(first=1)),
    Way("pattern.mtx", mmwrite(scipy.sparse.coo_array, field="pattern", symmetry="general"), **square(first=1, weights=False)),
    Way("dense.mtx", mmwrite(np.array), **square(first=1)),
    Way("g.npz", lambda g, path: scipy.sparse.save_npz(path, scipy.sparse.csr_array(g.dense())), refused_as="archive"),
    Way("g.mat", lambda g, path: scipy.io.savemat(path, {"a": g.dense().to_numpy()}), refused_as="MATLAB"),
    Way("g.npy", lambda g, path: np.save(path, g.dense().to_numpy()), refused_as="NumPy"),
    Way("dense.txt", lambda g, path: np.savetxt(path, g.dense()), **square(first=0, options={"format": "matrix"})),
    Way("dense.csv", lambda g, path: np.savetxt(path, g.dense(), "%g", ","), **square(first=0, options={"format": "matrix"})),
    Way("dense.json", as_json(lambda g: g.dense().to_numpy().tolist()), **square(first=0, options={"format": "matrix"})),
]

BY_GRAPHVIZ = [
    *[
        Way(f"{output}.gv", graphviz("dot", f"-T{output}"), "%", **whole(options={"weight": "cost"}))
        for output in ["canon", "dot", "xdot"]
    ],
    Way("nop.txt", graphviz("nop"), "%", **whole(options={"weight": "cost"})),
    Way("plain.txt", graphviz("dot", "-Tplain"), refused_as="plain output"),
    Way("g.json", graphviz("dot", "-Tjson"), refused_as="Graphviz"),
    Way("bare.json", graphviz("dot", "-Tdot_json"), refused_as="Graphviz"),
    Way("g.svg", graphviz("dot", "-Tsvg"), refused_as="SVG"),
    Way("g.gxl", graphviz("gv2gxl"), refused_as="GXL"),
]

TOOLS = {
    "networkx": BY_NETWORKX,
    "pandas": BY_PANDAS,
    "igraph": BY_IGRAPH,
    "rustworkx": BY_RUSTWORKX,
    "scipy": BY_SCIPY,
    "graphviz": BY_GRAPHVIZ,
}


def can_hold(way, graph):
    if any(character in name for name in graph.names for character in way.forbids):
        return False
    if way.options.get("loops") is False and any(u == v for u, v, _ in graph.edges):
        return False
    return not (way.matrix and graph.networkx().is_multigraph())


def expectation(way, graph):
    def name(vertex):
        return vertex if way.first is None else str(way.first + graph.names.index(vertex))

    arcs = [[name(u), name(v), w if graph.weighted and way.weights else 1, None] for u, v, w in graph.edges]
    if not graph.directed:
        arcs += [[v, u, w, None] for u, v, w, _ in arcs if u != v]
    vertices = [name(vertex) for vertex in graph.names] if way.lone_vertices else [end for arc in arcs for end in arc[:2]]
    is_told = graph.directed or way.direction or way.both_ways
    return {"vertices": sorted(set(vertices)), "arcs": arcs, "undirected": not is_told}


def automata(folder, seed):
    """The files of fstprint, with ids and with symbols, for an acceptor and for a transducer."""
    chance = random.Random(seed)
    symbols = ["<eps>", *chance.sample(["a", "b", "0", "1", "é", "-1", "#", "x:y", "2.5", "'"], 4)]
    table = folder / "symbols"
    table.write_text("".join(f"{symbol} {number}\n" for number, symbol in enumerate(symbols)), encoding="utf-8")
    size = chance.randint(2, 5)
    weights = chance.choice([[0], [0, 1, 2], [0.5, 1.25, 0, -3]])
    ends = [(state, state + 1) for state in range(size - 1)]
    ends += [(chance.randrange(size), chance.randrange(size)) for _ in range(chance.randint(0, 5))]
    arcs = [(u, v, chance.randrange(len(symbols)), chance.choice(weights)) for u, v in ends]
    source = "".join(f"{u} {v} {label} {label} {w}\n" for u, v, label, w in arcs) + f"{size - 1} {chance.choice(weights)}\n"
    compiled = run(["fstcompile", "--keep_state_numbering"], source.encode())
    for is_acceptor, has_symbols, shows_zero in itertools.product([False, True], repeat=3):
        flags = ["--acceptor"] * is_acceptor + ["--show_weight_one"] * shows_zero
        flags += [f"--isymbols={table}", f"--osymbols={table}"] * has_symbols
        path = folder / f"{seed}-fstprint-{int(is_acceptor)}{int(has_symbols)}{int(shows_zero)}.att"
        path.write_bytes(run(["fstprint", *flags], compiled))
        words = ["ε", *(symbols[1:] if has_symbols else map(str, range(1, len(symbols))))]
        # Symbols that are all whole numbers cannot be told from ids.
        if has_symbols and all(words[label].lstrip("-").isdigit() for _, _, label, _ in arcs):
            continue
        yield {
            "file": str(path),
            "way": "fstprint",
            "doubtful": True,
            "options": {"labels": 1 if is_acceptor else 2},
            "vertices": [str(state) for state in range(size)],
            "arcs": [[str(u), str(v), w, words[label]] for u, v, label, w in arcs],
        }
    path = folder / f"{seed}-fstcompile.fst"
    path.write_bytes(compiled)
    yield {"file": str(path), "way": "fstcompile", "refused_as": "binary"}


def files(folder, seed):
    graph = draw(seed)
    for tool, ways in TOOLS.items():
        for way in ways:
            if not can_hold(way, graph):
                continue
            path = folder / f"{seed}-{tool}-{way.name}"
            way.write(graph, str(path))
            doubtful = way.doubtful or "format" in way.options
            about = {"file": str(path), "way": f"{tool} {way.name}", "refused_as": way.refused_as, "doubtful": doubtful}
            yield about | {"options": way.options} | expectation(way, graph)
    yield from automata(folder, seed)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for seed in range(int(sys.argv[2])):
        for description in files(Path(sys.argv[1]), seed):
            print(json.dumps(description))
