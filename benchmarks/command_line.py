"""Files: the whole command, start-up included, and reading alone."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import fastexcel
import numpy as np
import polars as pl

import slotfit
from benchmarks import inputs
from benchmarks.harness import header, in_turn, rounded, row, seconds

COPY = (
    "import polars as pl; jobs = pl.read_csv('jobs.csv');"
    "jobs = jobs.with_columns(start=pl.col('release'), end=pl.col('deadline'), machine=1);"
    "jobs.write_csv('copy.csv')"
)
SOLVE = ("-m", "slotfit", "solve", "jobs.csv")
QUESTIONS = [(name, False) for name in ("solve", "tighten")] + [
    (name, True) for name in ("solve", "fit-most", "least-late", "fewest-machines")
]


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
    row(f"{jobs.height:,}", seconds(own), seconds(other), f"{rounded(own / other)}×")


def _jobs(n: int) -> pl.DataFrame:
    release, deadline = inputs.windows("narrow", n)
    ids = "J" + pl.int_range(n, eager=True).cast(pl.String)
    return pl.DataFrame({"id": ids, "release": release, "deadline": deadline})


def csv_to_csv(n: int = 10**7) -> None:
    header("rows", "slotfit solve", "Polars read and write", "ratio")
    _race(_jobs(n), (*SOLVE, "-o", "plan.csv"), ("-c", COPY))


def workbook(n: int = 200_000) -> None:
    """calamine only loads the cells. slotfit also heeds their formats and builds the Problem."""
    header("rows", "times", "slotfit.read", "calamine", "ratio")
    numbers = _jobs(n)
    quarters = (pl.col("release", "deadline") * 15 * 60_000 + 1767225600_000).cast(
        pl.Datetime("ms")
    )
    tables = {"numbers": (numbers, 1), "dates": (numbers.with_columns(quarters), "15min")}
    with tempfile.TemporaryDirectory() as folder:
        for name, (jobs, slot) in tables.items():
            jobs.write_excel(path := f"{folder}/{name}.xlsx")
            rivals = partial(slotfit.read, path, slot=slot), partial(_calamine, path)
            (own, problem), (other, cells) = in_turn(5, *rivals)
            assert cells.height == n
            assert (problem.deadline == jobs["deadline"].to_numpy()).all()
            row(f"{n:,}", name, seconds(own), seconds(other), f"{rounded(own / other)}×")


def _calamine(path: str) -> pl.DataFrame:
    return fastexcel.read_excel(path).load_sheet(0).to_polars()


def groups(size: int = 10, count: int = 10_000) -> None:
    """The one group has the same jobs and capacity rows, each group's after those of the last."""
    header("question", "capacity rows", f"{count:,} groups of {size}", "one group", "ratio")
    rng, n = np.random.default_rng(5), size * count
    group, place = np.divmod(rng.permutation(n), size)
    early, late = rng.integers(0, 3, (2, n))
    capacity = pl.DataFrame({"group": np.arange(count), "start": 2, "end": 5, "machines": 2})
    moved = pl.col("^(release|deadline|start|end)$") + pl.col("group") * size
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, capture_output=True)
        for question, overloaded in QUESTIONS:
            slot = place * 2 // 3 if overloaded else place
            jobs = pl.DataFrame(
                {"group": group, "release": slot - early, "deadline": slot + late + 1}
            )
            for name, table in (("jobs", jobs), ("capacity", capacity)):
                table.write_csv(f"{folder}/many-{name}.csv")
                table.with_columns(moved).drop("group").write_csv(f"{folder}/one-{name}.csv")
            for rows in (0, count):
                commands = (
                    f"-m slotfit {question} {which}-jobs.csv {by}"
                    + f" --capacity {which}-capacity.csv" * bool(rows)
                    for which, by in (("many", "--by group"), ("one", ""))
                )
                rivals = (partial(run, [sys.executable, *each.split()]) for each in commands)
                (many, done), (one, other) = in_turn(2, *rivals)
                code = int(overloaded and question == "solve")
                assert done.returncode == other.returncode == code, (done.stderr, other.stderr)
                assert done.stdout.count(b"\n") > (1 if code else n), done.stderr
                label = question + ", overloaded" * overloaded
                row(label, f"{rows:,}", seconds(many), seconds(one), f"{rounded(many / one)}×")
