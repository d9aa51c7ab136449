"""Who a job needs or may get, and when they are there: columns of people and files of people."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.arguments.choices import AnyOf
from slotfit.model.arguments.windows import names_in
from slotfit.model.errors import InputError
from slotfit.model.wording import counted, listed, quoted
from slotfit.reading.availability.presence import NamedPresence, RawPresence, by_name
from slotfit.reading.cells.names import (
    may_be_list,
    names_in_cell,
    names_in_column,
    possible_names_in,
    warn_of_names_within,
    warn_of_near_duplicates,
)
from slotfit.reading.jobs.job_table import JobTable
from slotfit.reading.jobs.staffing import Spec, Staff, has_need, read_limits, read_needs, read_pools
from slotfit.reading.options import Reading, several


def possible_names(
    found: JobTable, arguments: Mapping[str, Any], machines: Sequence[str]
) -> set[str]:
    """Return all that may name a person or a machine, whatever commas turn out to mean."""
    columns = [*found.people, *several(found.columns.get("pool"))]
    cells = {cell for name in columns for cell in found.jobs.text(name).unique()}
    in_cells = {n for cell in cells for n in possible_names_in(cell)}
    return {*machines, *_involved(arguments.get("people", ())), *in_cells}


def read_people(
    found: JobTable,
    files: list[RawPresence],
    specs: list[Spec],
    arguments: dict[str, Any],
    machines: Sequence[str],
    reading: Reading,
    ticked: list[Ints] | None,
) -> list[NamedPresence]:
    """Put "people", "limits" and "prefer" into `arguments`, and match the files' names to them.

    All are read together: the names in one show whether "Lee, Ann" in another is one person.
    `ticked` has the rows of the first file that may be chosen for each job, unless all may.
    """
    # A row of `available` names one person, commas and all; a row of `busy` may list several.
    named = {
        name
        for file in files
        for cell in set(file.owners)
        for name in names_in_cell(cell)
        if file.option == "available" or not may_be_list(name)
    }
    columns = _columns_of_people(found, named, reading)
    if columns:
        rows = zip(*columns.values(), strict=True)
        arguments["people"] = [[name for own in row for name in own] for row in rows]
    known = {*machines, *_involved(arguments.get("people", ()))} if files or specs else set()
    involved = set(known)
    if specs:
        file = files[0] if files and files[0].option == "available" else None
        groups = {k: list(dict.fromkeys(n for own in v for n in own)) for k, v in columns.items()}
        owners = _owners(file, known, machines) if file else []
        staff = Staff(file, owners, {"": sorted(known), **groups}, specs)
        warn_of_near_duplicates(staff.teams, reading)
        warn_of_names_within(staff.teams, reading)
        if has_need(specs):
            needs = _needs(found, staff, specs, reading, ticked)
            fixed = arguments.get("people", [()] * len(needs))
            arguments["people"] = [[*several(a), *b] for a, b in zip(fixed, needs, strict=False)]
            involved |= _involved(needs)
            known |= set(staff.names)
        for name, values in read_limits(specs, staff, involved, reading).items():
            if values:
                arguments[name] = [*several(arguments.get(name)), *values]
    return [by_name(file, known, reading, involved) for file in files]


def _involved(people: Any) -> set[str]:
    entries = [
        each for cell in people for each in ([cell] if isinstance(cell, AnyOf) else several(cell))
    ]
    lists = {id(each.names): each.names for each in entries if isinstance(each, AnyOf)}
    fixed = [each for each in entries if not isinstance(each, AnyOf)]
    return {name for own in (*fixed, *lists.values()) for name in names_in(own)}


def _columns_of_people(
    found: JobTable, known: Collection[str], reading: Reading
) -> dict[str, list[list[str]]]:
    cells = {name: found.jobs.text(name).to_list() for name in found.people}
    items = {name for own in cells.values() for cell in set(own) for name in names_in_cell(cell)}
    known = {*known, *(name for name in items if not may_be_list(name))}
    single = found.columns.get("own"), found.columns.get("each")
    return {
        name: [[cell] for cell in own]
        if name in single
        else names_in_column(own, known, reading, quoted(name))
        for name, own in cells.items()
    }


def _owners(file: RawPresence, known: Collection[str], machines: Sequence[str]) -> list[list[str]]:
    """List the people in each row. Names that differ only in case take their first spelling."""
    spelled = {name.casefold(): name for name in known}
    rows = (
        [n if n in known else spelled.setdefault(n.casefold(), n) for n in names_in_cell(cell)]
        for cell in file.owners
    )
    return [[name for name in own if name not in machines] for own in rows]


def _needs(
    found: JobTable, staff: Staff, specs: list[Spec], reading: Reading, ticked: list[Ints] | None
) -> list[list[AnyOf]]:
    pools: list[tuple[str, ...] | None] = [None] * len(found.ids)
    if "pool" in found.columns:
        pools = read_pools(found.jobs, found.columns["pool"], staff, reading)
    elif staff.file is None:
        raise InputError(
            "`need` chooses from a file of people; give it as `available`, or name a column of"
            " those who may be chosen with `pool`"
        )
    elif ticked is not None:
        # Those who ticked nothing are never free, and stay in the pools only to be counted.
        idle = set(staff.names) - {n for row in np.concatenate(ticked) for n in staff.owners[row]}
        own = [idle.union(*(staff.owners[row] for row in rows)) for rows in ticked]
        pools = [tuple(name for name in staff.names if name in names) for names in own]
    reading.note(
        f"{counted(len(staff.names), 'name')} to choose from: {listed(staff.names, most=3)}"
    )
    return read_needs(specs, staff, found.jobs, pools, reading)
