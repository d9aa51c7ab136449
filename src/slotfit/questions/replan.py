"""How few jobs must move from the plan that is already out?"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.constraints import NO_ROWS
from slotfit.model.errors import InputError
from slotfit.model.evidence import Best, RawConflict, Solution
from slotfit.model.goals.changes import Changes
from slotfit.model.model import Model
from slotfit.model.problem import Problem, model_of
from slotfit.model.reductions.cost_function import CostFunction, of_changes
from slotfit.model.results.report import Column, Jobs, Report, labels, placed
from slotfit.model.results.schedule import Conflict, Schedule
from slotfit.model.time import NEVER
from slotfit.model.wording import counted, listed, printable, quoted
from slotfit.questions.common.changes import changes, fewest_changes, in_old_roles, with_old_people
from slotfit.questions.common.costs import Priced
from slotfit.questions.common.goals import evaluated, own_share, with_goals
from slotfit.questions.common.question import Question, sentence
from slotfit.reading.plans.old_plans import OldPlan
from slotfit.reading.plans.sources import as_old_plan
from slotfit.solvers.method import Settled
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit
from slotfit.verify.claims import checked_rows, rests_on_search, starts_in
from slotfit.verify.proofs.prices import cost_violations
from slotfit.verify.schedule import checked_plan

STATUS = ("kept", "other people", "other machine", "moved", "added")


class Replanned(Priced):
    """The answer of `replan`. Its `bound` is a number of what `count` counts."""

    moved: Ints
    """The rows whose start is not their old one, ascending."""
    added: Ints
    """The rows that the old plan did not have."""
    removed: tuple[Any, ...]
    """The ids of the old plan that the problem does not have."""
    _any_kind = False

    def __init__(self, model: Model, best: Best, old: OldPlan, method: str, any_kind: bool) -> None:
        self._model, self._old, self.method, self._any_kind = model, old, method, any_kind
        self._solution, self._prices = best.solution, best.prices
        self.schedule, self.removed = Schedule(model, best.solution, method), old.removed
        self.added = np.flatnonzero(old.start == NEVER)
        self.moved = np.flatnonzero(changes(old.solution, best.solution)[0])
        self._settle(best.bound is None or best.bound >= self._count)
        self.bound = self._count if self._is_proved else best.bound

    @cached_property
    def changed(self) -> Ints:
        """The rows whose start, machine or chosen people are not their old ones, ascending."""
        return np.flatnonzero((self._status != STATUS.index("kept")) & (self._old.start != NEVER))

    @cached_property
    def _status(self) -> Ints:
        return statuses(self._old, self._solution)

    def _with_status(self, name: str) -> Ints:
        return np.flatnonzero(self._status == STATUS.index(name))

    @property
    def _count(self) -> int:
        return len(self.changed if self._any_kind else self.moved)

    def _pricing(self) -> CostFunction:
        return of_changes(self._model, self._old.solution, 1, self._any_kind)

    def __str__(self) -> str:
        name, moved = self._model.name, self.moved
        text = f"{len(moved):,} of {counted(len(self._model) - len(self.added), 'job')} moved"
        parts = [f"{text}: {listed(moved, name)}" if len(moved) else "no job moved"]
        others: list[tuple[str, Any, Any]] = [
            ("added", self.added, name),
            ("removed", self.removed, printable),
            ("only on another machine", self._with_status("other machine"), name),
            ("only with other people", self._with_status("other people"), name),
        ]
        parts += (f"{len(own):,} {how}: {listed(own, say)}" for how, own, say in others if len(own))
        return sentence(*parts, f"{len(self.changed):,} changed in all", self._remarks())

    def _say_bound(self) -> str:
        return counted(self.bound, "change" if self._any_kind else "move")

    def _report(self) -> Report:
        model, old = self._model, self._old
        columns = placed(model, self._solution)
        columns["status"] = labels(STATUS, self._status)
        columns["old_start"] = Column("time", old.start)
        columns["old_machine"] = Column("text", old.machine_labels(model))

        def facts() -> dict[str, Any]:
            return {
                **{name: Jobs(getattr(self, name)) for name in ("moved", "changed", "added")},
                "removed": list(map(str, self.removed)),
                "prices": self._price_facts(),
            }

        report = Report(
            model,
            self.__str__,
            lambda: f"{counted(len(model), 'job')}, {len(self.changed):,} changed",
            facts,
            self.schedule.jobs,
            columns,
            listing=("schedule", tuple(columns)),
            marks={name: self._with_status(name) for name in STATUS[:0:-1]},
        )
        return self._with_proof(report)

    def _claims(self, model: Model) -> Iterator[str]:
        if len(model) != len(self._model):
            yield f"the old plan was matched to {counted(len(self._model), 'job')}"
            return
        model = model.refined(getattr(self._model.axis, "per_unit", 1))
        if not (plan := (yield from checked_plan(model, self.schedule))):
            return
        old = Solution(starts_in(model, self._model, self._old.start), self._old.machine)
        moved, switched = changes(old, Solution(plan.start, plan.machine))
        changed = moved | switched
        if has_people := self._old.chosen is not None:
            from slotfit.verify.goals.changes import with_other_people

            changed[with_other_people(self._old.chosen, plan.chosen)] = True
        added = old.start == NEVER
        for name, rows in {"moved": moved, "changed": changed & ~added, "added": added}.items():
            claimed = checked_rows(model, getattr(self, name), name)
            if not np.array_equal(claimed, np.flatnonzero(rows)):
                yield f"`{name}` are not the jobs that are {name}"
        if has_people and self._any_kind:
            if self._is_proved and len(self.changed):
                rests_on_search("that no schedule does better")
            return
        prices = self.prices if self._is_proved else None
        pricing = of_changes(model, old, 1, self._any_kind)
        yield from cost_violations(model, pricing, plan, self._count, prices)


def statuses(old: OldPlan, new: Solution) -> Ints:
    """Each job's index in STATUS."""
    moved, switched, has_others = _goal(old, "any").kinds(new.start, new.machine, new.chosen)
    return np.select([has_others, switched, moved, old.start == NEVER], [1, 2, 3, 4])


def _goal(old: OldPlan, count: Literal["moves", "any", "people"]) -> Changes:
    return Changes(NO_ROWS, count, old.start, old.machine, old.chosen)


def replan(
    problem: Problem,
    old: Any,
    *,
    count: Literal["moves", "any"] = "moves",
    time_limit: TimeLimit = DEFAULT_LIMIT,
) -> Replanned | Conflict:
    """Schedule every job on time, and change an old plan as little as can be.

    `old` is a result, a table or a path, matched by id, or by row if there are no ids. The fewest
    jobs get another start, and then the fewest another machine. With ``count="any"``, the fewest
    change in either way. For jobs of one slot it takes a shortest path for each that must change.

    Examples
    --------
    >>> from slotfit import solve
    >>> old = solve(Problem(deadline=[9, 9, 9], ids=["A", "B", "C"]))
    >>> print(replan(Problem(deadline=[1, 9, 9, 9], ids=["new", "A", "B", "C"]), old))
    1 of 3 jobs moved: A; 1 added: new; 1 changed in all
    """
    if not isinstance(count, str) or count not in ("moves", "any"):
        raise InputError(f'`count` is {quoted(count)}; give "moves" or "any"')
    budget, plan = TimeBudget(time_limit), as_old_plan(model_of(problem), old)
    model = model_of(problem).refined(plan.per_unit)
    any_kind = count == "any"
    best, method = fewest_changes(model, plan.solution, own_share(model, budget), any_kind=any_kind)
    if isinstance(best, RawConflict):
        return Conflict(model, best)
    if model.goals or plan.chosen is not None:
        best, method = _with_people_and_goals(model, plan, best, method, budget, any_kind)
    return Replanned(model, best, plan, method, any_kind)


def _with_people_and_goals(
    model: Model, old: OldPlan, best: Best, method: str, budget: TimeBudget, any_kind: bool
) -> tuple[Best, str]:
    """`best` has the fewest changes of start and machine, but took no notice of the old people."""
    solution = with_old_people(model, old.chosen, best.solution) or best.solution
    if not statuses(old, solution).any():  # Then any other schedule would change something.
        gaps = (0,) * len(model.goals or ())
        return best._replace(solution=evaluated(model, solution, gaps)), method
    own = (_goal(old, "moves"), _goal(old, "any"))[:: -1 if any_kind else 1]
    own += () if old.chosen is None else (_goal(old, "people"),)
    settled = Settled(goals=2 if old.chosen is None else int(not any_kind), asked=1)
    solution, method, gaps = with_goals(model, solution, method, budget, own, settled)
    if old.chosen is None and not best.solution.is_best:
        solution = solution._replace(is_best=False, better=best.solution.better)
    if any_kind and old.chosen is not None:
        changed = int(((statuses(old, solution) > 0) & (old.start != NEVER)).sum())
        best = best._replace(bound=changed - gaps[0])
    return best._replace(solution=in_old_roles(model, old.chosen, solution)), method


QUESTION = Question(
    replan,
    "Plan again after a change, and move as few jobs as can be.",
    ("slotfit replan week.xlsx old-plan.xlsx --slot 30min -o plan.xlsx",),
)
