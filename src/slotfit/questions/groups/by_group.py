"""One question asked of many groups of jobs, each on machines of its own."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from slotfit.model.groups import Groups, as_groups
from slotfit.model.problem import Problem, model_of, problem_of
from slotfit.model.results.report import Part, Report
from slotfit.model.results.schedule import Result, report_of
from slotfit.questions.common.old_plans import as_old_plan
from slotfit.questions.groups.batch import Batch, ask_in_batch
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget, TimeLimit

if TYPE_CHECKING:
    import polars as pl

Answer = TypeVar("Answer", bound=Result, covariant=True)
LEAST_TIME = 0.001


class ByGroup(Mapping[Any, Answer]):
    """A mapping from each label to its group's result, in which rows count within the group."""

    def __init__(
        self,
        groups: Groups,
        question: Callable[..., Answer],
        results: dict[int, Answer],
        together: Batch,
    ) -> None:
        """Keep the answers. A group that is not among `results` is asked when it is looked up."""
        self._groups, self._question = groups, question
        self._results, self._batch = results, together

    @property
    def feasible(self) -> bool:
        """Whether no group's result is a `Conflict`."""
        return not self._batch.failed

    def __bool__(self) -> bool:
        return self.feasible

    def __len__(self) -> int:
        return len(self._groups.names)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._groups.names)

    def __getitem__(self, label: Any) -> Answer:
        group = self._groups.number[label]
        if group not in self._results:
            self._results[group] = self._question(problem_of(self._groups.model_of(group)))
        return self._results[group]

    def __repr__(self) -> str:
        failed = len(self._batch.failed)
        return f"<ByGroup: {len(self):,} groups, of which {failed:,} have no schedule>"

    def to_frame(self) -> "pl.DataFrame":
        """Return all groups' rows with a column `group`, or only the conflicts if any exist."""
        from slotfit.writing.frames import grouped_frame

        labels = list(map(str, self._groups.names))
        return grouped_frame(self._groups.model, table_of(self), labels, self._groups.of_job)


def _own_parts(answer: ByGroup[Result], some: Sequence[int]) -> list[Part]:
    groups = answer._groups  # noqa: SLF001
    return [Part(report_of(answer[groups.names[k]]), groups.rows(k), k) for k in some]


def failed_of(answer: ByGroup[Result]) -> list[int]:
    return answer._batch.failed  # noqa: SLF001


def table_of(answer: ByGroup[Result]) -> list[Part]:
    """Return parts that have the rows of the answer's table, and perhaps nothing else."""
    model, (failed, table, _) = answer._groups.model, answer._batch  # noqa: SLF001
    if table is None:
        return _own_parts(answer, sorted({*failed, *answer._results}))  # noqa: SLF001
    return [Part(Report(model, str, str, dict, *table, feasible=not failed))]


def parts_of(answer: ByGroup[Result]) -> list[Part]:
    """Return parts that say all there is to say of each group."""
    failed, _, alike = answer._batch  # noqa: SLF001
    if alike is None:
        return _own_parts(answer, range(len(answer)))
    return [*_own_parts(answer, failed), Part(report_of(alike))]


def by_group(
    question: Callable[..., Answer],
    problem: Problem,
    groups: Any,
    *,
    time_limit: TimeLimit = DEFAULT_LIMIT,
    **arguments: Any,
) -> ByGroup[Answer]:
    """Ask a question of each group of jobs, on machines of its own. `groups` has a label a job.

    All groups share the problem's grid and the time limit. Further arguments go to the question.

    Examples
    --------
    >>> from slotfit import solve
    >>> answer = by_group(solve, Problem(deadline=[1, 1, 2]), ["north", "south", "north"])
    >>> answer.feasible, answer["north"].start
    (True, array([0, 1]))
    """
    budget, split = TimeBudget(time_limit), as_groups(model_of(problem), groups)
    together = None if arguments else ask_in_batch(question, split)
    if together:
        return ByGroup(split, question, {}, together)
    if arguments.get("old", 0) is None:
        del arguments["old"]
    if "old" in arguments:
        old = as_old_plan(split.model, arguments["old"])
    takes_time = "time_limit" in (getattr(question, "__kwdefaults__", None) or ())
    results = {}
    for group in range(len(split.names)):
        if "old" in arguments:
            arguments["old"] = old.among(split.rows(group), with_removed=not group)
        if takes_time:  # A group may use what the others have left, but not starve those to come.
            share = max(1 / (len(split.names) - group), 1 / 2)
            arguments["time_limit"] = max(budget.left() * share, LEAST_TIME)
        results[group] = question(problem_of(split.model_of(group)), **arguments)
    failed = [group for group, result in results.items() if not result]
    return ByGroup(split, question, results, Batch(failed))
