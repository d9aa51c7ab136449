"""The file to hand out: the timetable and everyone's own times, with nothing to fetch."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from html import escape
from unicodedata import normalize

from slotfit.errors import InputError
from slotfit.timeline import NEVER
from slotfit.wording import visible
from slotfit.writing.names import some_of
from slotfit.writing.output import Output
from slotfit.writing.timetable.days import when
from slotfit.writing.timetable.entries import Entry, has_timetable, lane_name, text
from slotfit.writing.timetable.layout import lay_out
from slotfit.writing.timetable.paper import best_page
from slotfit.writing.timetable.styles import DROPPED, signed
from slotfit.writing.timetable.to_html import MOST_JOBS, Markup, style_sheet

MOST_COLLEAGUES = 12
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
@page {{ margin: 10mm; size: {page}; }}
{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}
</body>
</html>
"""
PAGE_STYLE = """\
body { background: #fff; color: #1c2730; font: 1rem/1.35 system-ui, sans-serif; margin: 1rem; }
h1, h2, h3, p { margin: 0.3em 0; overflow-wrap: anywhere; }
h1 { font-size: 1.4em; }
h2 { font-size: 1.2em; margin-top: 1em; }
h3 { font-size: 1em; margin-top: 0.8em; break-after: avoid; }
.lists { columns: 24em; column-gap: 2.5em; font-size: 0.875em; }
.lists section, .list tr { break-inside: avoid; }
.lists section { display: flow-root; }
.list { border-collapse: collapse; width: 100%; }
.list th, .list td { border-top: 1px solid #d5dce2; overflow-wrap: anywhere; text-align: left; }
.list th, .list td { min-width: 5em; padding: 0.25em 0.6em 0.25em 0; vertical-align: top; }
.headed { overflow-x: auto; }
.headed tr:first-child { font-weight: 700; }
@media print { body { font-size: 10pt; margin: 0; } h2:first-of-type { break-before: page; } }
"""


def html_text(output: Output) -> str:
    if len(output.rows) > MOST_JOBS:
        raise InputError(
            f"an HTML file shows {MOST_JOBS:,} rows, not {len(output.rows):,}; write CSV or XLSX"
        )
    title, page, parts = "Timetable", "landscape", output.parts
    body = [f"<p>{escape(text(parts[0].report.title()))}</p>"] if output.groups is None else []
    if all(has_timetable(part.report) for part in parts):
        table = lay_out(output.model, parts, output.groups)
        page = best_page(table.sheets)
        body += [Markup(output.model, page=page).of(table, output.caveat)]
        body += _lists(output, table.entries)
    else:
        title, frame = "Times", output.frame(as_text=True)
        say = text
        if output.model.untimed:
            title, frame, say = "Rota", frame.drop("start", "end", strict=False), _in_full
        rows = ([say("" if c is None else c) for c in r] for r in (frame.columns, *frame.rows()))
        body += [f'<div class="headed">{_table(rows)}</div>']
    for report, _, group in parts:
        for heading, lines in report.details().items():
            whose = f" ({output.groups.names[group or 0]})" if output.groups else ""
            body += [f"<h3>{escape(text(heading + whose))}</h3>"] * bool(lines)
            body += (f"<p>{escape(visible(line))}</p>" for line in lines)
    style = PAGE_STYLE + style_sheet(with_crews=output.model.chosen is not None)
    return PAGE.format(title=title, page=page, style=style, body="\n".join(body))


def _in_full(value: object) -> str:
    return visible(str(value))


def _lists(output: Output, entries: list[Entry]) -> Iterator[str]:
    """Lists of appointments: by person, if people are named, and by the name of the job."""
    model, groups, needing = output.model, output.groups, defaultdict(list)
    several = model.machine_names or any(entry.lane > 0 for entry in entries)
    before = output.rows.columns.get("old_start")
    old = {} if before is None else dict(zip((e.job for e in entries), before.values, strict=True))

    def cells(entry: Entry, most: int = MOST_JOBS) -> list[str]:
        if entry.start == NEVER:
            return [entry.label, f"{DROPPED.sign} dropped", ""]
        time, mark = when(model.axis, entry.start, entry.end), signed(entry.mark)
        time = re.sub(r"(?<=:\d\d) to (?=\d\d:)", "–", time)
        if (was := int(old.get(entry.job, NEVER))) not in (NEVER, entry.start):
            mark += f" from {when(model.axis, was)}"
        place = [text(groups.names[groups.of_job[entry.job]])] if groups else []
        place += [lane_name(model, entry.lane)] if several and not output.rows.unlimited else []
        place += [some_of(entry.crew, most)] * bool(entry.chosen)
        return [entry.label, f"{time}\n{mark}".strip(), ", ".join(place)]

    for entry in sorted(entries):
        for person in (*entry.people, *dict(entry.chosen)):
            needing[person].append(entry)
    if needing:
        yield '<h2>By person</h2><div class="lists">'
        for person in sorted(needing, key=_alphabetical):
            rows = _table(cells(entry, MOST_COLLEAGUES) for entry in needing[person])
            yield f'<section><h3 dir="auto">{escape(person)}</h3>{rows}</section>'
        yield "</div>"
    if entries:
        ordered = sorted(entries, key=lambda entry: (_alphabetical(entry.label), entry.start))
        yield f'<h2>By name</h2><div class="lists">{_table(map(cells, ordered))}</div>'


def _alphabetical(name: str) -> str:
    """B2 comes before B10, and Émile beside Emil."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), normalize("NFKD", name).casefold())


def _table(rows: Iterable[list[str]]) -> str:
    def row(first: str, *rest: str) -> str:
        cells = "".join(f"<td>{escape(cell)}</td>" for cell in rest).replace("\n", "<br>")
        return f'<tr><th scope="row"><bdi>{escape(first)}</bdi></th>{cells}</tr>\n'

    return f'<table class="list">{"".join(row(*cells) for cells in rows)}</table>'
