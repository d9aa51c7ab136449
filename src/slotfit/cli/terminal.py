"""An answer for a person to read: a short table, and a summary."""

import sys

import numpy as np
import polars as pl

from slotfit.cli.messages import tell
from slotfit.groups import Answer
from slotfit.tables.report import Report
from slotfit.timeline import NEVER
from slotfit.wording import counted, printable

ROWS_SHOWN = 30
GROUPS_SHOWN = 12


def table_text(report: Report) -> str:
    """The first rows in time order. Dropped jobs come first, as they need a decision."""
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    jobs, ticks = report.jobs, report.rows.ticks
    axis, model = jobs.problem._axis, jobs.problem._model
    time = next(values for name, values in ticks.items() if name != "row")
    order = pl.Series(time).arg_sort().to_numpy()
    dropped = np.flatnonzero(time == NEVER)[: ROWS_SHOWN // 2]
    shown = np.append(dropped, order[time[order] != NEVER])[:ROWS_SHOWN].astype(np.int64)
    rows = ticks["row"][shown]

    def times(values: np.ndarray, gap: str) -> list[str]:
        return [gap if tick == NEVER else axis.say(tick) for tick in values.tolist()]

    columns = {"id": jobs.ids[rows].to_list()}
    if jobs.groups is not None:
        columns[f"{jobs.columns['by']} "] = [jobs.groups.names[k] for k in jobs.groups.of_job[rows]]
    if "start" in ticks:
        columns["start"] = times(time[shown], "dropped")
        if jobs.problem.machines > 1 or ticks["machine"].any():
            used = zip(ticks["machine"][shown], time[shown], strict=True)
            columns["machine"] = ["" if start == NEVER else str(k + 1) for k, start in used]
    columns |= {name: times(ticks[name][shown], "any time") for name in ticks.keys() & {"earliest"}}
    columns |= {name: times(ticks[name][shown], "any time") for name in ticks.keys() & {"latest"}}
    windows = zip(model.release[rows].tolist(), model.deadline[rows].tolist(), strict=True)
    columns["window"] = [
        f"from {axis.say(release)}" if due == NEVER else axis.say_stretch(release, due)
        for release, due in windows
    ]
    if "start" in ticks:
        pairs = zip(report.rows.end[shown].tolist(), model.deadline[rows].tolist(), strict=True)
        late = [axis.say_span(end - due) if NEVER != end > due else "" for end, due in pairs]
        if any(late):
            columns["late by"] = late

    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in columns:
        table.add_column(Text(printable(name)), overflow="fold")
    for cells in zip(*columns.values(), strict=True):
        table.add_row(*(Text(printable(cell)) for cell in cells))
    console = Console(color_system=None, width=None if sys.stdout.isatty() else 400)
    with console.capture() as captured:
        console.print(table)
    lines = [line.rstrip() for line in captured.get().splitlines()]
    if hidden := len(report.rows) - len(shown):
        lines.append(f"... and {counted(hidden, 'more row')}; -o FILE or --format csv has them all")
    return "\n".join([*lines, ""])


def summarise(answer: Answer) -> None:
    def sentence(group: int) -> str:
        result = answer.of(group)
        return str(result) if result else f"no schedule exists: {result}"

    if answer.groups is None:
        tell(sentence(0))
        return
    names = answer.groups.names
    failed = [group for group, result in answer.results.items() if not result]
    shown = list(dict.fromkeys([*failed, *range(min(len(names), GROUPS_SHOWN))]))[:GROUPS_SHOWN]
    for group in sorted(shown):
        tell(f"{printable(names[group])}: {sentence(group)}")
    if len(names) > len(shown):
        tell(f"... {len(names):,} groups in all, of which {len(failed):,} have no schedule")
