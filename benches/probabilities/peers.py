"""Prints a peer's value and its seconds of solving: `storm FILE.tra.gz QUESTION LABEL` or `openfst FILE.att.gz`."""

import gzip
import math
import signal
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

PRECISION = 1e-9
SECONDS = 10


def lines(path: str) -> list[str]:
    return gzip.decompress(Path(path).read_bytes()).decode().splitlines()


def rows(path: str) -> list[str]:
    return [line for line in lines(path) if not line.startswith("#")]


def storm(path: str, question: str, label: str, folder: Path) -> tuple[float, float]:
    import stormpy  # type: ignore[import-not-found, import-untyped, unused-ignore]

    kind, _, *transitions = lines(path)
    is_continuous = "CTMC" in kind
    declared, *labelled = rows(path.replace(".tra", ".lab"))
    names = dict(word.replace('"', "").split("=") for word in declared.split())
    labels = ["#DECLARATION", " ".join(names.values()), "#END"]
    for state, *keys in map(str.split, labelled):
        labels.append(" ".join([state.rstrip(":"), *(names[key] for key in keys)]))
    files = {"tra": ["ctmc" if is_continuous else "dtmc", *transitions], "lab": labels}
    if "reward" in question:
        files["rew"] = rows(path.replace(".tra", ".srew"))[1:]
    for name, content in files.items():
        (folder / name).write_text("\n".join(content) + "\n")
    rewards = folder / "rew" if "rew" in files else None
    model = stormpy.build_model_from_explicit(folder / "tra", folder / "lab", state_rewards=rewards)
    formulas = {"reach": 'P=? [F "{}"]', "steps": 'T=? [F "{}"]', "reward": 'R=? [F "{}"]'}
    formulas |= {"long-run": 'LRA=? ["{}"]', "long-run-reward": "R=? [LRA]"}
    [formula] = stormpy.parse_properties(formulas[question].format(label))
    # No setting for long-run averages is offered, so those may stop sooner.
    environment = stormpy.Environment()
    solver = environment.solver()
    solver.force_soundness = True
    solver.native().precision = solver.min_max().precision = stormpy.numbers.Rational(f"1/{round(1 / PRECISION)}")
    signal.alarm(SECONDS)
    start = time.perf_counter()
    result = stormpy.model_checking(model, formula, only_initial_states=True, environment=environment)
    return result.get_value(model.initial_states[0]), time.perf_counter() - start


def openfst(path: str, folder: Path) -> tuple[float, float]:
    """What the tool takes on an automaton without arcs is its start-up, and is taken off."""

    def solve(text: list[str]) -> tuple[float, float]:
        compiled = str(folder / "compiled")
        subprocess.run(["fstcompile", "--arc_type=log64", "-", compiled], input="\n".join(text).encode(), check=True)
        # The threshold is for one step, so the error is larger by the mean length of a path and more.
        command = ["fstshortestdistance", "--reverse", f"--delta={PRECISION / 1000}", compiled]
        start = time.perf_counter()
        output = subprocess.run(command, capture_output=True, check=True).stdout
        return math.exp(-float(output.split()[1])), time.perf_counter() - start

    value, seconds = min((solve(lines(path)) for _ in range(3)), key=lambda outcome: outcome[1])
    return value, seconds - min(solve(["0"])[1] for _ in range(3))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        if sys.argv[1] == "storm":
            print(*storm(sys.argv[2], sys.argv[3], sys.argv[4], Path(scratch)))
        else:
            print(*openfst(sys.argv[2], Path(scratch)))
