"""`read`: from a file or a dataframe to a Problem."""

import inspect
from collections.abc import Sequence
from typing import Any, overload

from slotfit.model.problem import Problem
from slotfit.reading.declared import COLUMN, FILE, OPTIONS, READING, SETTING, Option, values_for
from slotfit.reading.options import Reading
from slotfit.reading.reporting import reporting, require_threads


@overload
def read(source: Any, *, by: str, **options: Any) -> tuple[Problem, Sequence[str]]: ...
@overload
def read(source: Any, *, by: None = None, **options: Any) -> Problem: ...
def read(source: Any, **settings: Any) -> Any:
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
    rota, shifts
        With ``rota=True``, the source is a file of people, and its times are the shifts, unless
        `shifts` is a table of them.
    need, teams, pool, each, at_most, at_least, rest, prefer
        People to choose, limits and goals, written as on the command line: ``need=["senior=1",
        "junior=2"]``, ``at_most="2/day"``.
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

    headings = {}
    for name, value in values_for(settings, COLUMN).items():
        if _names_columns(name, value):
            headings[name] = value if OPTIONS[name].repeats else str(value)
    by = settings.get("by")
    how = values_for(settings, READING)
    settings = {k: value for k, value in settings.items() if k not in headings and k not in how}
    reading = Reading(**how)
    with reporting(reading):
        jobs = read_jobs(source, headings, reading, settings)
    return (jobs.problem, jobs.groups) if by else jobs.problem


def _names_columns(name: str, value: Any) -> bool:
    """Tell whether an option names columns. `people` and `target` may hold values instead."""
    if name == "people" and isinstance(value, list | tuple):
        return all(isinstance(each, str) for each in value)
    return name not in ("people", "target") or isinstance(value, str)


def _parameter(option: Option) -> inspect.Parameter:
    kind = Reading.__annotations__[option.name] if option.use is READING else Any
    if option.use is COLUMN and option.name not in ("people", "target"):
        kind = str | Sequence[str] | None if option.repeats else str | None
    default = False if option.is_switch else None
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind
    )


# This signature makes help(read) and an interactive prompt list the options by name.
_source, _settings = inspect.signature(read).parameters.values()
_named = [_parameter(o) for o in OPTIONS.values() if o.use in (COLUMN, SETTING, FILE, READING)]
vars(read)["__signature__"] = inspect.signature(read).replace(
    parameters=[_source, *_named, _settings]
)
