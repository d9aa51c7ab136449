"""Which column is which."""

import difflib
from collections.abc import Mapping, Sequence

from slotfit.errors import InputError
from slotfit.tables.names import HEADINGS, WEAKER, key, keys, words
from slotfit.wording import listed, quoted

JOB_ROLES = ("id", "release", "deadline", "latest_start", "weight", "after", "duration")


def named_column(columns: Sequence[str], role: str, name: str) -> str:
    """The column that the user means, in whatever letter case and spacing."""
    for form in (str, words):
        found = [column for column in columns if form(column) == form(name)]
        if len(found) == 1 and (form(name) or form is str):
            return found[0]
    close = difflib.get_close_matches(name, columns, 1)
    hint = f"did you mean {quoted(close[0])}? The" if close else "the"
    raise InputError(
        f"has no column {quoted(name)} for `{role}`; {hint} columns are {listed(columns, most=30)}"
    )


def find_column(columns: Sequence[str], role: str, cure: str = "") -> str | None:
    """The one column whose heading suggests the role."""
    for headings in (HEADINGS[role], WEAKER.get(role, "")):
        wanted = keys(headings)
        found = [column for column in columns if key(column) in wanted]
        if role == "id":  # Any unique label will do, so prefer rather than ask.
            found = sorted(found, key=lambda column: wanted.index(key(column)))[:1]
        if len(found) > 1:
            raise InputError(
                f"the columns {listed(found)} could each be the {role.replace('_', ' ')};"
                f" {cure or f'name the right one with `{role}`'}"
            )
        if found:
            return found[0]
    return None


def job_columns(columns: Sequence[str], asked: Mapping[str, str | None]) -> dict[str, str]:
    """The column of each role that has one. Asking for "" means that there is none."""
    if asked.get("deadline") and asked.get("latest_start"):
        raise InputError("give `deadline` or `latest_start`, not both")
    roles = {role: named_column(columns, role, name) for role, name in asked.items() if name}
    settled = {role for role, name in asked.items() if name is not None}
    if roles.keys() & {"deadline", "latest_start"}:
        settled |= {"deadline", "latest_start"}
    for role in JOB_ROLES:
        free = [column for column in columns if column not in roles.values()]
        if role not in settled and (column := find_column(free, role)):
            roles[role] = column
    if roles.keys() >= {"deadline", "latest_start"}:
        raise InputError(
            f"both {quoted(roles['deadline'])} and {quoted(roles['latest_start'])} could bound the"
            " jobs; name one with `deadline` or `latest_start`"
        )
    if not roles.keys() & {"deadline", "latest_start"}:
        if any(column[:1].isdigit() for column in columns):
            raise InputError("seems to have no header; add a first row such as id,release,deadline")
        raise InputError(
            f"has no deadline column among {listed(columns, most=30)}; name it with `deadline`,"
            " or with `latest_start` if it holds the last allowed start"
        )
    return roles
