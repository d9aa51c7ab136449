"""List only as much of a calendar with opening hours as the jobs can reach.

The calendar is listed in pages of 32 days. From each page with a release, go forwards until the
pages have enough slots for the jobs released so far: no earliest start lies further on. For the
latest starts, go backwards from the deadlines in the same way.
"""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.time import DAY, NEVER
from slotfit.model.time.calendars.calendar import Calendar
from slotfit.model.time.calendars.runs import SlotRuns, list_runs

PAGE = 32 * DAY


class Pages:
    """The runs of each page reached so far. A slot belongs to the page in which it starts."""

    def __init__(self, calendar: Calendar, jobs: int, *, linked: bool) -> None:
        """Begin with no pages. If jobs are `linked`, any job may be held back until any release."""
        self._calendar, self._jobs, self._linked = calendar, jobs, linked
        self.runs: dict[int, SlotRuns] = {}

    def walk(self, times: Ints, step: int, stop: int, positions_a_job: int = 1) -> None:
        """Go from each time, forwards or backwards by `step`, but not past the time `stop`."""
        pages, counts = np.unique(times // PAGE, return_counts=True)
        arrivals = dict(zip(pages.tolist(), counts.tolist(), strict=True))
        ahead = pages.tolist()[::-step]
        page, backlog = 0, 0
        while ahead or backlog:
            options = ahead[-1:]
            following = self._next_with_machines(page + step, step) if backlog else None
            if following is not None and (stop // PAGE - following) * step >= 0:
                options.append(following)
            if not options:
                return
            page = min(options, key=lambda option: option * step)
            backlog = max(0, backlog - self._positions(page))
            if ahead and ahead[-1] == page:
                backlog += arrivals[ahead.pop()] * positions_a_job
                if self._linked:
                    backlog = self._jobs * positions_a_job

    def _positions(self, page: int) -> int:
        length = self._calendar.length
        if page not in self.runs:
            self.runs[page] = list_runs(self._calendar, page * PAGE, (page + 1) * PAGE + length - 1)
        start, end, machines = self.runs[page]
        machines = np.minimum(machines, 3 * self._jobs)
        return int(((end - start) // length * machines.astype(float)).sum())

    def _next_with_machines(self, page: int, step: int) -> int | None:
        """Return the next page with any machines, skipping a closure of any length in one move."""
        changes, level = self._calendar.levels
        edge = page * PAGE if step > 0 else (page + 1) * PAGE - 1
        piece = int(changes.searchsorted(edge, "right")) - 1
        if level[piece]:
            return page
        if not 0 <= piece + step < len(level):
            return None
        return (int(changes[piece + 1]) if step > 0 else int(changes[piece]) - 1) // PAGE


def reachable_runs(calendar: Calendar, release: Ints, deadline: Ints, *, linked: bool) -> SlotRuns:
    """Return runs that hold every slot which an earliest or a latest start can use."""
    pages = Pages(calendar, len(release), linked=linked)
    first = int(release.min())
    pages.walk(release, 1, calendar.horizon)
    if not calendar.runs_out:
        deadline = deadline[deadline != NEVER]
    last_start = np.minimum(deadline, calendar.horizon) - calendar.length
    pages.walk(last_start[last_start >= first], -1, first)
    listed = [pages.runs[page] for page in sorted(pages.runs)]
    return SlotRuns(*(np.concatenate(part) for part in zip(*listed, strict=True)))
