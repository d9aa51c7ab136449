"""Turn a model into the subproblem that the search works on."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model, People
from slotfit.model.reductions.cost_function import CostFunction, require_exact, whole_weights
from slotfit.model.reductions.demands import demands
from slotfit.model.reductions.domains import Spans, domains
from slotfit.model.reductions.unit_jobs import shared_people
from slotfit.model.time import NEVER
from slotfit.solvers.search.objectives import Cost, Loss
from slotfit.solvers.search.subproblem import Subproblem


def subproblem_of(
    model: Model, spans: Spans | None = None, pricing: CostFunction | None = None
) -> Subproblem:
    """Return the subproblem of all the jobs. `spans` replace the jobs' usual domains."""
    spans = domains(model) if spans is None else spans
    calendar, nothing = model.calendar, np.zeros(len(model), np.int64)
    step = calendar.length if calendar.gridded else 1
    if pricing is None:
        pricing, spans = CostFunction(nothing, nothing, nothing, nothing), spans._replace(cost=None)
    else:
        # A job cannot stay at an old start that is off today's grid.
        wish, can_stay = pricing.target[spans.job], np.zeros(len(model), bool)
        is_inside = (spans.start <= wish) & (wish < spans.end)
        can_stay[spans.job[is_inside & (wish % step == spans.start % step)]] = True
        staying = replace(pricing, target=np.where(can_stay, pricing.target, NEVER))
        spans = staying.bases(spans, model.length_of(spans.job))
    asked, people, limited = demands(model, spans), shared_people(model), 0
    if asked.levels is not None and spans.machine is not None:
        # Each job holds its own machine, and also one place of a resource that counts them all.
        job, person = np.append(people[0], np.arange(len(model))), people[1]
        everyone = int(person.max(initial=-1)) + 1
        order = np.argsort(job, kind="stable")
        people = job[order], np.append(person, np.full(len(model), everyone))[order]
        limited = len(asked.pools) + everyone
    return Subproblem(
        *asked,
        nothing + model.length,
        np.full(len(model), step),
        pricing.slope,
        pricing.target,
        pricing.resolution,
        People(*people, (), {}),
        model,
        (Loss(), Cost()),
        limited=limited,
        per_person=pricing.per_person,
    )


def losses(model: Model) -> tuple[Ints, Callable[[int], int | float]]:
    """Return the loss of leaving out each job, and a function from total loss to kept weight.

    One more job is worth less than the least difference in weight.
    """
    weight, per_weight = whole_weights(model)
    unit, jobs = int(np.gcd.reduce(weight)) or 1, len(model) + 1
    require_exact(weight.sum(dtype=float) / unit * jobs)
    scale, extra = (jobs, 1) if len(np.unique(weight)) > 1 or not weight.all() else (1, 0)

    def kept(loss: int) -> int | float:
        whole = int(weight.sum()) - loss // scale * unit
        return whole if per_weight == 1 else whole / per_weight

    return weight // unit * scale + extra, kept
