"""A schedule or a conflict as a sentence that a planner can read."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.evidence import Outcome, RawConflict
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.time import NEVER
from slotfit.model.wording import chained, counted, listed, nouns, printable, spoken


def of_schedule(model: Model, plan: Plan) -> str:
    jobs = None if plan.is_whole else plan.jobs
    start, machine, _ = plan if jobs is None else plan.take(jobs)
    if not len(start):
        return f"no {nouns.jobs} scheduled"
    used = 1 if machine is None else int(machine.max()) + 1
    if machine is not None and model.machine_names:
        used = len(np.unique(machine))
    where = "" if model.unlimited else f" on {counted(used, nouns.machine)}"
    when = _when(model, ", ", int(start.min()), int((start + model.length_of(jobs)).max()))
    return f"{counted(len(start), nouns.job)} scheduled{where}{when}"


def _when(model: Model, lead: str, start: int, end: int) -> str:
    return "" if model.untimed else lead + model.axis.say_stretch(start, end)


def of_goals(outcome: Outcome) -> list[str]:
    """Say what the goals came to, who falls short, and whether the plan is proved best."""
    short = listed(outcome.short, lambda each: f"{printable(each[0])} by {each[1]}")
    lack = f"short of their least: {short}" if short else ""
    return list(filter(None, [*map(str, outcome.goals), lack, spoken(caveat(outcome))]))


def caveat(outcome: Outcome) -> str:
    if outcome.is_best:
        return ""
    return f"not proved best: {outcome.better}" if outcome.better else "not proved best"


def of_conflict(model: Model, conflict: RawConflict) -> str:
    stretch = model.axis.say_stretch(conflict.start, conflict.end)
    jobs, names = counted(len(conflict.jobs), nouns.job), listed(conflict.jobs, model.name)
    if conflict.shortage is not None:
        return _too_few_people(model, conflict)
    limits = f", with {joining(conflict.limits, 'and', spoken)}" if conflict.limits else ""
    if model.untimed:
        return f"{conflict_title(model, conflict)}{limits}: {names}"
    if len(conflict.jobs) == 1 and (conflict.irreducible is None or conflict.method != "search"):
        return _alone(model, conflict, names)
    if conflict.method == "matching":
        return _too_few_slots(model, conflict)
    short = joining([*_machines(model, conflict), *_people(model, conflict)], "and")
    if conflict.work is not None and conflict.room is not None:
        when = of_stretches(model, *conflict.stretches) if conflict.stretches else stretch
        work, room = model.axis.say_span(conflict.work), model.axis.say_span(conflict.room)
        work += " with their gaps" if model.gap and not conflict.people else ""
        need = f"{jobs} need {short or nouns.a_machine} for {work} in all"
        return f"{need}, but {when} has room for only {room}: {names}"
    if conflict.irreducible is None:
        return f"{jobs} need {stretch}, which has {counted(conflict.slots, 'slot')}: {names}"
    if len(conflict.jobs) == 1:
        suiting = f" that suits {short}{limits}" if short else ""
        return f"{names} has no slot in {stretch}{suiting}"
    rest = "Without any one of them, the rest fit"
    if not conflict.irreducible:
        why = "has not been shrunk" if conflict.method == "search" else "is too large to shrink"
        rest = f"The set {why}, so fewer of them may clash too"
    order = f" Order: {_paths(conflict.chain, model.name)}." if conflict.chain else ""
    shared = f" They share {short}{limits}." if short else ""
    return f"{jobs} cannot all be placed in {stretch}: {names}.{order}{shared} {rest}."


def conflict_title(model: Model, conflict: RawConflict) -> str:
    jobs = counted(len(conflict.jobs), nouns.job)
    when = _when(model, ": ", conflict.start, conflict.end)
    counts_slots = conflict.irreducible is None and conflict.work is None and not conflict.shortage
    if counts_slots and when:
        return f"{jobs}, {counted(conflict.slots, 'slot')}{when}"
    return f"{jobs} that cannot all be placed{when}"


def of_stretches(model: Model, start: Ints, end: Ints, word: str = "and", most: int = 6) -> str:
    """Name the first few stretches. On a clock, one that is a single slot is named by its start."""
    axis, one = model.axis, model.calendar.length if model.lengths is None else 0
    pairs = zip(start[:most].tolist(), end[:most].tolist(), strict=True)
    times = [
        axis.say(a) if b - a == one and axis.kind != "numbers" else axis.say_stretch(a, b)
        for a, b in pairs
    ]
    if len(start) > most:
        times.append(counted(len(start) - most, "other time"))
    return joining(times, word)


def joining(items: Sequence[Any] | Any, word: str, name: Callable[[Any], str] = str) -> str:
    """List items with `word` before the last, as in "A, B and C"."""
    if not 1 < len(items) <= 12:
        return listed(items, name)
    return f"{listed(items[:-1], name)} {word} {name(items[-1])}"


def backward_windows(model: Model) -> str:
    """Name the windows that end before they begin, which are usually typing errors, if any."""
    # A bare date as a deadline is the end of that day, which is where the next one begins.
    is_before = np.less_equal if model.axis.style in ("date", "datetime64[D]") else np.less
    if model.windows is None:
        rows = np.flatnonzero(is_before(model.stored_deadline, model.stored_release))
    else:
        rows = model.windows.job[is_before(model.windows.end, model.windows.start)]
    if not len(rows):
        return ""
    names = listed(rows, model.name, most=5)
    if len(rows) == 1:
        return f"the window of {names} ends before it begins"
    return f"each of {len(rows):,} windows ends before it begins: {names}"


def _alone(model: Model, conflict: RawConflict, name: str) -> str:
    job, stretch = int(conflict.jobs[0]), model.axis.say_stretch(conflict.start, conflict.end)
    windows = 1 if model.windows is None else int((model.windows.job == job).sum())
    if not windows:
        return f"{name} has no window, so no slot"
    away, people = [f"its {nouns.machine}"] if model.machine_times else [], model.people
    if people is not None:
        needed = people.person[people.job == job].tolist()
        away += [printable(people.names[k]) for k in needed if k in people.times]
    verb = "is" if len(away) == 1 else "are"
    when = f" when {joining(away, 'and')} {verb} there" if away else ""
    if model.deadline[job] == NEVER:
        since = model.axis.say(conflict.start)
        return f"{name} has no slot: nothing is open for long enough{when} from {since} on"
    if windows > 1:
        return f"{name} has no slot{when} in any of its {windows:,} windows, {stretch}"
    why = ", which ends before it begins" if conflict.end < conflict.start else ""
    return f"{name} has no slot{when} in its window, {stretch}{why}"


def _too_few_slots(model: Model, conflict: RawConflict) -> str:
    assert conflict.stretches is not None
    names, slots = joining(conflict.jobs, "and", model.name), counted(conflict.slots, "slot")
    when, people = of_stretches(model, *conflict.stretches, "or"), _people(model, conflict)
    if len(people) == 1 and model.people:
        needing = model.people.job[model.people.person == conflict.people[0]]
        if np.isin(conflict.jobs, needing).all():
            times = f"{len(conflict.jobs):,} times"
            return f"{people[0]} is needed {times} and has {slots}, {when}: for {names}"
    where = f" in {joining(_machines(model, conflict), 'or')}" if conflict.machines else ""
    busy = f" with {joining(people, 'and')} in one place at a time" if people else ""
    return f"{names} can only come {when}{where}, which is {slots}{busy}"


def _too_few_people(model: Model, conflict: RawConflict) -> str:
    assert conflict.shortage is not None
    needs, needed, possible = conflict.shortage
    chosen, people, roles = model.chosen, _people(model, conflict), set()
    for job, number in needs.tolist():
        own = chosen.needs_of(job) if chosen else range(0)
        roles.add(chosen.role_of(own[number]) if chosen and number < len(own) else None)
    verb = "needs" if len(conflict.jobs) == 1 else "need"
    text = f"{joining(conflict.jobs, 'and', model.name)} {verb} {needed:,}"
    role = roles.pop() if len(roles) == 1 else None
    text += f" as {printable(role)}" if role else ""
    if not people:
        return f"{text}, and nobody can"
    text += f", and only {joining(people, 'and')} can"
    if conflict.limits:
        limits = joining(conflict.limits, "or", spoken)
        text += f", with {limits}{' each' if len(people) > 1 else ''}"
    if conflict.limits or possible != len(people):
        text += f", which fills {possible:,}"
    return text


def _machines(model: Model, conflict: RawConflict) -> list[str]:
    return [printable(model.machine_name(machine)) for machine in conflict.machines]


def _people(model: Model, conflict: RawConflict) -> list[str]:
    return [printable(model.people.names[k]) for k in conflict.people] if model.people else []


def _paths(links: Links, name: Callable[[int], str]) -> str:
    open_ends: dict[int, list[int]] = {}
    paths = []
    for before, after in zip(links.before.tolist(), links.after.tolist(), strict=True):
        if before not in open_ends:
            open_ends[before] = [before]
            paths.append(open_ends[before])
        path = open_ends.pop(before)
        path.append(after)
        open_ends[after] = path
    return listed(paths, lambda path: chained(path, name), most=4)


def sentence(*parts: str) -> str:
    return "; ".join(filter(None, parts))
