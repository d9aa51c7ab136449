"""Warnings about columns that were passed over and may matter."""

import re
from collections.abc import Collection, Mapping

import polars as pl

from slotfit.model.errors import Doubt
from slotfit.model.wording import listed, nouns, phrase, quoted
from slotfit.reading.cells.headings import is_stamp, key, keys, says_day
from slotfit.reading.cells.lists import PART_OF_DAY, read_list
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading
from slotfit.reading.tables.column_types import flags, holds, sample

# Headings that suggest an option, without which their columns do not count.
OPTION_HEADINGS = {
    "on": keys("room, rooms, venue, venues, machines"),
    "people": keys(
        "people, speaker, speakers, presenter, presenters, host, chair, doctor, teacher, teachers,"
        " examiner, examiners, interviewer, interviewers, staff, family"
    ),
    "cost": keys("cost, costs, rank, preference"),
    "target": keys("target, wish, preferred time, preferred start, target time"),
}
SHIFTS = keys("time, shift, slot, time slot")
QUESTIONS = {
    "on": "Does {} name the {nouns.machine} that each {nouns.job} needs?",
    "people": "Does {} name people who can be in only one {nouns.job} at a time?",
}
LIKE_A_TIME = re.compile(r"(?i)\d:\d\d|\d ?[ap]m|day\b|^[a-z]{3} \d\d?-\d")


def warn_of_unheeded(table: Table, used: Collection[str], reading: Reading) -> None:
    """Warn of a poll's unused columns that hold times, apart from the answers' timestamps."""
    names = [name for name in table.frame.columns if name not in used and not is_stamp(name)]
    timed = [
        name
        for name in names
        if not any(quoted(name) in warning for warning in reading.warnings)
        if holds(table, name) not in (None, "numbers") or _lists_times(table, name)
        if holds(table, name) != "weekdays" or not says_day(name)
    ]
    if timed:
        reading.warn(
            f"{listed(timed)} may hold days or times, which the plan does not heed; `windows`"
            " names the columns that it should"
        )
    zones = [name for name in names if "timezone" in key(name) and _varies(table, name)]
    if zones:
        reading.warn(f"{listed(zones)} is not heeded: all times are read as those of one zone")


def _lists_times(table: Table, column: str) -> bool:
    cells = sample(table, column)
    if cells.dtype != pl.String:
        return False
    if key(column) in SHIFTS and _varies(table, column):
        return True
    if "availab" in column.lower() and not key(column).endswith("id") and not flags(table, column):
        return bool(len(cells))
    lists = (read_list(text) for text in cells if LIKE_A_TIME.search(text))
    return any(lists) or any(PART_OF_DAY.fullmatch(text.partition(",")[0]) for text in cells)


def warn_of_unused(
    table: Table,
    columns: Mapping[str, str],
    used: Collection[str],
    kind: str,
    reading: Reading,
    *,
    is_poll: bool,
) -> None:
    """Warn of unused columns that may matter. `kind` is that of the jobs' times, like "dates"."""
    if table.is_calendar:
        return
    names = [name for name in table.frame.columns if name not in used]
    for option, headings in OPTION_HEADINGS.items():
        for name in (name for name in names if key(name) in headings and option not in columns):
            reading.note(f"column {quoted(name)} is not used; `{option}` can name it")
            if option in QUESTIONS:
                question = phrase(QUESTIONS[option], quoted(name))
                reading.doubts.append(Doubt(question, option, {name: "yes"}, "no, leave it aside"))
    if is_poll:
        warn_of_unheeded(table, used, reading)
        return
    unused = {name: holds(table, name) for name in names}
    timed = [n for n in names if unused[n] not in (None, "numbers") or _lists_times(table, n)]
    if "day" in columns:  # A weekday beside its date adds nothing.
        timed = [name for name in timed if unused[name] != "weekdays" or not says_day(name)]
    if "release" not in columns:
        numeric = [n for n, held in unused.items() if held == "numbers" and key(n) != "weight"]
        names = numeric if kind == "numbers" else timed
        if names:
            timed = [name for name in timed if name not in names]
            reading.warn(
                f"no {nouns.release} column was found, so every {nouns.job} is ready from the"
                f" start, but {listed(names)} may hold times; if so, name it with `release`"
            )
    for name, held in unused.items():
        is_days = held in ("dates", "weekdays") or says_day(name)
        if kind == "times of day" and is_days and "day" not in columns and _varies(table, name):
            timed = [other for other in timed if other != name]
            reading.warn(
                f"the times have no dates, so all {nouns.jobs} share one day, but {quoted(name)}"
                f' holds several; if they are the {nouns.jobs}\' days, head the column "Day" and'
                " write them like 2026-05-04 or Monday, or plan each day with `by`"
            )
    timed = [name for name in timed if not is_stamp(name)]
    if timed:
        reading.warn(
            f"{listed(timed)} may hold days or times, which the plan does not heed; if it should,"
            f" write them into the {nouns.release} and the deadline"
        )


def _varies(table: Table, column: str) -> bool:
    return table.cells(column).drop_nulls().n_unique() > 1
