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


def unanswered(jobs: Jobs, name: str) -> Output:
    """Return an output that has the table, but no answer yet. A calendar knows it by `name`."""
    times = {heading for role, heading in jobs.columns.items() if role not in NO_TIMES}
    source = Source(jobs.table.frame, jobs.columns.get("id"), times, key, name)
    output = Output(model_of(jobs.problem), [], [], list, [].__getitem__, source)
    groups = jobs.groups
    if groups is not None:
        output.groups = Grouping(jobs.columns["by"], groups.names, groups.of_job, groups.model_of)
    return output


def ask(question: Question, jobs: Jobs, name: str, **arguments: Any) -> Output:
    """Answer the question. The `name` tells these jobs from others in a calendar."""
    output, groups = unanswered(jobs, name), jobs.groups
    if groups is None:
        report = report_of(question.ask(jobs.problem, **arguments))
        output = output.with_parts([Part(report, group=0)])
    else:
        answer = by_group(question.ask, jobs.problem, groups, **arguments)
        output.table, output.failed = table_of(answer), failed_of(answer)
        output.make_parts = lambda: parts_of(answer)
        output.report_of = lambda group: report_of(answer[groups.names[group]])
    if output.table:  # An old plan may have made the ticks finer.
        per_unit = getattr(output.table[0].report.model.axis, "per_unit", 1)
        output.model = output.model.refined(per_unit)
    return output
