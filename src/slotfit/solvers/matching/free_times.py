"""Where one job can start: the slots of its windows, less those that the other jobs need."""

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.reductions.unit_jobs import UnitJobs
from slotfit.model.time.calendars.runs import list_runs
from slotfit.model.time.intervals import common, gaps, overlaps, union
from slotfit.solvers.matching.slot_line import SlotLine


def free_starts(unit: UnitJobs, line: SlotLine, job: int, closed: Mask) -> tuple[Ints, Ints]:
    """The first and the last start of each run of slots. Slots not in `line` are free."""
    spans, spacing = line.spans.take(line.spans.job == job), unit.calendar.length
    if not len(spans.job):
        return spans.start, spans.end
    low, high = int(spans.start.min()), int(spans.end.max())
    runs = list_runs(unit.calendar, low, high)
    opens, closes = runs.start[runs.machines > 0], runs.end[runs.machines > 0]
    periods = np.zeros_like(opens), opens, closes
    row, run, start, end = overlaps(np.zeros_like(spans.job), spans.start, spans.end, periods)
    start, end = start + (opens[run] - start) % spacing, end - (end - opens[run]) % spacing
    machine = np.zeros_like(row) if spans.machine is None else spans.machine[row]
    free = [(start[:0], end[:0])]
    for each in np.unique(machine).tolist():
        taken = line.time[closed if line.machine is None else closed & (line.machine == each)]
        own = union(start[machine == each], end[machine == each])
        free.append(common(own, gaps(taken, taken + spacing, low, high)))
    start, end = union(*map(np.concatenate, zip(*free, strict=True)))
    return start, end - spacing
