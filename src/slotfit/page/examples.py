"""The examples to pick from. Their files are copies, so that an installed package has them."""

from collections.abc import Mapping
from importlib.resources import files
from typing import NamedTuple

from slotfit.page.inputs import Inputs
from slotfit.page.kinds import USUAL
from slotfit.reading.formats.source import InMemory

CLINIC = {"slot": "30min", "hours": "Mon-Fri 9:00-12:00,13:00-17:00"}


class Example(NamedTuple):
    title: str
    about: str
    files: Mapping[str, str]
    settings: Mapping[str, str | list[str]]
    kind: str = USUAL

    def inputs(self) -> Inputs:
        folder = files(__package__) / "samples"
        held = {role: InMemory(n, (folder / n).read_bytes()) for role, n in self.files.items()}
        return Inputs(held, self.settings, is_example=True).with_kind(self.kind)


EXAMPLES = {
    "clinic": Example(
        "A clinic's week",
        "72 visits in two rooms, with a lunch break",
        {"jobs": "clinic-week.xlsx", "capacity": "clinic-rooms.csv"},
        {**CLINIC, "machines": "2"},
    ),
    "crowded": Example(
        "The same week in one room",
        "It does not fit: see why, and the ways out",
        {"jobs": "clinic-week.xlsx"},
        CLINIC,
    ),
    "form": Example(
        "Answers to a form", "Each person ticked a few times", {"jobs": "form.csv"}, {}
    ),
    "poll": Example("A poll", 'A grid of yes, no and "if need be"', {"jobs": "poll.csv"}, {}),
    "exams": Example(
        "Oral exams",
        "Two rooms, and examiners with hours of their own",
        {"jobs": "exams.csv", "available": "examiners.csv"},
        {
            "slot": "1h",
            "machines": "Aula,Lab",
            "people": ["examiner"],
            "origin": "2026-05-04",
            "until": "2026-05-08",
        },
    ),
    "rota": Example(
        "A weekend's rota",
        "Four volunteers, two for each shift",
        {"jobs": "volunteers.csv"},
        {"need": ["2"], "at_most": ["2"]},
        "rota",
    ),
    "evening": Example(
        "Three families' evening",
        "Two teachers each, and no waiting",
        {"jobs": "families.csv"},
        {"each": "Teachers", "slot": "5min", "length": "10min", "prefer": ["Family=short-waits"]},
        "evening",
    ),
    "panels": Example(
        "Four interviews",
        "One senior and one junior on each panel",
        {"jobs": "candidates.csv", "available": "interviewers.csv"},
        {"id": "Candidate", "slot": "1h", "teams": "Role", "need": ["senior=1", "junior=1"]},
        "interviews",
    ),
}
