"""A rule is one file a layer, and no question can ignore one."""

import pickle
import pkgutil
import sys
import warnings
from dataclasses import dataclass, fields
from importlib import import_module
from types import SimpleNamespace

import brute_force.rules
import numpy as np
import pytest
from brute_force import COMPARISONS, compare, random_case

import slotfit
from slotfit import Book, Problem, UnsupportedError, VerificationError, by_group, verify
from slotfit.model.constraints import Constraint
from slotfit.model.model import Model
from slotfit.model.problem import model_of, problem_of

every_question = pytest.mark.parametrize("question", COMPARISONS, ids=lambda each: each.__name__)


def files_in(folder):
    return {each.name for each in pkgutil.iter_modules(import_module(f"slotfit.{folder}").__path__)}


@pytest.mark.parametrize("kind", ["constraints", "goals"])
def test_the_three_layers_have_the_same_files(kind):
    assert files_in(kind) == files_in(f"solvers.search.{kind}") == files_in(f"verify.{kind}")


def test_a_new_field_of_the_model_is_a_feature():
    """The fast methods know these. Any other field would be ignored by them in silence."""
    known = """stored_release stored_deadline calendar weight constraints axis ids machine_names
    machine_times machines_differ target unlimited untimed labels"""
    assert {each.name for each in fields(Model) if "feature" not in each.metadata} == set(
        known.split()
    )


@dataclass(frozen=True)
class Staggered(Constraint):
    """A made-up rule: no two jobs start at the same time, or one tick apart."""

    name = "staggered"
    durations = (1, 2)


def encode(rule, variables):
    jobs, size = range(len(variables.sub)), variables.steps(2)
    starts = [variables.model.new_int_var(0, 10**6, "") for _ in jobs]
    for job in jobs:
        variables.model.add(starts[job] == variables.start(job))
    variables.model.add_no_overlap(
        variables.model.new_optional_fixed_size_interval_var(start, size, present, "")
        for start, present in zip(starts, variables.present, strict=True)
    )


def violations(rule, model, rows):
    for k in np.flatnonzero(np.diff(rows.start) < 2):
        yield f"{model.name(rows.jobs[k])} is not staggered"


def staggered(problem):
    return problem_of(model_of(problem).with_rule(Staggered()))


@pytest.fixture
def with_its_files(monkeypatch):
    files = SimpleNamespace(encode=encode, violations=violations)
    for folder in ("solvers.search", "verify"):
        monkeypatch.setitem(sys.modules, f"slotfit.{folder}.constraints.staggered", files)


@every_question
def test_a_rule_without_its_files_is_refused(question):
    plain = Problem(deadline=[9, 9, 9], slot=1)
    old = [slotfit.solve(plain)] * (question is slotfit.replan)
    with pytest.raises(UnsupportedError, match="staggered"):
        question(staggered(plain), *old)
    with pytest.raises(UnsupportedError, match="staggered"):
        by_group(question, staggered(plain), ["a"] * 3, **dict(zip(["old"], old, strict=False)))


def test_the_checker_and_the_book_refuse_it_too():
    plain = Problem(deadline=[9, 9, 9])
    with pytest.raises(UnsupportedError, match="staggered"):
        verify(staggered(plain), slotfit.solve(plain))
    with pytest.raises(UnsupportedError, match="staggered"):
        Book(staggered(plain))


@every_question
@pytest.mark.usefixtures("with_its_files")
def test_a_rule_with_its_files_is_honoured(rng, question, monkeypatch):
    def is_staggered(case, job, times, machine, others):
        return all(abs(times[0] - busy[0]) > 1 for _, busy, _ in others)

    case_type, build = brute_force.rules.Case, brute_force.rules.Case.problem
    monkeypatch.setattr(brute_force.rules, "TOGETHER", [*brute_force.rules.TOGETHER, is_staggered])
    monkeypatch.setattr(case_type, "problem", lambda case: staggered(build(case)))
    seen = [compare(random_case(rng, unit=k % 2), question, rng, near=False) for k in range(40)]
    assert {method for each in seen for method, _ in each} == {"search"}


@pytest.mark.usefixtures("with_its_files")
def test_verify_finds_a_broken_rule_and_trusts_no_proof_that_leaves_it_out():
    plain = Problem(deadline=[9, 9], target=[1, 1])
    with pytest.raises(VerificationError, match="not staggered"):
        verify(staggered(plain), slotfit.least_cost(plain))
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        verify(staggered(plain), slotfit.least_cost(staggered(plain)))
    assert "cannot replay" in str(told[0].message)


@pytest.mark.usefixtures("with_its_files")
def test_groups_that_a_rule_ties_together_are_refused():
    with pytest.raises(slotfit.InputError, match="another group"):
        by_group(slotfit.solve, staggered(Problem(deadline=[9, 9])), ["a", "b"])


def test_rules_are_cut_rescaled_and_pickled_with_their_model():
    model = model_of(Problem(deadline=[9, 9, 9], gap=2, precedence=[(0, 2), (0, 1)]))
    part = model_of(
        pickle.loads(pickle.dumps(problem_of(model.subset(np.array([0, 2])).refined(4))))
    )
    assert (part.gap, np.column_stack(part.links).tolist()) == (8, [[0, 1]])
    assert model.subset(np.array([1, 2])).features == {"gap"}
