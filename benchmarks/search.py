"""The method "search" beside the model that one would write for CP-SAT by hand."""

import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

import numpy as np
from ortools.sat.python import cp_model

import slotfit
from benchmarks.harness import best_of, header, rounded, row, seconds

LIMIT = 30


@dataclass
class Event:
    """Times are whole steps. A window is a start, an end and a room, or None for any."""

    rooms: int
    gap: int = 0
    windows: list[list[tuple[int, int, int | None]]] = field(default_factory=list)
    length: list[int] = field(default_factory=list)
    people: list[list[str]] = field(default_factory=list)

    def add(self, windows: list[tuple[int, int, int | None]], length: int, *people: str) -> None:
        self.windows.append(windows)
        self.length.append(length)
        self.people.append(list(people))

    @property
    def rooms_differ(self) -> bool:
        return self.windows[0][0][2] is not None

    def problem(self, **more: object) -> slotfit.Problem:
        windows = [
            [slotfit.Window(a, b, None if on is None else f"room {on}") for a, b, on in own]
            for own in self.windows
        ]
        rooms = [f"room {k}" for k in range(self.rooms)] if self.rooms_differ else self.rooms
        given = {"length": self.length, "people": self.people, "gap": self.gap}
        return slotfit.Problem(windows=windows, machines=rooms, **given, **more)


def conference(load: float, seed: int = 0) -> Event:
    """Three days on four stages, in steps of ten minutes. Talks allow some stages and half days."""
    random, event, work = Random(seed), Event(rooms=4, gap=1), 0
    halves = [
        (144 * day + 31 * half, 144 * day + 31 * half + 26) for day in range(3) for half in (0, 1)
    ]
    while work < load * event.rooms * len(halves) * 27:
        rooms, times = random.sample(range(4), random.randint(1, 3)), random.sample(halves, 3)
        length = random.choice([2, 3, 3, 3, 4, 5, 6, 9])
        speakers = {f"speaker {random.randrange(150)}" for _ in range(random.choice([1, 1, 2]))}
        event.add([(*time, room) for time in times for room in rooms], length, *sorted(speakers))
        work += length + event.gap
    return event


def parents_evening(load: float, seed: int = 0) -> Event:
    """Thirty teachers for 36 slots. Each family sees five, in a visit of eight slots.

    Talks are drawn from a hidden schedule while it has room; beyond full load, at random.
    """
    random, event = Random(seed), Event(rooms=30)
    free = {(teacher, slot) for teacher in range(30) for slot in range(36)}
    for family in range(int(load * len(free) / 5)):
        neediest = max(range(36), key=lambda slot: sum((k, slot) in free for k in range(30)))
        arrival, met = min(max(neediest - random.randrange(8), 0), 28), dict[int, int]()
        places = sorted(each for each in free if arrival <= each[1] < arrival + 8)
        for teacher, slot in random.sample(places, len(places)):
            if len(met) < 5 and teacher not in met and slot not in met.values():
                met[teacher] = slot
        free -= met.items()
        for teacher in random.sample(range(30), 5) if family * 5 >= 30 * 36 else met:
            event.add([(arrival, arrival + 8, None)], 1, f"family {family}", f"teacher {teacher}")
    return event


def deliveries(load: float, seed: int = 0) -> Event:
    """Thirty vans for twelve hours, in minutes. A trip has a window of two to five hours."""
    random, event = Random(seed), Event(rooms=30)
    while sum(event.length) < load * 30 * 720:
        width = random.randrange(120, 301, 30)
        start = min(max(random.randrange(-width + 60, 661, 15), 0), 720 - width)
        event.add([(start, start + width, None)], random.randint(15, 75))
    return event


def by_hand(event: Event) -> bool | None:
    """An interval a job, with an optional one for each room if rooms differ. None if undecided."""
    model, holders = cp_model.CpModel(), defaultdict(list)

    def domain(windows: list[tuple[int, int, int | None]], length: int) -> cp_model.Domain:
        return cp_model.Domain.from_intervals([[a, b - length] for a, b, _ in windows])

    for windows, length, people in zip(event.windows, event.length, event.people, strict=True):
        start = model.new_int_var_from_domain(domain(windows, length), "")
        for person in people:
            holders[person].append(model.new_fixed_size_interval_var(start, length, ""))
        rooms = {room: model.new_bool_var("") for _, _, room in windows}
        model.add_exactly_one(rooms.values())
        for room, there in rooms.items():
            own = domain([each for each in windows if each[2] == room], length)
            model.add_linear_expression_in_domain(start, own).only_enforce_if(there)
            size = length + event.gap
            holders[room].append(model.new_optional_fixed_size_interval_var(start, size, there, ""))
    for holder, intervals in holders.items():
        if holder is None:
            model.add_cumulative(intervals, [1] * len(intervals), event.rooms)
        else:
            model.add_no_overlap(intervals)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = LIMIT
    status = solver.solve(model)
    return None if status == cp_model.UNKNOWN else status != cp_model.INFEASIBLE


def ours(event: Event) -> slotfit.Result | None:
    try:
        return slotfit.solve(event.problem(), time_limit=LIMIT)
    except slotfit.TimeLimitError:
        return None


def knotted(event: Event) -> Event:
    """With three talks in the time of two, each pair sharing a person. No count shows it."""
    for people in ("AB", "BC", "CA"):
        start, _, room = event.windows[0][0]
        rooms = [room] if room is None else range(event.rooms)
        event.add([(start, start + 4, each) for each in rooms], 2, *people)
    return event


KINDS: dict[str, tuple[Callable[[float], Event], tuple[float, ...]]] = {
    "conference": (conference, (0.7, 0.9, 0.98, 1.02)),
    "conference with a knot": (lambda load: knotted(conference(load)), (0.8,)),
    "parents' evening": (parents_evening, (0.7, 0.9, 0.98, 1.05)),
    "parents' evening with a knot": (lambda load: knotted(parents_evening(load)), (0.8,)),
    "deliveries": (deliveries, (0.7, 0.9, 0.98, 1.02)),
}


def beside_cp_sat() -> None:
    header("input", "load", "jobs", "schedule", "slotfit", "CP-SAT by hand")
    ratios = []
    for name, (kind, loads) in KINDS.items():
        for load in loads:
            own, result = best_of(2, ours, event := kind(load))
            other, fits = best_of(1, by_hand, event)
            if result is not None:
                with warnings.catch_warnings(action="ignore"):  # A knot rests on the search.
                    slotfit.verify(event.problem(), result)
                assert fits in (None, result.feasible)
            answer = "undecided" if result is None else "yes" if result else "no"
            peer = f"over {LIMIT} s" if fits is None else seconds(other)
            if fits is not None and result is not None:  # A time-out says nothing of a ratio.
                ratios.append(other / own)
                peer += f" ({rounded(ratios[-1])}×)"
            row(name, f"{load:.0%}", len(event.length), answer, seconds(own), peer)
    mean = np.exp(np.log(ratios).mean())
    print(f"\nGeometric mean of {len(ratios)}: {rounded(mean)}×, least {rounded(min(ratios))}×.")
