"""Chosen people in a table: several names in one cell, and a column for each role."""

import re
from collections.abc import Iterable

from slotfit.model.model import Model

OWN_HEADINGS = re.compile(
    r"(?i)id|(old.?)?(start|machine)|end|status|lateness|chosen|optimal|group"
)


def in_one_cell(names: Iterable[str]) -> str:
    """Join names for one cell. One that would not be read back whole is quoted, as in CSV."""
    return "; ".join(
        '"{}"'.format(name.replace('"', '""')) if re.search(r'^["\s]|;|\s$', name) else name
        for name in names
    )


def without(label: str, name: str) -> str:
    """Remove one name from a label that is made of names, such as "Adams / Ms Holm (2)"."""
    rest = f" / {label} / ".replace(f" / {name} / ", " / ", 1)[3:-3]
    numbered = re.fullmatch(r"(.*) \(\d+\)", label) if rest == label else None
    if numbered and without(numbered[1], name) != numbered[1]:
        return without(numbered[1], name)
    return rest


def not_in(label: str, names: Iterable[str]) -> list[str]:
    """Return those of the names that a job's label does not have already."""
    return [name for name in names if without(label, name) == label]


def role_headings(model: Model) -> dict[str, str]:
    """Return the heading of each role's column: the role, unless that means something else."""
    headings: dict[str, str] = {}
    roles = model.chosen.roles if model.chosen else ()
    for role in roles:
        heading = " ".join(role.split())
        while OWN_HEADINGS.fullmatch(heading) or heading in ("", *headings.values()):
            heading = f"role {heading}".strip()
        headings[role] = heading
    return headings
