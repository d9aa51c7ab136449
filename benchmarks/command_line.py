"""The whole command, start-up included."""

import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
import polars as pl

from benchmarks import inputs
from benchmarks.harness import best_of, header, row, seconds

COPY = (
    "import polars as pl; jobs = pl.read_csv('jobs.csv');"
    "jobs = jobs.with_columns(start=pl.col('release'), end=pl.col('deadline'), machine=1);"
    "jobs.write_csv('copy.csv')"
)


def _python(folder: str, *arguments: str) -> float:
    run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
    return best_of(3, run, [sys.executable, *arguments])[0]


def _solve(folder: str, *options: str) -> float:
    time = _python(folder, "-m", "slotfit", "solve", "jobs.csv", "-o", "plan.csv", *options)
    on_time = (pl.col("release") <= pl.col("start")) & (pl.col("start") < pl.col("deadline"))
    assert pl.scan_csv(f"{folder}/plan.csv").select(on_time.all()).collect().item()
    return time


def _jobs(n: int) -> pl.DataFrame:
    release, deadline = inputs.windows("narrow", n)
    ids = "J" + pl.int_range(n, eager=True).cast(pl.String)
    return pl.DataFrame({"id": ids, "release": release, "deadline": deadline})


def csv_to_csv(n: int = 10**7) -> None:
    header("rows", "slotfit solve", "Polars read and write", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        _jobs(n).write_csv(f"{folder}/jobs.csv")
        own, other = _solve(folder), _python(folder, "-c", COPY)
    row(f"{n:,}", seconds(own), seconds(other), f"{own / other:.2f}×")


def groups(n: int = 10**6, count: int = 100_000) -> None:
    header("rows", f"{count:,} groups", "one group", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        group = np.random.default_rng(5).permutation(n) % count
        _jobs(n).with_columns(group=group).write_csv(f"{folder}/jobs.csv")
        many, one = _solve(folder, "--by", "group"), _solve(folder)
    row(f"{n:,}", seconds(many), seconds(one), f"{many / one:.2f}×")
