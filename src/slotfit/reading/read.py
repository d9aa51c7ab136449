"""The library's way in to the reader."""

import logging
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, overload

from slotfit.problem import Problem
from slotfit.reading.formats.forking import require_threads
from slotfit.reading.options import Reading

log = logging.getLogger("slotfit")


@overload
def read(source: Any, *, by: str, **options: Any) -> tuple[Problem, Sequence[str]]: ...
@overload
def read(source: Any, *, by: None = None, **options: Any) -> Problem: ...
def read(
    source: Any,
    *,
    id: str | None = None,
    release: str | None = None,
    deadline: str | None = None,
    latest_start: str | None = None,
    weight: str | None = None,
    after: str | None = None,
    duration: str | None = None,
    by: str | None = None,
    one_per: str | None = None,
    windows: str | Sequence[str] | None = None,
    on: str | None = None,
    people: Any = None,
    cost: str | None = None,
    target: Any = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    tick: str | Sequence[str] | Mapping[Any, Any] | None = None,
    best: str | None = None,
    last_answer: bool = False,
    commas: str | None = None,
    **settings: Any,
) -> Any:
    """Read a Problem from a file, or from a pandas, Polars or Arrow table. O(size).

    Guesses are reported as warnings, and which column was taken as what is logged at INFO level
    to the logger "slotfit".

    Parameters
    ----------
    source
        A table, or the path of a CSV, TSV, XLSX, XLS, ODS, JSON, JSON Lines, Parquet or iCalendar
        file.
    id, release, deadline, latest_start, weight, after, duration
        The heading of that column, if it is not found unasked; "" for none.
    by
        The heading of a column of groups. Then the answer is a pair: the Problem, and the label of
        each job, for `by_group`.
    one_per
        The column that tells whose window a row is, if a job has several rows.
    windows
        The column or columns that list times, if they are not found unasked.
    on, people, cost, target
        The heading of that column, which counts only if it is named. `people` may be several.
    sheet
        A workbook's sheet, by name or by number from 1.
    encoding
        The encoding of a text file, instead of a guess.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 03/04/2026.
    decimal
        "." or ",", for numbers such as 1,234.
    tick
        What a poll's own words mean, as in ``{"P": 0, "V": 2, "Q": "no"}`` or ``["P=0"]``.
    best
        "highest" if the numbers in a poll are scores.
    last_answer
        Whether only the last of a form's rows with one name counts.
    commas
        "split" or "keep", for commas in a column of people.
    **settings
        Other arguments of `Problem`. `capacity` may be a path too, and `available` a path or
        a table. `busy` is one of times taken, and `until` the deadline of jobs without one.

    Examples
    --------
    >>> import polars as pl
    >>> read(pl.DataFrame({"Job": ["A", "B"], "Ready": [0, 1], "Due": [4, 6]}), slot=2)
    <Problem: 2 jobs of length 2 on 1 machine>
    """
    require_threads()
    from slotfit.reading.jobs.problem import read_jobs

    asked = {
        "id": id,
        "release": release,
        "deadline": deadline,
        "latest_start": latest_start,
        "weight": weight,
        "after": after,
        "duration": duration,
        "by": by,
        "one_per": one_per,
        "on": on,
        "cost": cost,
    }
    headings: dict[str, Any] = {r: None if name is None else str(name) for r, name in asked.items()}
    headings["windows"] = windows
    # Anything but headings is meant for Problem, with one value a job.
    is_named = isinstance(people, list | tuple) and all(isinstance(name, str) for name in people)
    (headings if is_named or isinstance(people, str) else settings)["people"] = people
    (headings if isinstance(target, str) else settings)["target"] = target
    reading = Reading(sheet, encoding, date_order, decimal, tick, best, last_answer, commas)
    with reporting(reading):
        jobs = read_jobs(source, headings, reading, settings)
    return (jobs.problem, jobs.groups) if by else jobs.problem


@contextmanager
def reporting(reading: Reading | None = None) -> Iterator[Reading]:
    """Afterwards, log what the reader took as what, and warn of its guesses."""
    require_threads()
    yield (reading := reading or Reading())
    for note in reading.notes:
        log.info("%s", note)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=4)
