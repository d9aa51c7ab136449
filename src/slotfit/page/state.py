"""What the page shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from slotfit.changes.changes import Change
from slotfit.changes.draft import Draft
from slotfit.changes.editable import EditableSchedule, Place
from slotfit.changes.planning import Request
from slotfit.changes.ways_out import Way
from slotfit.model.errors import Doubt
from slotfit.page.inputs import Inputs
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.problem import Jobs
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget


@dataclass(frozen=True)
class State:
    inputs: Inputs
    draft: Draft
    table: Table | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    fault: str = ""
    doubt: Doubt | None = None
    """The next question to the user. There may be a plan all the same."""
    jobs: Jobs | None = None
    """The jobs as they are after the changes."""
    idle: Mapping[Change, str] = field(default_factory=dict)
    """The changes that could not be made, and why."""
    command: str = "solve"
    ways: Sequence[Way] | None = None
    """The ways out of a conflict, or None until they have been looked for."""
    moved: int | None = None
    """The job of the last move."""
    selected: int | None = None
    places: Sequence[Place] = ()
    has_all_places: bool = True
    """Whether `places` is complete. At first only the free places are known."""
    proposal: EditableSchedule | None = None
    """A move that changes other jobs too, and waits for a yes."""
    swaps: Sequence[Change] = ()
    """The ways to hand over one person's job."""
    found: Sequence[tuple[int, str]] = ()
    """The jobs that match a search for a name, each in words."""

    def budget(self) -> TimeBudget:
        return TimeBudget(self.inputs.options.get("time_limit", DEFAULT_LIMIT))

    def request(self) -> Request:
        assert self.jobs
        inputs = self.inputs
        options = {"calendar": inputs.name, **inputs.options, "time_limit": self.budget().limit}
        return Request(self.jobs, self.command, inputs.way, inputs.kind == "rota", options)

    @property
    def editable(self) -> EditableSchedule | None:
        return self.draft.editable

    def displaced(self) -> list[int]:
        """Return the other jobs that the proposed move changes."""
        jobs = self.proposal.changed_from(self.editable) if self.proposal and self.editable else []
        return [job for job in jobs if job != self.selected]

    def agreed(self) -> "State":
        assert self.proposal
        draft = self.draft.with_move(self.proposal)
        return replace(self.deselected(), draft=draft, moved=self.selected)

    def deselected(self) -> "State":
        state = replace(self, selected=None, places=(), has_all_places=True)
        return replace(state, proposal=None, swaps=(), found=())
