"""The exact kernel for fewest-slots, and the local search on more jobs than brute force can try."""

from itertools import combinations

import numpy as np
import polars as pl
import pytest

from slotfit import AnyOf, Goal, Limit, Problem, least_late, rota, solve, verify
from slotfit.solvers.search import cp_sat, local
from slotfit.solvers.search.local_tables import Tables
from slotfit.solvers.time_budget import BEST_SO_FAR, watching


def fewest_slots_by_hall(windows, machines, open_):
    """The smallest set of slots in which no interval has more jobs than places."""
    edges = [(a, b) for a, _ in windows for _, b in windows if a < b]
    inside = {(a, b): sum(a <= r and d <= b for r, d in windows) for a, b in edges}
    for size in range(len(open_) + 1):
        for slots in combinations(open_, size):
            if all(n <= machines * sum(a <= t < b for t in slots) for (a, b), n in inside.items()):
                return size
    return None


@pytest.mark.parametrize("far", [False, True])
def test_lazy_activation_opens_the_fewest_slots(rng, far):
    solved = 0
    for _ in range(300):
        starts = [rng.randrange(7) for _ in range(rng.randint(1, 9))]
        windows = [(r, rng.randint(r + 1, min(r + 4, 8))) for r in starts]
        machines, closed = rng.randint(1, 4), rng.choice([None, rng.randrange(8)])
        least = fewest_slots_by_hall(windows, machines, [t for t in range(8) if t != closed])
        # One more job, whose window is too long for 32 bits, needs a slot of its own.
        release, deadline = zip(*windows, *[(8, 2**40)] * far, strict=True)
        problem = Problem(
            release=release,
            deadline=deadline,
            machines=machines,
            capacity=None if closed is None else [(closed, closed + 1, 0)],
            prefer=["fewest-slots"],
        )
        verify(problem, answer := solve(problem))
        assert answer.feasible == (least is not None)
        if answer:
            assert (answer.goals[0].value, answer.optimal) == (least + far, True)
            assert answer.method == "edf"
            solved += 1
    assert solved > 100


def busy_days(rng, goals, jobs=40):
    """Three short days, with fixed and chosen people, links, a rest and a cap on each day."""
    guests, staff = [f"guest {k}" for k in range(12)], [f"staff {k}" for k in range(6)]
    return Problem(
        release=["2027-03-01 09:00"] * jobs,
        deadline=["2027-03-03 13:00"] * jobs,
        hours="Mo-Fr 09:00-13:00",
        slot="15min",
        length=[rng.choice(["15min", "30min"]) for _ in range(jobs)],
        machines=3,
        gap=rng.choice([None, "15min"]),
        precedence=[(k, k + 1) for k in rng.sample(range(jobs - 1), 4)],
        people=[[guests[k % 12], AnyOf(rng.sample(staff, 3))] for k in range(jobs)],
        limits=[Limit(most=4, per="day"), Limit(guests[:3], rest="15min")],
        prefer=[
            Goal(name, guests) if "waits" in name or "days" in name else name for name in goals
        ],
    )


GOALS = ["short-waits", "fewest-days", "fewest-slots", "even-load", "even-hours"]


@pytest.mark.parametrize("first", GOALS)
def test_the_local_search_alone_keeps_the_rules_and_its_score(rng, first, monkeypatch):
    monkeypatch.setattr(cp_sat, "rounds", lambda *_: ())
    improved, searches, told = local.Annealing.improved, Tables.searches, []

    def remembering(tables, *given):
        tables.last = searches(tables, *given)
        return tables.last

    def checking(self, plan, gap, steps, budget, tell):
        level, before = len(self._objectives), self._sub.score(plan)

        def check(better):
            score = self._sub.score(better)
            assert score[:level] <= before[:level]
            assert score[level] == min(each.result()[0] for each in self._tables.last)
            told.append(score)
            tell(better)

        improved(self, plan, gap, steps, budget, check)

    monkeypatch.setattr(Tables, "searches", remembering)
    monkeypatch.setattr(local.Annealing, "improved", checking)
    for _ in range(3):
        problem = busy_days(rng, [first, rng.choice([name for name in GOALS if name != first])])
        verify(problem, solve(problem))
    assert told


@pytest.mark.parametrize("zero", [2**62 - 12, -(2**62)])
def test_the_local_search_ends_all_waits_at_the_ends_of_time(zero, monkeypatch):
    monkeypatch.setattr(cp_sat, "rounds", lambda *_: ())
    guests = [f"guest {k}" for k in range(8)]
    pairs = [[guest, f"host {k}"] for k in range(3) for guest in guests]
    problem = Problem(
        release=zero,
        deadline=[zero + 12] * len(pairs),
        people=pairs,
        machines="unlimited",
        prefer=[Goal("short-waits", guests)],
    )
    verify(problem, answer := solve(problem))
    assert answer.goals[0].value == 0


def test_a_watcher_can_take_the_best_plan_so_far(rng):
    problem = busy_days(rng, ["fewest-slots", "short-waits"], jobs=50)
    with watching(lambda news: news.startswith(BEST_SO_FAR)):
        answer = solve(problem, time_limit=None)
    verify(problem, answer)
    assert not answer.optimal
    assert "not proved" in str(answer)


def test_an_evening_needs_no_waiting(rng):
    """Each family's meetings are drawn from a hidden plan in which they follow each other."""
    free, people = {(teacher, slot) for teacher in range(8) for slot in range(16)}, []
    for family in range(25):
        start, seen = rng.randrange(13), set()
        for slot in range(start, start + 4):
            if not (teachers := [k for k in range(8) if (k, slot) in free and k not in seen]):
                break
            seen.add(teacher := rng.choice(teachers))
            free.remove((teacher, slot))
            people.append([f"family {family}", f"teacher {teacher}"])
    goal = Goal("short-waits", sorted({own[0] for own in people}))
    problem = Problem(
        deadline=[16] * len(people), people=people, machines="unlimited", prefer=[goal]
    )
    verify(problem, answer := solve(problem))
    assert (answer.goals[0].value, answer.optimal) == (0, True)
    assert np.array_equal(solve(problem).start, answer.start)


def test_jobs_that_pairwise_share_people_bound_the_lateness(monkeypatch):
    monkeypatch.setattr(cp_sat, "rounds", lambda *_: ())
    people = [[f"{a}-{b}" for a, b in combinations(range(15), 2) if k in (a, b)] for k in range(15)]
    late = least_late(Problem(deadline=[1] * 15, people=people, machines="unlimited"))
    assert (late.lateness, late.bound, late.optimal) == (14, 14, True)


def test_a_person_who_stays_counts_once_for_two_needs_of_one_pool():
    people = [[AnyOf(["Ng", "Kim"])] * 2, [AnyOf(["Kim", "Lee", "Ng", "Oz"])]]
    times = {"release": [3, 0], "deadline": [5, 2], "length": 2, "gap": 2, "machines": 2}
    problem = Problem(**times, people=people, limits=[Limit(least=1)], prefer=["short-waits"])
    plan = rota(problem, pl.DataFrame({"id": ["1", "2"], "start": [3, 0], "chosen": ["Ng", "Ng"]}))
    assert (plan.schedule.chosen[1], plan.optimal) == (["Ng"], True)
