"""Check that each machine stays empty for long enough between two jobs."""

from collections.abc import Iterator

from slotfit.model.constraints.gap import Gap
from slotfit.model.model import Model
from slotfit.verify.constraints import Rows
from slotfit.verify.resources import overloads, too_close


def violations(rule: Gap, model: Model, rows: Rows) -> Iterator[str]:
    jobs, start, end = rows.jobs, rows.start, rows.end
    if rows.machine is None:
        yield from overloads(model, None, jobs, start, end + rule.size)
        return
    for i, j in too_close(rows.machine, start, end + rule.size):
        if end[i] <= start[j]:  # An overlap is reported with the machines.
            pair = f"{model.name(jobs[i])} and {model.name(jobs[j])}"
            gap, when = model.axis.say_span(rule.size), model.axis.say(int(start[j]))
            yield f"{pair} are less than {gap} apart on one machine at {when}"
