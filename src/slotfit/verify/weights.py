"""Check that no dropped job could take the place of a lighter one."""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.problem import Problem


def weight_violations(problem: Problem, kept: Ints, start: Ints, dropped: Ints) -> Iterator[str]:
    """For a schedule that is already known to hold as many jobs as any can.

    From a dropped job's window, go on to the windows of the jobs that run in it, and so on: a full
    stretch, any job of which could make way. Heavier jobs go first, so what one has covered needs
    no second look. O(n log n).
    """
    model = problem._model
    if model.weight is None or not len(dropped):
        return
    order = np.argsort(start, kind="stable")
    holder, start = kept[order].tolist(), start[order]
    first = start.searchsorted(model.release).tolist()
    beyond = (start + model.calendar.length).searchsorted(model.deadline, "right").tolist()
    weight = model.weight.tolist()
    unseen = list(range(len(holder) + 1))

    def next_unseen(place: int) -> int:
        while unseen[place] != place:
            unseen[place] = unseen[unseen[place]]
            place = unseen[place]
        return place

    for job in sorted(dropped.tolist(), key=weight.__getitem__, reverse=True):
        waiting, lightest = [job], job
        while waiting:
            mover = waiting.pop()
            place = first[mover]
            while (place := next_unseen(place)) < beyond[mover]:
                unseen[place] = place + 1
                waiting.append(holder[place])
                if weight[holder[place]] < weight[lightest]:
                    lightest = holder[place]
        if lightest != job:
            name = problem._name
            yield f"{name(job)} is dropped, though the lighter {name(lightest)} could make way"
