"""Load a table of jobs and find the role of each column."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from slotfit.kernels import Ints
from slotfit.model.wording import counted, in_nouns, listed, nouns, quoted
from slotfit.reading.availability.finding import find_times
from slotfit.reading.availability.layouts import Layout
from slotfit.reading.availability.statuses import status_column
from slotfit.reading.cells.headings import FOOTER_LABEL, PROMISES, is_stamp, key, mentions
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.meetings import one_row_a_meeting, own_column
from slotfit.reading.jobs.windows import one_row_a_job
from slotfit.reading.options import Reading, several
from slotfit.reading.tables.bounds import TIME_ROLES
from slotfit.reading.tables.column_types import flags
from slotfit.reading.tables.footer import (
    last_answers,
    warn_of_namesakes,
    without_footer,
    without_units,
)
from slotfit.reading.tables.ids import (
    is_count,
    is_joined,
    name_column,
    read_ids,
    with_full_names,
    with_joined,
    with_parts,
)
from slotfit.reading.tables.load import load
from slotfit.reading.tables.roles import JOB_ROLES, named_column

# Columns with these roles are never guessed: the user must name them.
NAMED_ROLES = ("by", "one_per", "on", "cost", "target", "pool", "each")
OF_A_JOB = ("id", "weight", "after", "duration", "by", "target", "pool")


class JobTable(NamedTuple):
    rows: Table
    jobs: Table
    """The same table with one row for each job."""
    job: Ints | None
    """The job that each of the `rows` belongs to, or None if every row is a job."""
    ids: pl.Series
    columns: dict[str, str]
    people: list[str]
    layout: Layout | None

    @property
    def used(self) -> list[str]:
        return [*self.columns.values(), *self.people, *(self.layout.columns if self.layout else ())]

    def lists_ranges(self, kind: str | None) -> bool:
        """Tell whether the times are slots to choose from, as in a poll, and not only bounds."""
        if self.layout or self.rows.is_calendar:
            return True
        is_promise = any(mentions(self.columns.get(role, ""), PROMISES) for role in TIME_ROLES)
        return kind != "numbers" and not is_promise and "latest_start" not in self.columns


def read_job_table(
    source: Any,
    asked: Mapping[str, Any],
    reading: Reading,
    *,
    size: Any,
    optional: bool,
    whos: Sequence[str],
) -> JobTable:
    """Read a table of jobs, with the columns that are `asked` for by role.

    If `optional`, the table may have no column of times. `whos` are the names, teams and headings
    that limits and goals are given for.
    """
    people, windows = (several(asked.get(role)) for role in ("people", "windows"))
    roles = {role: asked.get(role) for role in JOB_ROLES}
    named = {role: asked[role] for role in NAMED_ROLES if asked.get(role)}
    if "one_per" in named and roles["id"] is None:
        roles["id"] = named["one_per"]
    headings = [*filter(None, roles.values()), *named.values(), *people, *windows]
    table = load(source, [part for name in headings for part in with_parts(name)], reading)
    naming = {"id": roles["id"], "one_per": named.get("one_per")}
    joined = {role: name for role, name in naming.items() if name and is_joined(table, name)}
    table = without_units(table, [roles[role] for role in TIME_ROLES], reading)
    # A column of groups may also be the column of days; costs and targets have one role only.
    aside = {role: name for role, name in named.items() if role not in ("by", "one_per", "on")}
    table, columns, layout = find_times(
        table,
        roles | aside | ({"id": ""} if "id" in joined else {}),
        reading,
        size=size,
        windows=windows,
        sure="one_per" in named,
        optional=optional,
    )
    for heading in dict.fromkeys(joined.values()):
        table = with_joined(table, heading)
    names = table.frame.columns
    columns = joined | columns
    if roles["id"] is None and "id" in columns and is_count(table, columns["id"]):
        del columns["id"]
    columns |= {role: named_column(names, role, name) for role, name in named.items()}
    people = [named_column(names, "people", name) for name in people]
    last = layout.columns[0] if layout else columns.get("deadline") or columns.get("latest_start")
    label = str(table.frame.tail(1).to_series().first())
    if last and (not layout or FOOTER_LABEL.fullmatch(label)):
        table = without_footer(table, last, reading)
    used = [*columns.values(), *(layout.columns if layout else ())]
    if layout and roles["id"] is None:
        table = _with_names(table, columns, used)
    who = columns.get("one_per") or columns.get("id")
    if who:
        one_row_each = bool(layout and not (layout.beside and "one_per" in columns))
        if "one_per" in columns or reading.last_answer:
            warn_of_namesakes(table, who, reading)
        table = last_answers(table, who, used, reading, one_row_each=one_row_each)
    if "each" in columns:
        own = columns["id"] if roles["id"] else own_column(table, columns, [*used, *people], whos)
        table = one_row_a_meeting(table, columns, own, reading)
        people = [columns["own"], columns["each"], *people]
    jobs, job = table, None
    status = status_column(table, used, reading)
    if "one_per" in columns:
        if status:
            columns["status"] = status
            reading.warnings[:] = [w for w in reading.warnings if "rows that say no" not in w]
        fixed = [columns[role] for role in OF_A_JOB if role in columns]
        jobs, job = one_row_a_job(table, columns["one_per"], [*fixed, *people])
        heeded = {*used, *columns.values(), *jobs.frame.columns}
        ticks = [n for n in names if n not in heeded and flags(table, n)]
        if ticks:
            reading.warn(
                f"the yes and no under {listed(ticks)} are not heeded; if they say whether a row's"
                ' time is possible, head the column "Available"'
            )
    elif status and table.text(status).str.contains("(?i)^(un|not )available").any():
        reading.warn(
            f"rows that are unavailable under {quoted(status)} are planned like the others; if"
            " rows are windows, give the column of names as `one_per`"
        )
    is_poll = bool(layout) or table.is_calendar
    ids = read_ids(jobs, columns, reading, chosen=bool(roles["id"]), of_people=is_poll)
    taken = [
        f"{in_nouns(role)} = {quoted(name)}"
        for role, name in columns.items()
        if role not in ("window", "one_per", "own", "each")
    ]
    if people:
        taken.append(f"people = {listed(people)}")
    if layout:
        first, *others = map(quoted, layout.headings)
        beside = f" with {quoted(layout.beside)}" if layout.beside else ""
        taken.append(f"windows = {' to '.join([first, *others[-1:]])}{beside}")
    rows = "" if job is None else f" in {counted(table.frame.height, 'row')}"
    reading.note(f"{counted(len(ids), nouns.job)}{rows}; columns: {', '.join(taken) or 'none'}")
    return JobTable(table, jobs, job, ids, columns, people, layout)


def _with_names(table: Table, columns: dict[str, str], used: list[str]) -> Table:
    """Make the id of a poll say who answered. A form's own "ID" only numbers the answers."""
    own, names = columns.pop("id", None), table.frame.columns
    if own and key(own) == "id" and table.cells(own).count() and not any(map(is_stamp, names)):
        columns["id"] = own
        return table
    table = with_full_names(table)
    free = [name for name in table.frame.columns if name not in used or name == own]
    column = name_column(table, free) or own
    if column:
        columns["id"] = column
    return table
