"""Ask a question of a table of jobs, as the command line and the page both do."""

from typing import Any

from slotfit.model.problem import model_of
from slotfit.model.results.report import Part
from slotfit.model.results.schedule import report_of
from slotfit.questions.common.question import Question
from slotfit.questions.groups.by_group import by_group, failed_of, parts_of, table_of
from slotfit.reading.cells.headings import key
from slotfit.reading.jobs.problem import Jobs
from slotfit.writing.output import Grouping, Output, Source

NO_TIMES = ("id", "weight", "after", "by", "on", "people", "cost", "one_per", "status")


def source_of(jobs: Jobs, name: str) -> Source:
    times = {heading for role, heading in jobs.columns.items() if role not in NO_TIMES}
    return Source(jobs.table.frame, jobs.columns.get("id"), times, key, name)


def ask(question: Question, jobs: Jobs, name: str, **arguments: Any) -> Output:
    """Answer the question. The `name` tells these jobs from others in a calendar."""
    source = source_of(jobs, name)
    groups = jobs.groups
    if groups is None:
        report = report_of(question.ask(jobs.problem, **arguments))
        model = model_of(jobs.problem).refined(getattr(report.model.axis, "per_unit", 1))
        parts = [Part(report, group=0)]
        failed = [] if report.feasible else [0]
        return Output(model, parts, failed, lambda: parts, lambda _: report, source)
    answer = by_group(question.ask, jobs.problem, groups, **arguments)
    parts = table_of(answer)
    return Output(
        groups.model.refined(getattr(parts[0].report.model.axis, "per_unit", 1) if parts else 1),
        parts,
        failed_of(answer),
        lambda: parts_of(answer),
        lambda group: report_of(answer[groups.names[group]]),
        source,
        Grouping(jobs.columns["by"], groups.names, groups.of_job, groups.model_of),
    )
