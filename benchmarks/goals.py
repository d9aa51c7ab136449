"""How good the search's plans are, beside a plain CP-SAT model, and the cost of fewest-slots."""

from collections import Counter, defaultdict
from random import Random
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

import slotfit
from benchmarks.harness import best_of, header, rounded, row, seconds

LIMIT = 10  # Seconds, for both.


class Event(NamedTuple):
    """Jobs within [0, horizon). With `waiting` names the goal is their waits, else an early end."""

    length: list[int]
    people: list[list[str]]
    horizon: int
    waiting: tuple[str, ...] = ()
    links: tuple[tuple[int, int], ...] = ()


def evening(families: int, teachers: int, slots: int) -> Event:
    """Each family sees three to six teachers, whose evenings are up to nine tenths full."""
    random, load, people = Random(0), Counter[int](), []
    for family in range(families):
        free = [k for k in range(teachers) if load[k] < 0.9 * slots]
        load.update(seen := random.sample(free, min(len(free), random.randint(3, 6))))
        people += [[f"family {family}", f"teacher {k}"] for k in seen]
    return Event([1] * len(people), people, slots, tuple(sorted({own[0] for own in people})))


def rehearsal(pieces: int = 28, players: int = 12) -> Event:
    """One conductor, and players who should not wait between their pieces."""
    random, names = Random(0), tuple(f"player {k}" for k in range(players))
    length = [random.randint(1, 4) for _ in range(pieces)]
    people = [["conductor", *random.sample(names, random.randint(2, 5))] for _ in length]
    return Event(length, people, sum(length), names)


def exams(count: int = 200, students: int = 1500) -> Event:
    """Each student sits five exams, of subjects that are near each other."""
    random, people = Random(0), [list[str]() for _ in range(count)]
    for student in range(students):
        first = random.randrange(count)
        for k in random.sample(range(40), 5):
            people[(first + k) % count].append(f"student {student}")
    return Event([1] * count, people, 60)


def job_shop(orders: int = 15, stations: int = 10) -> Event:
    random = Random(0)
    people = [
        [f"station {k}"] for _ in range(orders) for k in random.sample(range(stations), stations)
    ]
    length = [random.randint(1, 99) for _ in people]
    links = tuple((k, k + 1) for k in range(len(people)) if (k + 1) % stations)
    return Event(length, people, sum(length), links=links)


def ours(event: Event) -> tuple[int, bool]:
    """Building the Problem is included."""
    problem = slotfit.Problem(
        deadline=[event.horizon if event.waiting else 0] * len(event.length),
        length=event.length,
        people=event.people,
        machines="unlimited",
        precedence=event.links,
        prefer=[slotfit.Goal("short-waits", event.waiting)] if event.waiting else None,
    )
    if event.waiting:
        plan = slotfit.solve(problem, time_limit=LIMIT)
        slotfit.verify(problem, plan)
        return plan.goals[0].value, plan.optimal
    late = slotfit.least_late(problem, time_limit=LIMIT)
    return late.lateness, late.optimal


def by_hand(event: Event) -> tuple[int | None, bool]:
    model, jobs_of = cp_model.CpModel(), defaultdict(list)
    starts = [model.new_int_var(0, event.horizon - length, "") for length in event.length]
    ends = [start + length for start, length in zip(starts, event.length, strict=True)]
    for job, names in enumerate(event.people):
        interval = model.new_fixed_size_interval_var(starts[job], event.length[job], "")
        for name in names:
            jobs_of[name].append((job, interval))
    for own in jobs_of.values():
        model.add_no_overlap(interval for _, interval in own)
    for before, after in event.links:
        model.add(ends[before] <= starts[after])

    def extreme(equality, values):
        equality(variable := model.new_int_var(0, event.horizon, ""), values)
        return variable

    waits = [
        extreme(model.add_max_equality, [ends[job] for job in own])
        - extreme(model.add_min_equality, [starts[job] for job in own])
        - sum(event.length[job] for job in own)
        for own in ([job for job, _ in jobs_of[name]] for name in event.waiting)
    ]
    model.minimize(sum(waits) if waits else extreme(model.add_max_equality, ends))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = LIMIT
    status = solver.solve(model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if is_found else None, status == cp_model.OPTIMAL


def beside_cp_sat() -> None:
    events = {
        "waits, parents' evening": evening(50, 12, 24),
        "waits, whole school": evening(300, 52, 30),
        "waits, rehearsal": rehearsal(),
        "periods, exams": exams(),
        "makespan, job shop": job_shop(),
    }
    header("made least", "jobs", "slotfit", "CP-SAT by hand")
    for name, event in events.items():
        runs = (best_of(1, rival, event) for rival in (ours, by_hand))
        cells = (
            "no plan" if value is None else f"{value:,}{f', proved in {seconds(time)}' * is_proved}"
            for time, (value, is_proved) in runs
        )
        row(name, f"{len(event.length):,}", *cells)


def fewest_slots(jobs: int = 10**7) -> None:
    random = np.random.default_rng(0)
    release = random.integers(0, jobs // 2, jobs)
    given = {"release": release, "deadline": release + random.integers(5, 60, jobs), "machines": 8}
    plain = best_of(3, slotfit.solve, slotfit.Problem(**given))[0]
    time = best_of(3, slotfit.solve, slotfit.Problem(**given, prefer=["fewest-slots"]))[0]
    header("jobs", "`solve`", "with `fewest-slots`")
    row(f"{jobs:,}", seconds(plain), f"{seconds(time)} ({rounded(time / plain)}×)")
