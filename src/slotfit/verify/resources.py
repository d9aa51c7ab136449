"""Check that a schedule asks no more of machines and people than they can give.

The jobs come in order of their starts.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.fields import rows_of
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.time import NEVER
from slotfit.model.time.calendars.calendar import Availability
from slotfit.model.time.intervals import covers
from slotfit.model.wording import counted, listed, nouns, printable
from slotfit.verify.capacity import CapacityProfile
from slotfit.verify.runs import Runs


def machine_violations(model: Model, runs: Runs) -> Iterator[str]:
    jobs, start, end, machine = runs.jobs, runs.start, runs.end, runs.machine
    calendar, name, say = model.calendar, model.name, model.axis.say
    room = CapacityProfile(replace(calendar, gridded=False), start, end)
    is_open = room.is_open(start, end) & (room.least_machines(start, end) > 0)
    for k in np.flatnonzero(~is_open):
        yield f"{name(jobs[k])} starts at {say(int(start[k]))} and runs into a closed time"
    if calendar.gridded:
        for k in np.flatnonzero(is_open & ~room.is_on_grid(start)):
            yield f"{name(jobs[k])} starts at {say(int(start[k]))}, which is not on the grid"
    yield from _overloads(model, room, jobs, start, end)
    if machine is None and model.machines_differ:
        raise InputError("these machines differ, so the schedule needs a column machine")
    if model.machine_times:
        on = machine if machine is not None and model.machines_differ else np.zeros_like(start)
        for i in _while_away(model.machine_times, on, start, end):
            away = printable(model.machine_name(int(on[i] if machine is None else machine[i])))
            yield f"{name(jobs[i])} starts at {say(int(start[i]))}, but {away} is not there for it"
    if machine is None:
        return
    # A job may outlast a change of capacity and keep its machine, unless gaps make machines differ.
    is_whole = model.gap or (calendar.gridded and model.lengths is None)
    available = room.least_machines(start, end if is_whole else start + 1)
    for k in np.flatnonzero(is_open & ((machine < 0) | (machine >= available))):
        only = counted(available[k], nouns.machine)
        yield f"{name(jobs[k])} is on none of the {only} open at {say(int(start[k]))}"
    for i, j in _too_close(machine, start, end):
        if available[j] > 1:  # With one machine it was reported as an overload.
            pair = f"{name(jobs[i])} and {name(jobs[j])}"
            yield f"{pair} are on the same {nouns.machine} at {say(int(start[j]))}"


def people_violations(model: Model, runs: Runs) -> Iterator[str]:
    people, name, say = model.people, model.name, model.axis.say
    if people is None:
        return
    k, pair = rows_of(people.job, runs.jobs)
    person = people.person[pair]
    if runs.chosen is not None:
        row, column = np.nonzero(runs.chosen >= 0)
        k = np.append(k, row)
        order = np.argsort(k, kind="stable")
        k, person = k[order], np.append(person, runs.chosen[row, column])[order]
    jobs, start, end = runs.jobs[k], runs.start[k], runs.end[k]
    for i, j in _too_close(person, start, end):
        who, when = printable(people.names[person[i]]), say(int(start[j]))
        if jobs[i] == jobs[j]:
            yield f"{who} fills two places of {name(jobs[i])}"
        else:
            yield f"{name(jobs[i])} and {name(jobs[j])} both need {who} at {when}"
    for i in _while_away(people.times, person, start, end):
        who = printable(people.names[person[i]])
        yield f"{name(jobs[i])} starts at {say(int(start[i]))}, but {who} is not there for it"


def gap_violations(model: Model, runs: Runs) -> Iterator[str]:
    if runs.machine is None:
        yield from _overloads(model, None, runs.jobs, runs.start, runs.end + model.gap)
        return
    for i, j in _too_close(runs.machine, runs.start, runs.end + model.gap):
        if runs.end[i] <= runs.start[j]:  # An overlap is reported with the machines.
            gap, when = model.axis.say_span(model.gap), model.axis.say(int(runs.start[j]))
            pair = f"{runs.name(i)} and {runs.name(j)}"
            yield f"{pair} are less than {gap} apart on one {nouns.machine} at {when}"


def link_violations(model: Model, links: Links, runs: Runs) -> Iterator[str]:
    start, end = np.full((2, len(model)), NEVER)
    start[runs.jobs], end[runs.jobs] = runs.start, runs.end
    before, after = links
    # A follower may be left out. A predecessor that is left out never ends.
    for k in np.flatnonzero((end[before] > start[after]) & (start[after] != NEVER)):
        yield f"{model.name(after[k])} starts before {model.name(before[k])} has ended"


def _overloads(
    model: Model, room: CapacityProfile | None, jobs: Ints, start: Ints, end: Ints
) -> Iterator[str]:
    """Report where more jobs run than `room` allows, or without it than the most machines."""
    # The load can only rise at a start, and the capacity only fall at a change.
    moments = start[np.append(start[1:] != start[:-1], True)[: len(start)]]
    moments = moments if room is None else np.append(moments, room.changes)
    ends = end if model.lengths is None else np.sort(end)
    begun = start.searchsorted(moments, "right")
    machines = np.full(len(moments), model.calendar.levels[1].max())
    machines = machines if room is None else room.least_machines(moments, moments + 1)
    done = ends.searchsorted(moments, "right")
    crowded = np.flatnonzero((begun - done > machines) & (machines > 0))
    for k in crowded[np.unique(moments[crowded], return_index=True)[1]]:
        recent = slice(done[k] if model.lengths is None else 0, begun[k])
        running = listed(jobs[recent][end[recent] > moments[k]], model.name)
        when, only = model.axis.say(int(moments[k])), counted(machines[k], nouns.machine)
        fault = "leave no gap" if room is None else "run together"
        yield f"{running} {fault} at {when}, with only {only}"


def _too_close(owner: Ints, start: Ints, end: Ints) -> Iterator[tuple[int, int]]:
    """Yield the successive jobs of one owner that overlap. If any two do, successive ones do."""
    order = np.argsort(owner, kind="stable")
    one, other = order[:-1], order[1:]
    close = (owner[one] == owner[other]) & (end[one] > start[other])
    return zip(one[close].tolist(), other[close].tolist(), strict=True)


def _while_away(
    times: Mapping[int, Availability], owner: Ints, start: Ints, end: Ints
) -> Iterator[int]:
    order = np.argsort(owner, kind="stable")
    owners = owner[order]
    for key, there in times.items():
        rows = order[slice(*owners.searchsorted([key, key + 1]))]
        if len(rows):
            periods = there.periods(int(start[rows].min()), int(end[rows].max()))
            yield from rows[~covers(*periods, start[rows], end[rows])].tolist()
