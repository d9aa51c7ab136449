"""Every question, on small problems that mix all features, against brute force."""

from collections import Counter
from itertools import repeat

import numpy as np
import pytest
from brute_force import COMPARISONS, FEATURES, compare, random_case

from slotfit.solvers.search import cp_sat, extremes, local, workers
from slotfit.solvers.search import first_plan as stages
from slotfit.solvers.search import method as search
from slotfit.solvers.search.subproblem import OUT

every_question = pytest.mark.parametrize("question", COMPARISONS, ids=lambda each: each.__name__)


def nothing_listed(sub, *_, **__):
    return sub.plan(np.zeros(len(sub), int), np.full(len(sub), OUT))


def compared(rng, question, cases, **kind):
    seen = Counter()
    while seen.total() < cases:
        case = random_case(rng, features=FEATURES, **kind)
        try:
            seen += compare(case, question, rng)
        except Exception as error:
            error.add_note(repr(case))
            raise
    return seen


@every_question
def test_jobs_of_one_slot(rng, question):
    seen = compared(rng, question, 200, unit=True)
    assert seen["matching", True] >= 20, seen


@every_question
@pytest.mark.parametrize("way", ["as chosen", "by start", "by interval"])
def test_jobs_of_any_kind(rng, question, way, monkeypatch):
    if way != "as chosen":  # Small problems seldom get as far as CP-SAT by themselves.
        for module in (search, stages, extremes):
            monkeypatch.setattr(module, "list_schedule", nothing_listed)
        monkeypatch.setattr(local, "suits", lambda sub: False)
        monkeypatch.setattr(stages, "overloaded_sets", lambda sub: iter(()))
        worker = workers.RELAXATION if way == "by start" else workers.CLAUSES
        monkeypatch.setattr(cp_sat, "rounds", lambda *_, **__: repeat(([worker], 9)))
    seen = compared(rng, question, 100, unit=False)
    assert seen["search", True] >= 10, seen
