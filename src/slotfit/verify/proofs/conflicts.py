"""Check conflicts, each by the kind of proof that it carries."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from slotfit.model.errors import InputError, UnsupportedError
from slotfit.model.fields import NO_ROWS
from slotfit.model.model import Model
from slotfit.model.reductions.classic import as_classic
from slotfit.model.reductions.domains import domains
from slotfit.model.reductions.unit_jobs import SUPPORTS, unit_jobs
from slotfit.model.results.schedule import Conflict
from slotfit.model.time import NEVER
from slotfit.verify.claims import checked_rows
from slotfit.verify.proofs.counting import counting_violations
from slotfit.verify.proofs.reach import reach_violations
from slotfit.verify.proofs.replay import replay_violations
from slotfit.verify.proofs.shortage import shortage_violations
from slotfit.verify.proofs.work import search_violations


def conflict_violations(model: Model, conflicts: Sequence[Conflict]) -> Iterator[str]:
    """Check the conflicts of one answer. No job may be in two of them."""
    methods = {conflict.method for conflict in conflicts}
    only = conflicts[0] if len(conflicts) == 1 else None
    if only is not None and only.shortage is not None:
        yield from shortage_violations(model, only)
        return
    has_rules = model.features - SUPPORTS - {"links"}
    if only is not None and only.irreducible is not None and only.method == "search" and has_rules:
        yield from search_violations(model, only)  # A further rule may bar even one job.
        return
    if not model.is_classic or methods - {"edf"}:
        members = [checked_rows(model, conflict.jobs, "jobs") for conflict in conflicts]
        for job in np.flatnonzero(np.bincount(np.concatenate([NO_ROWS, *members])) > 1):
            yield f"{model.name(job)} is counted more than once"
        yield from _lone_violations(model, [each for each in conflicts if len(each.jobs) == 1])
        conflicts = [each for each in conflicts if len(each.jobs) != 1]
    if not conflicts:
        return
    violations = list(_proof_violations(model, conflicts))
    if violations and not (len(conflicts) == 1 and _holds_in_easier(model, conflicts[0])):
        yield from violations


def _holds_in_easier(model: Model, conflict: Conflict) -> bool:
    """Return whether the proof holds without the chosen people, other jobs or deadlines.

    In the classic problem on a grid, a conflict lists every job that lies in its stretch.
    """
    has_grid = model.calendar.gridded or model.calendar.length == 1
    if conflict.method == "edf" and not model.features and has_grid:
        return False
    if model.chosen and not any(conflict_violations(model.without_chosen(), [conflict])):
        return True
    undated = model.with_deadlines(np.full(len(model), NEVER))
    for easier in (_by_themselves(model, conflict), (undated, [conflict])):
        with suppress(InputError, UnsupportedError):
            if len(conflict.jobs) and not any(_proof_violations(*easier)):
                return True
    return False


def _proof_violations(model: Model, conflicts: Sequence[Conflict]) -> Iterator[str]:
    methods = {conflict.method for conflict in conflicts}
    simple = as_classic(model) if methods == {"edf"} else None
    unit = unit_jobs(model) if methods == {"matching"} else None
    if simple is not None:
        # The reduction adds the gap to the length, so every end is later by that much.
        overhang = simple.calendar.length - int(np.max(model.length))
        if len(conflicts) == 1 and (len(conflicts[0].steps) or len(conflicts[0].chain)):
            yield from replay_violations(simple, conflicts[0], overhang)
        else:
            yield from counting_violations(simple, conflicts, overhang)
    elif unit:
        yield from reach_violations(model, unit, conflicts)
    elif methods == {"search"} and len(conflicts) == 1:
        yield from search_violations(model, conflicts[0])
    else:
        yield f"a proof by {' and '.join(sorted(map(str, methods)))} does not apply to this problem"


def _by_themselves(model: Model, conflict: Conflict) -> tuple[Model, list[Conflict]]:
    rows, own = checked_rows(model, conflict.jobs, "jobs"), object.__new__(Conflict)
    if not np.isin(conflict.chain, rows).all():
        raise InputError("the chain has a job that is not in the conflict")
    chain = rows.searchsorted(conflict.chain)
    vars(own).update(vars(conflict), jobs=np.arange(len(rows)), chain=chain)
    return model.subset(rows), [own]


def _lone_violations(model: Model, conflicts: Sequence[Conflict]) -> Iterator[str]:
    if any(conflict.slots for conflict in conflicts):
        yield "a job that is a conflict by itself has no slot"
    rows = np.unique(np.array([conflict.jobs[0] for conflict in conflicts], np.int64))
    if len(rows):
        for job in rows[np.unique(domains(model.subset(rows)).job)]:
            yield f"{model.name(job)} has a slot"
