"""Times igraph's exact feedback arc set on a .d file, and prints the size and the seconds.

Only the call is timed. It prints nothing if the call takes longer than LIMIT seconds.
"""

import multiprocessing
import sys
import time

import igraph  # type: ignore[import-not-found, import-untyped, unused-ignore]

LIMIT = 60


def solve(path: str) -> None:
    with open(path) as file:
        arcs = [tuple(map(int, line.split()[1:3])) for line in file if line.startswith("a")]
    graph = igraph.Graph(arcs, directed=True)
    start = time.perf_counter()
    size = len(graph.feedback_arc_set(method="ip"))
    print(size, time.perf_counter() - start, flush=True)


if __name__ == "__main__":
    worker = multiprocessing.Process(target=solve, args=(sys.argv[1],))
    worker.start()
    worker.join(LIMIT)
    worker.kill()
