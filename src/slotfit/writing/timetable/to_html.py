"""The timetable as HTML: a table a day, so that days wrap on a phone and on paper.

There is no script and no style attribute, which a strict content security policy would refuse.
Sizes are therefore classes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import product

from slotfit.model.model import Model
from slotfit.model.wording import nouns, spoken
from slotfit.writing.names import not_in
from slotfit.writing.output import Output
from slotfit.writing.timetable import layout, paper, styles
from slotfit.writing.timetable.days import when
from slotfit.writing.timetable.entries import Entry, has_timetable, lane_name, of_plan
from slotfit.writing.timetable.layout import Day, Sheet, Timetable, lay_out
from slotfit.writing.timetable.styles import label_of, signed, small_print, style_of, text_size

MOST_JOBS = 20_000


def _size_rules(small_lines: int) -> Iterator[str]:
    for style in (styles.PLAIN, styles.OTHER, styles.DROPPED, *styles.MARK_STYLES.values()):
        yield f".{style.name} {{ --fill: {style.fill}; --edge: {style.edge}; }}"
    for n in range(1, layout.TALLEST + 1):
        yield f".h{n} {{ height: calc({n / layout.FULL} * var(--full)); }}"
    for n in range(1, layout.MOST_LANES + 1):
        yield f".lanes{n} {{ --lanes: {n}; }}"
    for n in range(styles.NARROWEST, styles.WIDEST + 1):
        yield f".lane{n} {{ --lane: {paper.lane_width(n)}em; }}"
    for n in range(styles.WIDEST_MARGIN + 1):
        yield f".margin{n} {{ --margin: {paper.margin_width(n)}em; }}"
    for n, small in product(range(1, styles.MOST_LINES + 1), range(small_lines + 1)):
        yield f".lines{n}{small} {{ --label: {n}; --full: {paper.full_height(n, small)}em; }}"
    for n in range(paper.SMALLEST, paper.LARGEST + 1):
        yield f".print{n} {{ --print: {n}pt; --break: avoid; }}"


def style_sheet(*, with_crews: bool) -> str:
    rules = _size_rules(styles.MOST_LINES + (styles.CREW_LINES if with_crews else 0))
    fixed = files(__package__).joinpath("style.css").read_text("utf-8")
    return fixed + "".join(f".timetable {rule}\n" for rule in rules)


STYLE = style_sheet(with_crews=True)


def fragment(
    output: Output,
    *,
    interactive: bool = False,
    selected: int | None = None,
    places: Sequence[tuple[int, int, int, bool]] = (),
) -> str:
    """Return the timetable as HTML. With `interactive`, jobs are buttons, and so are `places`.

    A place is a start, an end, a machine, and whether it is free, so that no other job moves.
    """
    markup = Markup(output.model, interactive and output.feasible, selected)
    if len(output.rows) > MOST_JOBS and output.feasible:
        return f"<p>A timetable shows at most {MOST_JOBS:,} {nouns.jobs}.</p>"
    if output.model.untimed and output.feasible and "machine" in output.rows.columns:
        return markup.of_shifts(of_plan(output.model, output.parts))
    if not all(has_timetable(part.report) for part in output.parts):
        return ""
    job = selected or 0
    entries = [Entry(a, b, lane, job, is_place=True, is_free=free) for a, b, lane, free in places]
    offered = entries if interactive else None
    return markup.of(lay_out(output.model, output.parts, output.groups, offered), output.caveat)


@dataclass
class Markup:
    model: Model
    interactive: bool = False
    selected: int | None = None
    page: str = "portrait"

    def of(self, table: Timetable, caveat: str) -> str:
        parts = [f'<p class="caveat">{escape(spoken(caveat))}</p>'] if caveat else []
        parts += [f"<p>{escape(note)}</p>" for note in table.notes]
        if table.sheets and not table.entries:
            parts.append("<h3>Who can come when</h3>")
        dropped, marks = table.dropped, table.marks
        if dropped:
            jobs = "".join(f"<li>{self._job(each, each.label, [])}</li>" for each in dropped)
            heading = f"<h3>Dropped: {len(dropped):,}</h3>"
            parts.append(f'<div class="dropped">{heading}<ul>{jobs}</ul></div>')
        if marks:
            keys = (
                f'<li class="job {style_of(mark).name}">{escape(signed(mark))}: {count:,}</li>'
                for mark, count in marks.items()
            )
            parts += [f'<ul class="key">{"".join(keys)}</ul>']
        title = ""
        for sheet in table.sheets:
            if sheet.title != title:
                title = sheet.title
                parts.append(f"<h3>{escape(title)}</h3>")
            days = "\n".join(self._day(sheet, day) for day in sheet.days)
            sizes = "lane{} margin{} lines{}{}".format(*text_size(sheet))
            sizes += f" print{paper.letter_size(sheet, self.page)}"
            parts += [f'<div class="days {sizes}">{days}</div>']
        return '<div class="timetable">' + "\n".join(parts) + "</div>"

    def of_shifts(self, entries: list[Entry]) -> str:
        """Show shifts that have no times side by side, each with all its people."""
        items = (
            self._job(each, each.label, [signed(each.mark), *each.people, *each.crew])
            for each in entries
        )
        shifts = "".join(f"<li>{item}</li>" for item in items)
        return f'<div class="timetable"><ul class="shifts">{shifts}</ul></div>'

    def _day(self, sheet: Sheet, day: Day) -> str:
        span, sided, columns = "", "", ["<col>"]
        if day.places:  # A place may overlap a job, so each lane gets a narrow column beside it.
            span, sided, columns = ' colspan="2"', " sided", ["<col>", '<col class="side">']
        columns *= len(day.lanes)
        caption = head = ""
        if day.title:  # Later printed pages repeat the head of a table, but not its caption.
            caption = f"<caption>{day.title}</caption>"
            head = f'<tr class="printed"><td colspan="{1 + len(columns)}">{day.title}</td></tr>'
        if any(day.lanes):
            names = (f'<th scope="col"{span} title="{n}">{n}</th>' for n in map(escape, day.lanes))
            head += f"<tr><td></td>{''.join(names)}</tr>"
        return (
            f'<div class="day"><table class="lanes{len(day.lanes)}{sided}">{caption}'
            f'<colgroup><col class="time">{"".join(columns)}</colgroup><thead>{head}</thead>'
            f"<tbody>{''.join(self._rows(sheet, day))}</tbody></table></div>"
        )

    def _rows(self, sheet: Sheet, day: Day) -> Iterator[str]:
        blocks = {(block.first, block.lane): block for block in day.blocks}
        places = {(each.first, each.lane): each for each in day.places if not each.continued}
        free_from = [0] * len(day.lanes)
        for k, band in enumerate(sheet.bands):
            kind = (" ruled" if band.label else "") + (" folded" if band.folded else "")
            yield f'<tr class="h{band.height}{kind}"><th scope="row"><span>{band.label}</span></th>'
            for lane in range(len(day.lanes)):
                block, place = blocks.get((k, lane)), places.get((k, lane))
                if block:
                    free_from[lane] = k + block.bands
                    job = self._job(
                        block.entry, label_of(block), small_print(block), block.continued
                    )
                    yield f'<td rowspan="{block.bands}">{job}</td>'
                is_free = k >= free_from[lane]
                shut = ' class="closed"' if (k, lane) in day.closed else ""
                if day.places:
                    button = self._place(place.entry, is_free) if place else ""
                    yield f'<td colspan="{1 + is_free}"{shut}>{button}</td>'
                elif is_free:
                    yield f"<td{shut}></td>"
            yield "</tr>\n"

    def _job(self, entry: Entry, label: str, notes: list[str], continued: bool = False) -> str:
        words = f'<b dir="auto">{escape(label)}</b>'
        words += "".join(f' <small dir="auto">{escape(note)}</small>' for note in notes if note)
        told = [entry.label, spoken(entry.mark), *not_in(entry.label, entry.people), *entry.crew]
        if entry.lane >= 0 and not self.model.untimed:
            told.append(when(self.model.axis, entry.start, entry.end))
        style = style_of(entry.mark) if entry.lane >= 0 else styles.DROPPED
        common = f'class="job {style.name}" title="{escape(", ".join(filter(None, told)))}"'
        if not self.interactive:
            return f"<div {common}>{words}</div>"
        own = "" if continued else f' id="job-{entry.job}"'
        pressed = f'aria-pressed="{str(entry.job == self.selected).lower()}"'
        return f'<button name="job" value="{entry.job}"{own} {pressed} {common}>{words}</button>'

    def _place(self, place: Entry, is_wide: bool) -> str:
        machine = "" if self.model.unlimited else f", {lane_name(self.model, place.lane)}"
        said = f"Move to {when(self.model.axis, place.start, place.end)}{machine}"
        # Beside a job there is room for only a sign.
        kind, words = "", "here" if is_wide else "←"
        if not place.is_free:
            said += f"; other {nouns.jobs} may have to move"
            kind, words = " unsure", "may move others" if is_wide else "?"
        return (
            f'<button name="place" value="{place.start}:{place.lane}" class="place{kind}"'
            f' aria-label="{escape(said)}" title="{escape(said)}">{words}</button>'
        )
