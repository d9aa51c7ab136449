"""A new rule needs only its amount, its expression, its sentence and its check.

The rules here are made up. No solver knows them, and every question must honour them all the same.
"""

import pickle
import warnings
from collections import Counter
from dataclasses import dataclass, fields, replace
from itertools import combinations, islice, pairwise

import brute_force.rules
import numpy as np
import pytest
from brute_force import COMPARISONS, FEATURES, compare, random_case
from brute_force.people import Staffed, random_staffed
from brute_force.staffed_answers import MOST_PLANS
from brute_force.staffed_answers import compare as compare_staffed

import slotfit
from slotfit import AnyOf, Book, Problem, UnsupportedError, VerificationError, by_group, verify
from slotfit.changes.editable import EditableSchedule
from slotfit.changes.free import free_places, swaps
from slotfit.changes.ways_out import ways_out
from slotfit.model.fields import NO_ROWS
from slotfit.model.goals.aim import Aim
from slotfit.model.goals.shortfall import Shortfall
from slotfit.model.goals.wishes import Wishes
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.problem import model_of, problem_of
from slotfit.model.rules.registry import RULES
from slotfit.model.rules.rule import Rule
from slotfit.model.rules.work import keeps_the_rules
from slotfit.model.time import DAY
from slotfit.model.time.periods import period_of
from slotfit.solvers.search import improving
from slotfit.verify.goals import value_of
from slotfit.verify.rules import Breach, breaches

every_question = pytest.mark.parametrize("question", COMPARISONS, ids=lambda each: each.__name__)


def test_the_registry_lists_every_kind_of_rule():
    def below(kind):
        return [each for own in kind.__subclasses__() for each in (own, *below(own))]

    named = {kind for kind in below(Rule) if "name" in vars(kind) and "slotfit" in kind.__module__}
    assert named == set(RULES)
    for kind in RULES:
        if not issubclass(kind, Aim):
            assert kind in breaches.registry
        elif kind.is_public:
            assert kind in value_of.registry


def test_a_new_field_of_the_model_is_a_feature():
    """The fast methods know these. Any other field would be ignored by them in silence."""
    known = """stored_release stored_deadline calendar weight gap rules axis ids machine_names
    machine_times machines_differ target unlimited untimed labels"""
    assert {each.name for each in fields(Model) if "feature" not in each.metadata} == set(
        known.split()
    )


@dataclass(frozen=True, eq=False)
class Staggered(Rule):
    """No two jobs start at the same time, or one tick apart."""

    name = "staggered"
    durations = (1, 2)

    def amount(self, work):
        starts = work.plan.start[work.plan.jobs].tolist()
        return sum(abs(one - other) < 2 for one, other in combinations(starts, 2))

    def require(self, encoding):
        jobs = range(len(encoding.model))
        encoding.keep_apart([way._replace(length=2) for k in jobs for way in encoding.occasions(k)])

    def sentence(self, model):
        return "staggered starts"


@breaches.register
def _staggered(rule: Staggered, runs):
    for run in np.flatnonzero(np.diff(runs.start) < 2):
        yield Breach(0, 1, f"{runs.name(run)} is not staggered")


@dataclass(frozen=True, eq=False)
class InARow(Rule):
    """Nobody works on more than so many days in a row."""

    name, allows_merging = "in-a-row", True
    most: int
    durations = (DAY,)

    def amounts(self, work):
        own = work.of(self.owners)
        index, day = np.unique([own.index, period_of(work.model.axis, own.start, DAY)], axis=1)
        last = max(len(day) - self.most, 0)
        is_long = (index[self.most :] == index[:last]) & (
            day[self.most :] - day[:last] == self.most
        )
        return np.bincount(index[:last][is_long], minlength=len(self.owners))

    def expression(self, encoding):
        terms = []
        for owner in encoding.among(self.owners):
            days = encoding.by_period(owner, DAY)
            works = {day: encoding.any_taken(duties) for day, duties in days.items()}
            for first in works:
                row = [works.get(first + k, 0) for k in range(self.most + 1)]
                terms.append(encoding.excess(sum(row) - self.most, 1))
        return encoding.total(terms)

    def sentence(self, model):
        return f"at most {self.most} days in a row"

    def by_hand(self, staffed, names, plan):
        duties, amount = staffed.duties(plan), 0
        for name in names:
            days, run = sorted({staffed.period(start) for start, _ in duties[name]}), 1
            for earlier, later in pairwise(days):
                run = run + 1 if (later - earlier).days == 1 else 1
                amount += run > self.most
        return amount


@breaches.register
def _in_a_row(rule: InARow, runs):
    for owner in rule.owners.tolist():
        days = {runs.day[run] for run in runs.of[owner]}
        for day in days:
            if days >= set(range(day - rule.most, day)):
                yield Breach(owner, 1, "too many days in a row")


@dataclass(frozen=True, eq=False)
class NeverTogether(Rule):
    """No job has two of these people."""

    name = "never-together"

    def amounts(self, work):
        own = work.of(self.owners)
        shared = np.flatnonzero(np.bincount(own.job) > 1)
        first = [own.index[own.job == job][0] for job in shared]
        return np.bincount(np.array(first, int), minlength=len(self.owners))

    def expression(self, encoding):
        jobs, people = range(len(encoding.model)), self.owners.tolist()
        counts = [sum(encoding.has(job, person) for person in people) for job in jobs]
        return encoding.total([encoding.excess(count - 1, 1) for count in counts])

    def sentence(self, model):
        return " not with ".join(map(model.owner_name, self.owners.tolist()))

    def by_hand(self, staffed, names, plan):
        people = ({*staffed.case.people[job], *sum(at[2], ())} for job, at in plan.items())
        return sum(len(own & set(names)) > 1 for own in people)


@breaches.register
def _never_together(rule: NeverTogether, runs):
    counts = Counter(run for owner in rule.owners.tolist() for run in runs.of[owner])
    return (Breach(rule.owners[0], 1, "together") for count in counts.values() if count > 1)


def with_rules(problem, *rules):
    model = model_of(problem)
    return problem_of(model.with_rules([*model.rules, *rules]))


def staggered(problem):
    return with_rules(problem, Staggered(NO_ROWS))


@dataclass
class WithTrialRules(Staffed):
    trials: tuple = ()  # Each is a rule and the names that it binds.

    def problem(self):
        model = model_of(super().problem())
        rules = [
            replace(rule, owners=np.array(sorted(map(model.people.names.index, names))))
            for rule, names in self.trials
        ]
        model = model.with_rules([*model.rules, *(rule for rule in rules if not rule.weight)])
        wishes, goals = tuple(rule for rule in rules if rule.weight), list(model.goals or ())
        if wishes:
            after = sum(isinstance(goal, Shortfall) for goal in goals)
            goals.insert(after, Wishes(NO_ROWS, wishes))
        return problem_of(model.with_goals(*goals))

    def holds(self, plan):
        hard = [(rule, names) for rule, names in self.trials if not rule.weight]
        return super().holds(plan) and not any(r.by_hand(self, who, plan) for r, who in hard)

    def score(self, plan):
        shortfall, *goals = super().score(plan)
        wishes = [r.weight * r.by_hand(self, who, plan) for r, who in self.trials if r.weight]
        return shortfall, *([sum(wishes)] if wishes else []), *goals


@pytest.mark.parametrize("weight", [None, 3], ids=["hard", "wish"])
@pytest.mark.parametrize("kind", [InARow, NeverTogether])
@pytest.mark.parametrize("question", [slotfit.rota, slotfit.solve], ids=["rota", "solve"])
def test_trial_rules_agree_with_brute_force(rng, question, kind, weight, monkeypatch):
    monkeypatch.setattr(pickle, "loads", lambda pair: pair)  # Made-up rules have no stored form.
    monkeypatch.setattr(pickle, "dumps", lambda pair: pair)
    cases = binding = 0
    while cases < 25 or binding < 8:
        plain = random_staffed(rng, FEATURES, shifts=rng.random() < 0.8)
        names = sorted({name for needs in plain.needs for need in needs for name in need[0]})
        plans = list(islice(replace(plain, limits=[]).plans(may_stay_open=True), MOST_PLANS))
        if len(names) < 2 or len(plans) == MOST_PLANS:
            continue
        rule = kind(NO_ROWS, *([1] if kind is InARow else []), weight=weight)
        who = rng.sample(names, 2)
        binds = any(rule.by_hand(plain, who, plan) for plan in plans)
        if binds or cases < 25:
            compare_staffed(WithTrialRules(**vars(plain), trials=((rule, who),)), question, rng)
            cases, binding = cases + 1, binding + binds


def test_a_rule_that_never_binds_takes_only_the_flow(monkeypatch):
    monkeypatch.setattr(improving, "subproblem_of", None)
    names, days = [f"P{k}" for k in range(9)], [f"2027-03-{day:02}" for day in range(1, 29)]
    plain = Problem(release=days, deadline=days, slot="1d", people=[AnyOf(names, 2)] * len(days))
    problem = with_rules(plain, InARow(np.arange(9), 999))
    verify(problem, plan := slotfit.rota(problem))
    assert (plan.optimal, plan.goals) == (True, slotfit.rota(plain).goals)


def test_simultaneous_jobs_are_not_merged_under_a_rule_that_declines():
    four = AnyOf(["Ida", "Ole", "Pia", "Raj"], 2)
    plain = Problem(deadline=[1, 1], people=[four, four], machines=2)
    for pair in combinations(range(4), 2):
        problem = with_rules(plain, NeverTogether(np.array(pair)))
        verify(problem, plan := slotfit.solve(problem))
        assert plan.feasible


def test_a_conflict_names_the_rule_and_has_it_as_a_way_out():
    plain = Problem(deadline=[1], people=[AnyOf(["Ida", "Ole"], 2)])
    problem = with_rules(plain, NeverTogether(np.arange(2)))
    assert "Ida not with Ole" in str(slotfit.solve(problem))
    assert 'allow breaking "Ida not with Ole"' in [
        way.price for way in ways_out([model_of(problem)])
    ]


def test_free_places_keep_a_rule():
    model = model_of(staggered(Problem(deadline=[6, 6], slot=1)))
    plan = EditableSchedule(model, Plan(np.array([0, 3]), np.zeros(2, int)), np.zeros(2, bool))
    assert [place.start for place in free_places(plan, 0)] == [0, 1, 5]


@dataclass(frozen=True, eq=False)
class OneADay(Rule):
    """These people have at most one job a day between them."""

    name = "one-a-day"

    def amount(self, work):
        days = (work.of(self.owners).start // 3).tolist()
        return len(days) - len(set(days))

    def couples(self, jobs, involved):
        job, _ = super().couples(jobs, involved)
        return job, np.zeros_like(job)


def test_swaps_and_free_places_see_the_jobs_that_a_rule_ties_to_them(rng):
    """They measure a part of the plan. The oracle measures all of it."""
    names, refused = [f"P{k}" for k in range(7)], 0
    free = model_of(Problem(deadline=[12] * 8, people=[AnyOf(names)] * 8, slot=1))
    for _ in range(200):
        model = free.with_rules([OneADay(np.sort(rng.sample(range(7), 3)))])
        start, chosen = rng.sample(range(12), 8), rng.choices(range(7), k=8)
        plan = Plan(np.array(start), np.zeros(8, int), np.array(chosen)[:, None])
        if not keeps_the_rules(model, plan):
            continue
        ruled, unruled = (EditableSchedule(m, plan, np.zeros(8, bool)) for m in (model, free))
        allowed = []
        for taker, back in swaps(unruled, 0, chosen[0]):
            after = plan.copy()
            after.chosen[back or 0], after.chosen[0] = chosen[0], taker
            if keeps_the_rules(model, after):
                allowed.append((taker, back))
            else:
                refused += 1
        assert list(swaps(ruled, 0, chosen[0])) == allowed
        assert free_places(ruled, 0) == [
            place
            for place in free_places(unruled, 0)
            if keeps_the_rules(model, plan._replace(start=np.array([place.start, *start[1:]])))
        ]
    assert refused > 20


def test_the_checker_and_the_book_refuse_a_rule_that_they_do_not_know():
    class Unknown(Rule):
        name = "unheard-of"

    plain = Problem(deadline=[9, 9, 9])
    with pytest.raises(UnsupportedError, match="unheard-of"):
        verify(with_rules(plain, Unknown(NO_ROWS)), slotfit.solve(plain))
    with pytest.raises(UnsupportedError, match="staggered"):
        Book(staggered(plain))


@every_question
def test_every_question_honours_a_new_rule(rng, question, monkeypatch):
    def is_staggered(case, job, times, machine, others):
        return all(abs(times[0] - busy[0]) > 1 for _, busy, _ in others)

    case_type, build = brute_force.rules.Case, brute_force.rules.Case.problem
    monkeypatch.setattr(brute_force.rules, "TOGETHER", [*brute_force.rules.TOGETHER, is_staggered])
    monkeypatch.setattr(case_type, "problem", lambda case: staggered(build(case)))
    seen = [compare(random_case(rng, unit=k % 2), question, rng, near=False) for k in range(40)]
    assert {method for each in seen for method, _ in each} == {"search"}


def test_verify_finds_a_broken_rule_and_trusts_no_proof_that_leaves_it_out():
    plain = Problem(deadline=[9, 9], target=[1, 1])
    with pytest.raises(VerificationError, match="not staggered"):
        verify(staggered(plain), slotfit.least_cost(plain))
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        verify(staggered(plain), slotfit.least_cost(staggered(plain)))
    assert "cannot replay" in str(told[0].message)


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
