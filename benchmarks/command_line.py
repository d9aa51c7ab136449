"""The whole command, start-up included."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks import inputs
from benchmarks.harness import header, in_turn, row, seconds

COPY = (
    "import polars as pl; jobs = pl.read_csv('jobs.csv');"
    "jobs = jobs.with_columns(start=pl.col('release'), end=pl.col('deadline'), machine=1);"
    "jobs.write_csv('copy.csv')"
)
SOLVE = ("-m", "slotfit", "solve", "jobs.csv")


def _race(jobs: pl.DataFrame, *commands: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        jobs.write_csv(f"{folder}/jobs.csv")
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        (own, _), (other, _) = in_turn(5, *(partial(run, [sys.executable, *c]) for c in commands))
        on_time = (pl.col("release") <= pl.col("start")) & (pl.col("start") < pl.col("deadline"))
        for command in commands:
            if "-o" in command:
                plan = pl.scan_csv(Path(folder, command[command.index("-o") + 1]))
                assert plan.select(on_time.all()).collect().item(), command
    row(f"{jobs.height:,}", seconds(own), seconds(other), f"{own / other:.2f}×")


def _jobs(n: int) -> pl.DataFrame:
    release, deadline = inputs.windows("narrow", n)
    ids = "J" + pl.int_range(n, eager=True).cast(pl.String)
    return pl.DataFrame({"id": ids, "release": release, "deadline": deadline})


def csv_to_csv(n: int = 10**7) -> None:
    header("rows", "slotfit solve", "Polars read and write", "ratio")
    _race(_jobs(n), (*SOLVE, "-o", "plan.csv"), ("-c", COPY))


def groups(n: int = 10**6, count: int = 100_000) -> None:
    header("rows", f"{count:,} groups", "one group", "ratio")
    group = np.random.default_rng(5).permutation(n) % count
    many, one = (*SOLVE, "--by", "group", "-o", "many.csv"), (*SOLVE, "-o", "one.csv")
    _race(_jobs(n).with_columns(group=group), many, one)
