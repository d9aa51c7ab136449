"""The lists of the HTML file: all jobs by name, and a printed page for each person."""

from collections.abc import Iterator
from html import escape
from itertools import groupby

from slotfit.model.time import NEVER
from slotfit.model.wording import some_of
from slotfit.writing.names import not_in, without
from slotfit.writing.output import Output
from slotfit.writing.timetable import paper
from slotfit.writing.timetable.days import label_day_hours, when
from slotfit.writing.timetable.entries import Entry, alphabetical, lane_name, text
from slotfit.writing.timetable.styles import DROPPED, signed

MOST_COLLEAGUES = 12


class Lists:
    def __init__(self, output: Output, entries: list[Entry]) -> None:
        """Prepare the lists from `entries`, which has an entry for each row of the output."""
        self.output, self.entries, model = output, entries, output.model
        several = model.machine_names or any(entry.lane > 0 for entry in entries)
        self.has_lanes = several and not output.rows.unlimited
        before = output.rows.columns.get("old_start")
        self.old = [NEVER] * len(entries) if before is None else before.values.tolist()

    def by_name(self) -> Iterator[str]:
        """Yield a list of all jobs by name. Shifts without times keep the order of the input."""
        entries, model = self.entries, self.output.model
        times = [label_day_hours(model, entry)[1:] for entry in entries]
        days = {day for day, hours in times if hours}
        shared = days.pop() if len(days) == 1 else ""

        def cells(row: int) -> list[str]:
            entry, time = entries[row], " ".join(times[row]).removeprefix(shared).strip()
            others = "; ".join([*not_in(entry.label, entry.people), *entry.crew])
            return [entry.label, _lines(time, self._mark(row)), _lines(self._place(entry), others)]

        rows = list(range(len(entries)))
        if not model.untimed:
            rows.sort(key=lambda k: (alphabetical(entries[k].label), entries[k]))
        if rows:
            yield f'<div class="index"><h2>By name</h2><p>{shared}</p>'
            yield f'<div class="lists">{as_table(list(map(cells, rows)))}</div></div>'

    def by_person(self, title: str) -> Iterator[str]:
        rows_of = self.output.handouts()
        if not rows_of:
            return
        yield '<h2 class="on-screen">By person</h2><div class="lists people">'
        for name in sorted(rows_of, key=alphabetical):
            rows = sorted(rows_of[name], key=self.entries.__getitem__)
            lines = _without_blank_columns([self._line(row, text(name)) for row in rows])
            size = paper.personal_size(lines)
            yield (
                f'<section class="size{size}"><p class="in-print" dir="auto">{escape(title)}</p>'
                f'<h3 dir="auto">{escape(text(name))}</h3><table class="list">'
            )
            for day, own in groupby(lines, lambda line: line[0]):
                if day:
                    yield f'<tr class="date"><th colspan="{len(lines[0]) - 1}">{day}</th></tr>'
                yield from (_row(*cells) for _, *cells in own)
            yield "</table></section>"
        yield "</div>"

    def _line(self, row: int, person: str) -> list[str]:
        """Return the cells of one of a person's jobs: day, hours, what and with whom, and where."""
        entry = self.entries[row]
        label, day, hours = label_day_hours(self.output.model, entry)
        role = dict(entry.chosen).get(person)
        others = [name for name in not_in(label, entry.people) if name != person]
        others += entry._replace(chosen=tuple(c for c in entry.chosen if c[0] != person)).crew
        company = f"with {some_of(others, MOST_COLLEAGUES)}" if others else ""
        what = ", ".join(filter(None, [without(label, person), role and f"as {role}", company]))
        if entry.start == NEVER:
            return ["No time was found", self._mark(row), what, ""]
        return [day, hours, _lines(what, self._mark(row)), self._place(entry)]

    def _mark(self, row: int) -> str:
        entry, model = self.entries[row], self.output.model
        if entry.start == NEVER:
            return f"{DROPPED.sign} dropped"
        if self.old[row] in (NEVER, entry.start):
            return signed(entry.mark)
        return f"{signed(entry.mark)} from {when(model.axis, self.old[row])}"

    def _place(self, entry: Entry) -> str:
        groups = self.output.groups
        place = [text(groups.names[groups.of_job[entry.job]])] if groups else []
        if self.has_lanes and entry.start != NEVER:
            place.append(lane_name(self.output.model, entry.lane))
        return ", ".join(place)


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))


def _without_blank_columns(lines: list[list[str]]) -> list[list[str]]:
    """Drop the columns that are blank in every line, except the first."""
    kept = [k for k, cells in enumerate(zip(*lines, strict=True)) if not k or any(cells)]
    return [[line[k] for k in kept] for line in lines]


def _row(first: str, *rest: str) -> str:
    cells = "".join(f"<td>{escape(cell)}</td>" for cell in rest).replace("\n", "<br>")
    return f'<tr><th scope="row"><bdi>{escape(first)}</bdi></th>{cells}</tr>\n'


def as_table(rows: list[list[str]], *, headed: bool = False, kind: str = "list") -> str:
    """Return an HTML table. If `headed`, each printed page repeats the first row as headings."""
    head = ""
    if headed:
        cells = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in rows[0])
        head = f"<thead><tr>{cells}</tr></thead>".replace("\n", "<br>")
    body = rows[1:] if headed else _without_blank_columns(rows)
    return f'<table class="{kind}">{head}{"".join(_row(*cells) for cells in body)}</table>'
