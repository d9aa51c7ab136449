"""An answer for a person to read: a short table, and a summary."""

import sys
from collections.abc import Iterator

import numpy as np

from slotfit.cli.messages import tell
from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.results.sentences import of_stretches
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import union
from slotfit.model.wording import counted, printable, shortened, visible
from slotfit.writing.frames import OutputTable, id_column
from slotfit.writing.names import in_one_cell
from slotfit.writing.output import Output

ROWS_SHOWN = 30
GROUPS_SHOWN = 12
NO_TIME = {"start": "dropped", "latest": "any time"}


def table_text(output: Output) -> str:
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    shown = output.rows.take(_first_rows(output))
    columns = _columns(output, shown)
    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, _ in columns:
        table.add_column(Text(visible(shortened(name))), overflow="fold")
    for cells in zip(*(cells for _, cells in columns), strict=True):
        table.add_row(*(Text(visible(cell)) for cell in cells))
    console = Console(color_system=None, width=None if sys.stdout.isatty() else 400)
    with console.capture() as captured:
        console.print(table)
    lines = [line.rstrip() for line in captured.get().splitlines()]
    hidden = len(output.rows) - len(shown)
    if hidden:
        lines.append(f"... and {counted(hidden, 'more row')}; -o FILE or --format csv has them all")
    details = list(_details(output)) if output.feasible else []
    if details:
        lines += [*details, ""]
    return "\n".join([*lines, ""])


def _details(output: Output) -> Iterator[str]:
    for group in output.first_groups(GROUPS_SHOWN):
        whose = f" ({printable(output.groups.names[group])})" if output.groups else ""
        for heading, lines in output.report_of(group).details().items():
            if lines:
                yield from ["", visible(f"{heading}{whose}:")]
            yield from (f"  {visible(line)}" for line in lines[:ROWS_SHOWN])
            if len(lines) > ROWS_SHOWN:
                yield f"  ... and {len(lines) - ROWS_SHOWN:,} more; --format json has them all"


def _first_rows(output: Output) -> Ints:
    """Return the rows to show: dropped or changed jobs first, then the others in time order."""
    rows = output.rows
    time = next(iter(rows.columns.values())).values
    order = np.argsort(time, kind="stable")
    is_first, most = time[order] == NEVER, ROWS_SHOWN // 2
    if "old_start" in rows.columns:
        is_first, most = rows["status"][order] != "kept", ROWS_SHOWN
    return np.append(order[is_first][:most], order[~is_first][:ROWS_SHOWN])[:ROWS_SHOWN]


def _columns(output: Output, rows: OutputTable) -> list[tuple[str, list[str]]]:
    model, jobs, groups, axis = output.model, rows.jobs, output.groups, output.model.axis
    columns = [] if jobs is None else [("id", list(map(shortened, id_column(model)[jobs])))]
    if jobs is not None and model.labels is not None:
        columns.append(("name", [shortened(model.label(job)) for job in jobs]))
    if groups:
        own = rows.groups if jobs is None else groups.of_job[jobs]
        columns.append((groups.heading, [shortened(groups.names[k]) for k in own]))
    several = model.calendar.machines > 1 or bool(model.machine_names)
    several |= "machine" in rows.columns and bool((output.rows["machine"] > 0).any())
    shifts = [] if model.untimed else _shift_times(model, rows)
    if shifts and [when.replace(" to ", "-") for when in shifts] != columns[0][1]:
        columns.append(("when", shifts))
    has_times, has_ends = not (model.untimed or shifts), jobs is None or model.lengths is not None
    headed = rows.headed() if output.feasible else {}
    for name, (kind, values, _) in headed.items():
        if kind == "names":
            columns.append((name, [in_one_cell(map(shortened, cell or ())) for cell in values]))
            continue
        if kind == "time" and (name != "end" or has_ends) and has_times:
            gap = NO_TIME.get(name, "")
            cells = [gap if tick == NEVER else axis.say(tick) for tick in values.tolist()]
        elif kind == "machine" and several:
            cells = ["" if k < 0 else model.machine_name(k) for k in values.tolist()]
        elif kind == "text" and "old_start" in rows.columns and (several or name == "status"):
            cells = [text or "" for text in values]
        else:
            continue
        columns.append((name.replace("_", " "), list(map(shortened, cells))))
    if jobs is None or "old_start" in rows.columns or not has_times:
        return columns
    windows = [shortened(_windows(model, job)) for job in jobs]
    columns.append(("windows" if model.windows else "window", windows))
    if "end" in rows.columns:
        ends = zip(rows["end"].tolist(), model.deadline[jobs].tolist(), strict=True)
        late = [axis.say_span(end - due) if NEVER != end > due else "" for end, due in ends]
        if any(late):
            columns.append(("late by", late))
    return columns


def _shift_times(model: Model, rows: OutputTable) -> list[str]:
    """Return each job's time in one cell, if people are chosen for jobs that fill their windows."""
    if "chosen" not in rows.columns or "old_start" in rows.columns:
        return []
    times = np.column_stack([rows["start"], rows["end"]])
    is_fixed = (times == np.column_stack([model.release, model.deadline])[rows.jobs]).all()
    return [model.axis.say_stretch(*each) for each in times.tolist()] if is_fixed else []


def _windows(model: Model, job: int) -> str:
    since, due, windows = int(model.release[job]), int(model.deadline[job]), model.windows
    if due == NEVER:
        return f"from {model.axis.say(since)}"
    if windows is None:
        return model.axis.say_stretch(since, due)
    own = slice(*windows.job.searchsorted([job, job + 1]))
    return of_stretches(model, *union(windows.start[own], windows.end[own]), "or", most=2) or "none"


def summarise(output: Output) -> None:
    def sentence(group: int) -> str:
        report = output.report_of(group)
        return report.sentence() if report.feasible else f"no schedule exists: {report.sentence()}"

    if output.groups is None:
        tell(sentence(0))
        return
    names = output.groups.names
    shown = output.first_groups(GROUPS_SHOWN)
    for group in shown:
        tell(f"{printable(names[group])}: {sentence(group)}")
    if len(names) > len(shown):
        failed = len(output.failed)
        open_ = f" and {len(output.unfilled):,} have open places" if output.unfilled else ""
        tell(f"... {len(names):,} groups in all, of which {failed:,} have no schedule{open_}")
        if output.caveat:
            tell("some groups' answers are not proved best: time ran out")
