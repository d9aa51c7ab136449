"""An answer for a person to read: a short table, and a summary."""

import sys

import numpy as np

from slotfit.cli.messages import tell
from slotfit.kernels import Ints
from slotfit.model import Model
from slotfit.timeline import NEVER
from slotfit.timeline.intervals import union
from slotfit.wording import counted, printable, shortened, visible
from slotfit.writing.frames import Rows, id_column
from slotfit.writing.output import Output
from slotfit.writing.sentences import of_stretches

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
        table.add_row(*(Text(visible(shortened(cell))) for cell in cells))
    console = Console(color_system=None, width=None if sys.stdout.isatty() else 400)
    with console.capture() as captured:
        console.print(table)
    lines = [line.rstrip() for line in captured.get().splitlines()]
    if hidden := len(output.rows) - len(shown):
        lines.append(f"... and {counted(hidden, 'more row')}; -o FILE or --format csv has them all")
    return "\n".join([*lines, ""])


def _first_rows(output: Output) -> Ints:
    """The rows to show: dropped or changed jobs first, then the others in time order."""
    rows = output.rows
    time = next(iter(rows.columns.values())).values
    order = np.argsort(time, kind="stable")
    is_first, most = time[order] == NEVER, ROWS_SHOWN // 2
    if "old_start" in rows.columns:
        is_first, most = rows["status"][order] != "kept", ROWS_SHOWN
    return np.append(order[is_first][:most], order[~is_first][:ROWS_SHOWN])[:ROWS_SHOWN]


def _columns(output: Output, rows: Rows) -> list[tuple[str, list[str]]]:
    model, jobs, axis = output.model, rows.jobs, output.model.axis
    columns = [] if jobs is None else [("id", id_column(model)[jobs].to_list())]
    if groups := output.groups:
        own = rows.groups if jobs is None else groups.of_job[jobs]
        columns.append((groups.heading, [groups.names[k] for k in own]))
    several = model.calendar.machines > 1 or bool(model.machine_names)
    several |= "machine" in rows.columns and bool((output.rows["machine"] > 0).any())
    for name, (kind, values, _) in rows.columns.items() if output.feasible else ():
        if kind == "time" and (name != "end" or jobs is None or model.lengths is not None):
            gap = NO_TIME.get(name, "")
            cells = [gap if tick == NEVER else axis.say(tick) for tick in values.tolist()]
        elif kind == "machine" and several:
            cells = ["" if k < 0 else model.machine_name(k) for k in values.tolist()]
        elif kind == "text" and "old_start" in rows.columns and (several or name == "status"):
            cells = [text or "" for text in values]
        else:
            continue
        columns.append((name.replace("_", " "), cells))
    if jobs is None or "old_start" in rows.columns:
        return columns
    columns.append(("window" + "s" * bool(model.windows), [_windows(model, job) for job in jobs]))
    if "end" in rows.columns:
        ends = zip(rows["end"].tolist(), model.deadline[jobs].tolist(), strict=True)
        late = [axis.say_span(end - due) if NEVER != end > due else "" for end, due in ends]
        columns += [("late by", late)] * any(late)
    return columns


def _windows(model: Model, job: int) -> str:
    since, due = int(model.release[job]), int(model.deadline[job])
    if due == NEVER:
        return f"from {model.axis.say(since)}"
    if (windows := model.windows) is None:
        return model.axis.say_stretch(since, due)
    own = slice(*windows.job.searchsorted([job, job + 1]))
    return of_stretches(model, *union(windows.start[own], windows.end[own]), "or", most=2) or "none"


def summarise(output: Output) -> None:
    def sentence(group: int) -> str:
        report = output.report_of(group)
        return "no schedule exists: " * (not report.feasible) + report.sentence()

    if output.groups is None:
        tell(sentence(0))
        return
    names = output.groups.names
    shown = output.first_groups(GROUPS_SHOWN)
    for group in shown:
        tell(f"{printable(names[group])}: {sentence(group)}")
    if len(names) > len(shown):
        failed = len(output.failed)
        tell(f"... {len(names):,} groups in all, of which {failed:,} have no schedule")
        if output.caveat:
            tell("some groups' answers are not proved best: time ran out")
