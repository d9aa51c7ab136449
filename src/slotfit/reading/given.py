"""Read the jobs and an old plan with the options of the command line or the page."""

import os
from collections.abc import Mapping
from typing import Any

from slotfit.model.old_plan import OldPlan
from slotfit.model.problem import model_of
from slotfit.reading.declared import COLUMN, FILE, READING, SETTING, values_for
from slotfit.reading.formats.source import InMemory
from slotfit.reading.jobs.meetings import other_ids
from slotfit.reading.jobs.problem import Jobs, read_jobs
from slotfit.reading.options import Reading
from slotfit.reading.plans.plan_files import Headings, has_dates, read_old_plan


def reading_for(options: Mapping[str, Any]) -> Reading:
    return Reading(**values_for(options, READING))


def read_given(
    options: Mapping[str, Any], reading: Reading, plan: Any, *, weighted: bool, dated: bool = False
) -> Jobs:
    """Read the jobs. A date that all share is left out, unless `dated` or `plan` needs it."""
    asked = values_for(options, COLUMN)
    if not weighted and "weight" not in asked:
        asked["weight"] = ""  # A patient's "70 kg" should not stop a question that has no weights.

    def needs_dates() -> bool:
        can_read_twice = isinstance(plan, InMemory) or bool(plan and os.path.isfile(plan))
        return dated or (can_read_twice and has_dates(plan))

    settings = values_for(options, SETTING, FILE)
    return read_jobs(options["jobs"], asked, reading, settings, needs_dates=needs_dates)


def headings_of(jobs: Jobs) -> Headings:
    others = [ids for _, ids in other_ids(jobs.table, jobs.columns)]
    return Headings(jobs.columns.get("id"), jobs.table.frame.columns, others)


def old_plan_for(jobs: Jobs, source: Any, reading: Reading) -> OldPlan:
    another = reading.for_another_file()
    return read_old_plan(model_of(jobs.problem), source, another, headings_of(jobs))
