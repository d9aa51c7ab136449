"""A rota as a grid of text: a column a shift and a row a person, with loads and open places."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slotfit.model.time import NEVER
from slotfit.writing.output import Output
from slotfit.writing.timetable.days import label_day_hours
from slotfit.writing.timetable.entries import Entry, alphabetical, text

TICK = "✓"


class RotaGrid(NamedTuple):
    headings: list[str]
    """The heading of each shift, in the order of time."""
    open: list[int]
    people: list[tuple[str, dict[int, str]]]
    """Each person's name, and their role or a tick for each shift that they have."""

    def rows(self, shifts: range) -> Iterator[list[str | int]]:
        """Yield rows for these shifts: the headings, the open places, and the people in them."""
        yield ["", "Shifts", *(self.headings[k] for k in shifts)]
        yield ["Open places", sum(self.open), *(self.open[k] or "" for k in shifts)]
        for name, own in self.people:
            if any(k in shifts for k in own) if own else shifts.stop == len(self.headings):
                yield [name, len(own), *(own.get(k, "") for k in shifts)]


def rota_grid(output: Output, entries: list[Entry]) -> RotaGrid:
    """Make the grid from `entries`, which has an entry for each row of the output."""
    model, groups = output.model, output.groups
    assert model.chosen is not None
    order = sorted(
        (row for row, entry in enumerate(entries) if entry.start != NEVER),
        key=lambda row: (entries[row].start, entries[row].end),
    )
    column, shifts = {row: k for k, row in enumerate(order)}, [entries[row] for row in order]
    rows_of, places = output.rows.by_person(), model.chosen.places(len(model))

    def heading(shift: Entry) -> str:
        label, day, hours = label_day_hours(model, shift)
        group = text(groups.names[groups.of_job[shift.job]]) if groups else ""
        return "\n".join(filter(None, dict.fromkeys([day, hours, label, group])))

    def cells(name: str) -> dict[int, str]:
        own = (row for row in rows_of.get(name, ()) if row in column)
        return {column[row]: dict(entries[row].chosen).get(text(name)) or TICK for row in own}

    everyone = sorted(map(model.owner_name, np.unique(model.involved[1])), key=alphabetical)
    return RotaGrid(
        list(map(heading, shifts)),
        [int(places[shift.job]) - len(shift.chosen) for shift in shifts],
        [(text(name), cells(name)) for name in everyone],
    )
