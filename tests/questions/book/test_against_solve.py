"""A book through many changes, held to `solve`, to `verify` and to brute force."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from brute_force import ROOMS, random_case
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import slotfit
from slotfit import Book, Problem, Window, solve, verify

SUNDAY = datetime(2026, 3, 29, 3)  # The clocks of Berlin went forward an hour before.
CLOCK = {"slot": "2h", "origin": SUNDAY - timedelta(days=1, hours=3)}
SETTINGS = [
    {},
    {"slot": 2, "origin": 1, "machines": 2},
    {"slot": 2, "capacity": [(3, 6, 0), (6, 9, 2), (20, None, 0)]},
    {"machines": ["A", "B"]},
    {"machines": ["A", "B"], "slot": 2, "available": {"A": [(1, 7)], "B": [(1, 7)]}},
    {"machines": ["A", "B"], "available": {"A": [(0, 3), (6, 8)]}},
    {**CLOCK, "hours": "04:00-08:00,09:00-13:30", "timezone": "Europe/Berlin"},
    {**CLOCK, "machines": ["A", "B"], "available": {"A": "Su 06:00-11:00", "B": "Mo"}},
]
SPANS = st.tuples(
    st.integers(-2, 10),
    st.sampled_from([0, 1, 2, 2, 3, 4, 6, None]),
    st.sampled_from([None, "A", "B"]),
)


def places(book):
    schedule = book.schedule
    positions = zip(schedule.start.tolist(), schedule.machine.tolist(), strict=True)
    return dict(zip(book.problem.ids, positions, strict=True))


class Bookings(RuleBasedStateMachine):
    @initialize(setting=st.sampled_from(SETTINGS))
    def open(self, setting):
        self.setting, self.jobs, self.count = setting, {}, 0
        self.book = Book(Problem(deadline=[], **setting))

    def time(self, hour):
        return SUNDAY + timedelta(hours=hour + 2) if self.setting.get("slot") == "2h" else hour

    def problem(self, jobs):
        return Problem(windows=list(jobs.values()), ids=list(jobs), **self.setting)

    @rule(spans=st.lists(SPANS, max_size=3), times=st.integers(1, 3))
    def add(self, spans, times):
        named = isinstance(self.setting.get("machines"), list)
        windows = [
            Window(
                self.time(at), None if size is None else self.time(at + size), on if named else None
            )
            for at, size, on in spans
        ]
        for _ in range(times):
            self.count += 1
            name, before = f"j{self.count}", places(self.book)
            larger = self.problem(self.jobs | {name: windows})
            fits = self.book.fits(windows=windows)
            answer = self.book.add(name, windows=windows)
            assert fits == bool(answer) == bool(solve(larger))
            after = places(self.book)
            if answer:
                self.jobs[name] = windows
                assert after.pop(name) == (answer.start, answer.machine)
                assert {job for job in before if before[job] != after[job]} == set(answer.moved)
            else:
                assert after == before
                verify(larger, answer)
                assert answer.ids == tuple(larger.ids[row] for row in answer.jobs)
                assert len(answer.ids) > 12 or all(job in str(answer) for job in answer.ids)

    @precondition(lambda self: self.jobs)
    @rule(which=st.integers(0, 99))
    def remove(self, which):
        name, before = list(self.jobs)[which % len(self.jobs)], places(self.book)
        self.book.remove(name)
        del self.jobs[name], before[name]
        assert places(self.book) == before

    @rule(start=st.integers(-2, 5), size=st.integers(0, 30))
    def offers(self, start, size):
        times = self.time(start), self.time(start + size)
        found = self.book.offers(*times)
        assert found.stretches == slotfit.offers(self.problem(self.jobs), *times).stretches
        verify(self.book.problem, found)

    @rule()
    def go_on_from_a_snapshot(self):
        before = places(self.book)
        self.book = Book(self.book.problem, self.book.schedule)
        assert places(self.book) == before

    @invariant()
    def is_a_schedule(self):
        assert self.book.problem.ids == tuple(self.jobs)
        verify(self.book.problem, self.book.schedule)
        verify(self.problem(self.jobs), self.book.schedule)


TestBookings = Bookings.TestCase
TestBookings.settings = settings(
    max_examples=40, stateful_step_count=12, derandomize=True, deadline=None
)


@pytest.mark.parametrize("seed", range(4))
def test_no_schedule_moves_fewer(seed):
    rng, chains = random.Random(seed), 0
    for _ in range(250):
        case = random_case(rng, unit=True)
        size = case.slot or 1
        case = replace(case, slot=size, length=[size] * len(case.jobs), gap=0)
        case.people = [own if job == 0 else [] for job, own in enumerate(case.people)]
        known = {*ROOMS, *case.people[0]}
        case.available = {name: there for name, there in case.available.items() if name in known}
        if not case.feasible():
            continue
        book = Book(case.problem())
        before = list(places(book).values())
        larger = case.with_one_at(start := rng.choice(before)[0])
        answer = book.add("new", release=start, deadline=start + size)
        moves = [sum(plan[job] != before[job] for job in case.jobs) for plan in larger.schedules()]
        assert (len(answer.moved) if answer else None) == min(moves, default=None)
        chains += bool(answer and answer.moved)
        verify(larger.problem(), book.schedule if answer else answer)
        verify(book.problem, book.schedule)
        if answer:
            assert slotfit.least_cost(book.problem).cost == larger.least_cost()
    assert chains > 10
