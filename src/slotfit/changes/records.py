"""A plan as plain text, by the names of its jobs, so that it outlasts a change of the table."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from slotfit.kernels import Mask
from slotfit.model.model import Model
from slotfit.model.old_plan import OldPlan
from slotfit.model.time import DAY, NEVER
from slotfit.model.time.axis import NumberAxis
from slotfit.model.time.parsing.columns import as_times
from slotfit.model.time.parsing.durations import plain_number
from slotfit.model.wording import listed, printable
from slotfit.questions.common.old_plans import matched
from slotfit.writing.timetable.days import when


class Record(NamedTuple):
    job: str
    start: str = ""
    """Empty for a job that is dropped."""
    when: str = ""
    """The time as a person reads it."""
    machine: str = ""
    people: tuple[str, ...] = ()
    """Those whom it needs by name."""
    chosen: tuple[str, ...] = ()
    """In the order of its places. An open one is empty."""
    pinned: bool = False


Records = tuple[Record, ...]


def keys_of(model: Model) -> list[str]:
    """Each job's id, or what it is shown as if it has none."""
    return list(map(model.label, range(len(model))))


def records_of(model: Model, plan: OldPlan, pinned: Mask) -> Records:
    keys, named, machines = keys_of(model), defaultdict(list), plan.machine_labels(model)
    for job, person in np.column_stack(model.people[:2]).tolist() if model.people else ():
        named[job].append(model.owner_name(person))

    @cache
    def times(start: int, length: int) -> tuple[str, str]:
        return model.axis.say(start), "" if model.untimed else when(
            model.axis, start, start + length
        )

    def record(job: int, start: int, length: int) -> Record:
        if start == NEVER:
            return Record(keys[job], people=tuple(named[job]))
        row = () if plan.plan.chosen is None else plan.plan.chosen[job].tolist()
        chosen = tuple(model.owner_name(k) if k >= 0 else "" for k in row)
        place = *times(start, length), machines[job] or ""
        return Record(keys[job], *place, tuple(named[job]), chosen, bool(pinned[job]))

    lengths = np.broadcast_to(model.length, len(model)).tolist()
    return tuple(map(record, range(len(model)), plan.plan.start.tolist(), lengths))


def overlaid(records: Iterable[Record], others: Iterable[Record]) -> Records:
    """Where both have a job, the `others` count."""
    return tuple({each.job: each for each in (*records, *others)}.values())


def handed_over(records: Records, handovers: Iterable[tuple[str, str, str]]) -> Records:
    by_job = {each.job: each for each in records}
    for job, giver, taker in handovers:
        if (record := by_job.get(job)) and taker and taker not in record.chosen:
            chosen = tuple(taker if name == giver else name for name in record.chosen)
            by_job[job] = record._replace(chosen=chosen)
    return tuple(by_job.values())


def on_its_day(model: Model, time: str) -> str:
    """A plan for one day has its date or not, as the files do. The time is made to match."""
    if model.axis.kind == "times of day":
        return re.sub(r"^\d{4}-\d\d-\d\d ", "", time)
    if model.axis.kind != "dates" or not re.match(r"\d\d?:\d\d", time):
        return time
    first, last = (model.axis.say(int(k))[:10] for k in (model.release.min(), model.release.max()))
    is_one_day = first == last and model.deadline.max() <= model.release.min() + DAY
    return f"{first} {time}" if is_one_day else time


def as_plan(model: Model, records: Records) -> OldPlan:
    """Raises InputError if the times are not of the model's kind."""
    row_of = {key: row for row, key in enumerate(keys_of(model))}
    own = [each for each in records if each.start and each.job in row_of]
    rows = np.array([row_of[each.job] for each in own], np.int64)
    starts: list[Any] = list(map(cache(partial(on_its_day, model)), (each.start for each in own)))
    if isinstance(model.axis, NumberAxis):
        starts = list(map(plain_number, starts))
    number = {name: k for k, name in enumerate({each.machine for each in own} - {""})}
    machine = np.array([number.get(each.machine, -1) for each in own], np.int64)
    removed = [each.job for each in records if each.start and each.job not in row_of]
    chosen = [each.chosen for each in own]
    plan = matched(model, rows, as_times(starts, "start"), machine, list(number), removed, chosen)
    if plan.plan.chosen is not None:
        for row, names in zip(rows, chosen, strict=True):
            plan.plan.chosen[row, [k for k, name in enumerate(names) if not name]] = -1
    return plan


def place_in_words(model: Model, time: str, machine: str) -> str:
    if model.unlimited or not (model.machine_names or model.calendar.levels[1].max() > 1):
        machine = ""
    room = machine and f"{'machine ' * (not model.machine_names)}{printable(machine)}"
    return ", ".join(filter(None, [time, room]))


def news(model: Model, old: Records, new: Records, *, to_jobs: bool) -> dict[str, list[str]]:
    """What to tell each person. A job stands for a person if it has none, or `to_jobs` is set."""
    before, after = ({each.job: each for each in plan} for plan in (old, new))
    found = defaultdict(list)
    for job in before | after:
        was, now = before.get(job, Record(job)), after.get(job)
        for name, line in _news(model, was, now, to_jobs) if was != now else ():
            found[name].append(line)
    return dict(sorted(found.items(), key=lambda each: each[0].casefold()))


def _news(model: Model, was: Record, now: Record | None, to_job: bool) -> Iterator[tuple[str, str]]:
    job, is_gone, now = printable(was.job), now is None, now or Record(was.job)
    old, new = (place_in_words(model, each.when, each.machine) for each in (was, now))
    # A shift that is called by its time needs no time beside it.
    is_timed = was.job.replace("-", " to ") in (old, new)
    at_old, at_new = (f" ({each})" * bool(each and not is_timed) for each in (old, new))
    had, has = ({*each.people, *each.chosen} - {""} if each.start else set() for each in (was, now))
    if not had | has or (to_job and not any(name in was.job for name in was.people + now.people)):
        had, has = (
            had | ({was.job} if was.start else set()),
            has | ({was.job} if now.start else set()),
        )
    for name in had - has:
        if now.start:
            yield name, f"no longer has {job}{at_old}"
        else:
            yield name, f"{job}{at_old} {'is cancelled' if is_gone else 'is dropped'}"
    for name in has - had:
        yield name, f"now has {job}{at_new}"
    for name in had & has if old != new else ():
        yield name, f"{job} is now at {new}, not {old}".removeprefix(f"{printable(name)} is ")
    if was.job in had & has and had != has:
        yield was.job, f"is now with {listed(sorted(has - {was.job}), printable) or 'nobody'}"
