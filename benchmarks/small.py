"""slotfit inside somebody else's loop, and in their scripts."""

import subprocess
import sys
from functools import partial

from benchmarks import inputs, peers
from benchmarks.harness import best_of, header, in_turn, ours, rounded, row, seconds


def inner_loop() -> None:
    header("jobs", "slotfit", "Python heapq", "speed-up")
    for n in (10, 100, 1000):
        windows = inputs.windows("narrow", n)
        (own, found), (other, wanted) = (
            best_of(3000, run, *windows) for run in (ours, peers.python_heap)
        )
        assert found.tolist() == wanted
        row(f"{n:,}", seconds(own), seconds(other), f"{rounded(other / own)}×")


def start_up() -> None:
    """Typer loads the rest of itself only when it parses a command line."""
    floor = "import numpy, polars, typer\ndef main(jobs: str): pass\ntyper.run(main)"
    run = partial(subprocess.run, cwd=peers.HERE.parent, check=True, capture_output=True)
    commands = ["-m", "slotfit", "solve"], ["-c", floor]
    (own, _), (other, _) = in_turn(
        20, *(partial(run, [sys.executable, *each, "examples/jobs.csv"]) for each in commands)
    )
    header("`slotfit solve examples/jobs.csv`", "NumPy, Polars and Typer alone", "ratio")
    row(seconds(own), seconds(other), f"{rounded(own / other)}×")
