"""Plans without dates, for one day or one week, whose windows may run past the last midnight."""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import BEGINNING, CYCLES, DAY, NEVER, SECOND
from slotfit.model.time.axis import ClockAxis
from slotfit.model.time.parsing.times import Times

MORNING = 7 * 3600 * SECOND


def as_ends(times: Times) -> Times:
    """Read 00:00 as the end of the day, and Monday 00:00 as that of the week, not its start."""
    if times.kind not in CYCLES:
        return times
    return replace(times, ticks=np.where(times.ticks == 0, CYCLES[times.kind], times.ticks))


def runs_over(deadline: Times) -> bool:
    """Return whether a window goes on past the last midnight of its day or week."""
    if deadline.kind not in CYCLES:
        return False
    ticks = deadline.ticks + DAY * (0 if deadline.whole_day is None else deadline.whole_day)
    return bool(deadline.given(ticks > CYCLES[deadline.kind]).any())


def as_one_night(start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Move the windows of one night together: beside 22:00-02:00, 01:00-03:00 moves a day on.

    The plan begins after a pause that no window spans: the longest of those that begin by the
    morning, or else the first. Windows that go all round the clock stay where they are.
    """
    order = np.argsort(start)
    begins, ends = start[order], np.where(end == NEVER, start, end)[order]
    reach = np.maximum.accumulate(np.append(ends.max() - DAY, ends[:-1]))
    pause = begins - reach
    cuts = np.flatnonzero((pause >= 0) & (reach <= DAY))
    if not len(cuts):
        return start, end
    cuts = cuts[(cuts == cuts[0]) | (begins[cuts - 1] < MORNING)]
    shift = DAY * (start < begins[cuts[pause[cuts].argmax()]])
    return start + shift, np.where(end == NEVER, NEVER, end + shift)


def extended(axis: ClockAxis, start: Ints, end: Ints) -> ClockAxis:
    """Extend the axis to a day or a week from the first release, or to a later last deadline."""
    last = max(int(start.min()) + axis.cycle, int(end.max(where=end != NEVER, initial=0)))
    return replace(axis, overrun=min(last - axis.end, axis.cycle - SECOND))


def in_three_cycles(rows: Ints, cycle: int) -> Ints:
    """Repeat each row a cycle earlier and a cycle later. Rows with an open end do not shift."""
    bounded = (rows[:, 0] != BEGINNING) & (rows[:, 1] != NEVER)
    copies = np.repeat(rows, 3, axis=0)
    copies[:, :2] += np.outer(bounded, [-cycle, 0, cycle]).reshape(-1, 1)
    return copies


def with_open_rows_placed(axis: ClockAxis, rows: Ints, start: Ints, end: Ints) -> Ints:
    """Place each open-ended row, such as "from 01:00 on", on the day nearer the jobs' windows."""
    bounds = rows[:, :2]
    endless = (bounds == BEGINNING) | (bounds == NEVER)
    placed = nearest_lap(axis, bounds, start.min(), end[end != NEVER].max())
    return np.column_stack([np.where(endless[:, ::-1] & ~endless, placed, bounds), rows[:, 2]])


def nearest_lap(axis: ClockAxis, start: Ints, earliest: Ints, latest: Ints | int) -> Ints:
    """Move each start, as a clock shows it, past midnight if that is nearer its window."""
    later = start + axis.cycle
    return np.where(earliest - start > np.maximum(later - latest, 0), later, start)
