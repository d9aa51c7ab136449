"""Every question with chosen people, limits and goals in combination, against brute force."""

from collections import Counter
from dataclasses import replace
from itertools import islice, repeat

import pytest
from brute_force import FEATURES
from brute_force.people import random_staffed
from brute_force.staffed_answers import MOST_PLANS, QUESTIONS, compare

import slotfit
from slotfit.solvers.search import cp_sat, local, workers
from slotfit.solvers.search.by_start import size_by_start


def compared(rng, question, cases, *, shifts):
    seen, may_stay_open = Counter(), question in (slotfit.rota, slotfit.replan)
    while seen.total() < cases:
        staffed = random_staffed(rng, FEATURES, shifts=shifts)
        if question is slotfit.offers and not staffed.case.slot:
            continue
        loosest = replace(staffed, limits=[]).plans(may_stay_open=may_stay_open)
        if next(islice(loosest, MOST_PLANS, None), None):  # Too many for a quick test.
            continue
        try:
            seen[compare(staffed, question, rng)] += 1
        except Exception as error:
            error.add_note(repr(staffed))
            raise
    return seen


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda each: each.__name__)
@pytest.mark.parametrize("way", ["as chosen", "by start", "by interval"])
def test_jobs_at_any_time(rng, question, way, monkeypatch):
    if way != "as chosen":
        # Without deadlines, clauses alone can take a minute. The search never runs them alone.
        by_interval = workers.USUAL if question is slotfit.least_late else workers.CLAUSES
        worker = workers.RELAXATION if way == "by start" else by_interval

        def rounds(sub, *_):  # Windows without deadlines have too many starts to list.
            return repeat(([worker if size_by_start(sub) < 10_000 else by_interval], 9))

        monkeypatch.setattr(cp_sat, "rounds", rounds)
        monkeypatch.setattr(local, "suits", lambda sub: False)
    seen = compared(rng, question, 30, shifts=False)
    assert seen["search", True] >= 3, seen


@pytest.mark.parametrize(
    "question", [slotfit.solve, slotfit.least_cost, slotfit.rota], ids=lambda each: each.__name__
)
def test_shifts(rng, question):
    seen = compared(rng, question, 150, shifts=True)
    assert seen["matching", True] >= 10, seen
