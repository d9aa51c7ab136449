"""Check conflicts by counting: an interval contains more jobs' windows than it has slots."""

from collections.abc import Iterator, Sequence

import numpy as np

from slotfit.model.model import Model
from slotfit.model.results.schedule import Conflict
from slotfit.model.wording import counted
from slotfit.verify.capacity import capacity_in, has_more_slots
from slotfit.verify.claims import checked_rows, stretches


def counting_violations(
    model: Model, conflicts: Sequence[Conflict], overhang: int
) -> Iterator[str]:
    """Check that each conflict has more jobs than slots, and that they share no job or slot."""
    calendar, name = model.calendar, model.name
    starts, ends = [c.start for c in conflicts], [c.end for c in conflicts]
    start, end = stretches(model, starts, ends, overhang)
    members = [checked_rows(model, conflict.jobs, "jobs") for conflict in conflicts]
    jobs = np.concatenate(members)
    of = np.repeat(np.arange(len(conflicts)), [len(rows) for rows in members])

    def stretch(k: int) -> str:
        return model.axis.say_stretch(int(start[k]), int(end[k]))

    for job in np.flatnonzero(np.bincount(jobs) > 1):
        yield f"{name(job)} is counted more than once"
    slots = capacity_in(calendar, start, end)
    for k, conflict in enumerate(conflicts):
        if conflict.slots != slots[k]:
            yield f"{stretch(k)} has {counted(slots[k], 'slot')}, not {conflict.slots}"
        if len(members[k]) <= slots[k]:
            yield f"{stretch(k)} has room for its {counted(len(members[k]), 'job')}"

    # A job's window may stick out of the stretch, as long as no start is possible out there.
    release, deadline, reach = model.release[jobs], model.deadline[jobs], calendar.length - 1
    early, late = np.flatnonzero(release < start[of]), np.flatnonzero(deadline > end[of])
    until = np.minimum(start[of[early]] + reach, deadline[early])
    since = np.maximum(end[of[late]] - reach, release[late])
    before = has_more_slots(calendar, release[early], until)
    after = has_more_slots(calendar, since, deadline[late])
    for k in np.union1d(early[before], late[after]).tolist():
        yield f"{name(jobs[k])} can run outside {stretch(of[k])}"

    order = np.flatnonzero(slots > 0)
    order = order[np.argsort(start[order], kind="stable")]
    shared = capacity_in(calendar, start[order[1:]], np.minimum(end[order[:-1]], end[order[1:]]))
    for k in np.flatnonzero(shared > 0).tolist():
        yield f"{stretch(order[k])} and {stretch(order[k + 1])} share a slot"
    if len(order):
        around = order[np.maximum(start[order].searchsorted(model.release, "right") - 1, 0)]
        inside = (model.release >= start[around]) & (model.deadline <= end[around])
        inside[jobs] = False
        omitted = np.flatnonzero(inside)
        has_slot = has_more_slots(calendar, model.release[omitted], model.deadline[omitted])
        for job in omitted[has_slot]:
            yield f"{name(job)} lies inside {stretch(around[job])} but is not listed"
