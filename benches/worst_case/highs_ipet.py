"""Times HiGHS on the worst-case cost of each reducible function in a file of control-flow graphs.

It prints a line for each: its name, its cost or `null` if it cannot end, and the seconds, with tabs between them.
Only run() is timed, once, on one thread and with no gap.

The integer program is that of implicit path enumeration. A variable counts the times that an edge is taken.
"""

import json
import sys
import time
from collections import defaultdict

import highspy  # type: ignore[import-not-found, unused-ignore]

Edge = tuple[int, int]

# The tail of the edge into the entry, and the head of those out of the exits.
OUTSIDE = -1


def cost(block: int) -> int:
    return 0 if block == OUTSIDE else 1 + 7 * block % 5


def bound(header: int) -> int:
    return 2 + header % 3


def search(successors: dict[int, list[int]], entry: int) -> tuple[set[int], set[Edge]]:
    """The blocks that a depth-first search reaches, and its edges back to a block on the stack."""
    reached, active = {entry}, {entry}
    back: set[Edge] = set()
    stack = [(entry, iter(successors[entry]))]
    while stack:
        block, rest = stack[-1]
        head = next(rest, None)
        if head is None:
            active.remove(block)
            stack.pop()
        elif head in active:
            back.add((block, head))
        elif head not in reached:
            reached.add(head)
            active.add(head)
            stack.append((head, iter(successors[head])))
    return reached, back


def is_reducible(edges: list[Edge], back: set[Edge]) -> bool:
    """Whether the head of each back edge dominates its tail."""
    predecessors: dict[int, list[int]] = defaultdict(list)
    for tail, head in edges:
        predecessors[head].append(tail)
    for latch, header in back:
        seen, stack = {header}, [latch]
        while stack:
            block = stack.pop()
            if block not in seen:
                seen.add(block)
                stack.extend(predecessors[block])
        if OUTSIDE in seen:
            return False
    return True


def program(edges: list[Edge], back: set[Edge]) -> highspy.Highs:
    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for option, value in [("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0), ("mip_abs_gap", 0.0)]:
        solver.setOptionValue(option, value)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)

    headers = {header for _, header in back}
    balances: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    rounds: dict[int, dict[int, int]] = defaultdict(dict)
    for column, (tail, head) in enumerate(edges):
        least, most = (1, 1) if tail == OUTSIDE else (0, highspy.kHighsInf)
        solver.addCol(cost(head), least, most, 0, [], [])
        solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        balances[head][column] += 1
        balances[tail][column] -= 1
        if head in headers:
            rounds[head][column] = 1 if (tail, head) in back else -bound(head)

    # A block is left as often as it is entered.
    del balances[OUTSIDE]
    for row in balances.values():
        solver.addRow(0, 0, len(row), list(row), list(row.values()))
    # A loop goes round at most its bound for each time that it is entered.
    for row in rounds.values():
        solver.addRow(-highspy.kHighsInf, 0, len(row), list(row), list(row.values()))
    return solver


def solve(name: str, entry: int, jumps: list[Edge]) -> None:
    successors: dict[int, list[int]] = defaultdict(list)
    for tail, head in jumps:
        successors[tail].append(head)
    reached, back = search(successors, entry)
    edges = [(OUTSIDE, entry)]
    edges += [(tail, head) for tail in sorted(reached) for head in successors[tail] or [OUTSIDE]]
    if not is_reducible(edges, back):
        return

    solver = program(edges, back)
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        answer = str(round(solver.getObjectiveValue()))
    elif status == highspy.HighsModelStatus.kInfeasible:
        answer = "null"
    else:
        sys.exit(f"{name}: {solver.modelStatusToString(status)}")
    print(name, answer, f"{seconds:.9f}", sep="\t")


with open(sys.argv[1]) as file:
    for function in map(json.loads, file):
        solve(function["name"], function["entry"], function["edges"])
