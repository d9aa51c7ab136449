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
from slotfit.model.wording import listed, nouns, printable
from slotfit.questions.common.old_plans import matched
from slotfit.writing.timetable.days import when


class Record(NamedTuple):
    """One job of a plan, as it is saved."""

    job: str
    start: str = ""
    """The start as slotfit reads it, or empty for a job that is dropped."""
    when: str = ""
    """The job's time as a person reads it."""
    machine: str = ""
    people: tuple[str, ...] = ()
    """The people whom the job needs by name."""
    chosen: tuple[str, ...] = ()
    """The chosen people, in the order of the job's places. An open place is empty."""
    pinned: bool = False


Records = tuple[Record, ...]


def keys_of(model: Model) -> list[str]:
    """Return the text by which records know each job: the label that a timetable shows."""
    return list(map(model.label, range(len(model))))


def records_of(model: Model, plan: OldPlan, pinned: Mask) -> Records:
    keys, machines = keys_of(model), plan.machine_labels(model)
    named = defaultdict(list)
    if model.people:
        for job, person in zip(model.people.job.tolist(), model.people.person, strict=True):
            named[job].append(model.owner_name(person))

    @cache
    def times(start: int, length: int) -> tuple[str, str]:
        in_words = "" if model.untimed else when(model.axis, start, start + length)
        return model.axis.say(start), in_words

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
    """Join two plans' records. Where both have a job, the record of `others` counts."""
    return tuple({each.job: each for each in (*records, *others)}.values())


def handed_over(records: Records, handovers: Iterable[tuple[str, str, str]]) -> Records:
    by_job = {each.job: each for each in records}
    for job, giver, taker in handovers:
        record = by_job.get(job)
        if record and taker and taker not in record.chosen:
            chosen = tuple(taker if name == giver else name for name in record.chosen)
            by_job[job] = record._replace(chosen=chosen)
    return tuple(by_job.values())


def on_its_day(model: Model, time: str) -> str:
    """Add or drop a time's date to match the model, since a one-day plan may come either way."""
    if model.axis.kind == "times of day":
        return re.sub(r"^\d{4}-\d\d-\d\d ", "", time)
    if model.axis.kind != "dates" or not re.match(r"\d\d?:\d\d", time):
        return time
    first, last = (model.axis.say(int(k))[:10] for k in (model.release.min(), model.release.max()))
    is_one_day = first == last and model.deadline.max() <= model.release.min() + DAY
    return f"{first} {time}" if is_one_day else time


def as_plan(model: Model, records: Records) -> OldPlan:
    """Match the records to the model's jobs. Raise InputError for times of another kind."""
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
        return time
    noun = f"{nouns.machine} " if machine and not model.machine_names else ""
    return ", ".join(filter(None, [time, noun + printable(machine)]))


def news(model: Model, old: Records, new: Records, *, to_jobs: bool) -> dict[str, list[str]]:
    """Return what to tell each person. A job counts as one if it has none, or with `to_jobs`."""
    before, after = ({each.job: each for each in plan} for plan in (old, new))
    found = defaultdict(list)
    for job in before | after:
        was, now = before.get(job, Record(job)), after.get(job)
        if was != now:
            for name, line in _news(model, was, now, to_jobs):
                found[name].append(line)
    return dict(sorted(found.items(), key=lambda each: each[0].casefold()))


def _news(model: Model, was: Record, now: Record | None, to_job: bool) -> Iterator[tuple[str, str]]:
    job, fate = printable(was.job), "is dropped" if now else "is cancelled"
    now = now or Record(was.job)
    old, new = (place_in_words(model, each.when, each.machine) for each in (was, now))
    # A shift that is called by its time needs no time beside it.
    is_timed = was.job.replace("-", " to ") in (old, new)
    at_old, at_new = (f" ({each})" if each and not is_timed else "" for each in (old, new))
    had, has = ({*each.people, *each.chosen} - {""} if each.start else set() for each in (was, now))
    if not had | has or (to_job and not any(name in was.job for name in was.people + now.people)):
        had |= {was.job} if was.start else set()
        has |= {was.job} if now.start else set()
    for name in had - has:
        yield name, f"no longer has {job}{at_old}" if now.start else f"{job}{at_old} {fate}"
    for name in has - had:
        yield name, f"now has {job}{at_new}"
    if old != new:
        for name in had & has:
            yield name, f"{job} is now at {new}, not {old}".removeprefix(f"{printable(name)} is ")
    if was.job in had & has and had != has:
        yield was.job, f"is now with {listed(sorted(has - {was.job}), printable) or 'nobody'}"
