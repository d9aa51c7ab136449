"""The file to hand out: the timetable and everyone's own times, with nothing to fetch."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

import numpy as np

from slotfit.model.errors import InputError
from slotfit.model.wording import spoken, visible
from slotfit.writing.output import Output
from slotfit.writing.timetable import paper
from slotfit.writing.timetable.entries import has_timetable, of_plan, text
from slotfit.writing.timetable.layout import lay_out
from slotfit.writing.timetable.lists import Lists, as_table
from slotfit.writing.timetable.rota_grid import RotaGrid, rota_grid
from slotfit.writing.timetable.to_html import MOST_JOBS, Markup, style_sheet

SHIFTS_A_PAGE = 9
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


def html_text(output: Output) -> str:
    if len(output.rows) > MOST_JOBS:
        raise InputError(
            f"an HTML file shows {MOST_JOBS:,} rows, not {len(output.rows):,}; write CSV or XLSX"
        )
    model, parts, page = output.model, output.parts, "landscape"
    is_plan, has_grid = output.feasible and "machine" in output.rows.columns, output.is_rota
    has_days = all(has_timetable(part.report) for part in parts)
    entries = of_plan(model, parts) if is_plan else []
    kind = "Rota" if has_grid or model.untimed else "Timetable" if has_days else "Times"
    title, lists = text(output.title) or kind, Lists(output, entries)
    body = [] if output.groups else [f"<p>{escape(text(parts[0].report.title()))}</p>"]
    if output.caveat:
        body.append(f"<p><b>{escape(spoken(output.caveat))}</b></p>")
    if has_grid:
        body += [*_rota(rota_grid(output, entries)), *_details(output)]
    if has_days:
        table = lay_out(model, parts, output.groups)
        page = page if has_grid else paper.best_page(table.sheets)
        table = lay_out(model, parts, output.groups, most_lanes=paper.lanes_that_fit(table, page))
        body += [Markup(model, page=page).of(table, "")]
    elif not is_plan:
        frame = output.frame(as_text=True)
        frame = frame.drop("start", "end", strict=False) if model.untimed else frame
        rows = [[text("" if c is None else c) for c in r] for r in (frame.columns, *frame.rows())]
        body += [f'<div class="wide">{as_table(rows, headed=True)}</div>']
    body += [] if has_grid else _details(output)
    if is_plan:
        body += [] if has_grid and has_days else lists.by_name()
        body += lists.by_person(title)
    style = files(__package__).joinpath("document.css").read_text("utf-8")
    sizes = (f".size{n} {{ font-size: {n}pt; }}" for n in paper.PERSONAL_SIZES)
    style += f"@media print {{ {' '.join(sizes)} }}\n"
    style += style_sheet(with_crews=model.chosen is not None)
    return PAGE.format(title=escape(title), page=page, style=style, body="\n".join(body))


def _rota(grid: RotaGrid) -> Iterator[str]:
    shifts = len(grid.headings)
    if not shifts:
        return
    for part in np.array_split(range(shifts), -(-shifts // SHIFTS_A_PAGE)):
        rows = [list(map(str, row)) for row in grid.rows(range(part[0], part[-1] + 1))]
        yield f'<div class="wide">{as_table(rows, headed=True, kind="rota")}</div>'


def _details(output: Output) -> Iterator[str]:
    for report, _, group in output.parts:
        whose = f" ({text(output.groups.names[group or 0])})" if output.groups else ""
        for heading, lines in report.details().items():
            if lines:
                yield f"<h3>{escape(heading + whose)}</h3>"
            yield from (f"<p>{escape(visible(line))}</p>" for line in lines)
