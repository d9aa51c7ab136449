"""What each job of a valid schedule costs."""

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.model.plan import Plan
from slotfit.model.reductions.cost_function import MOST, CostFunction
from slotfit.model.reductions.domains import available_windows


def costs_of(model: Model, pricing: CostFunction, plan: Plan) -> Ints:
    """Return the cost of each job that is placed."""
    jobs = plan.jobs
    start, on = plan.start[jobs], plan.machines
    at = np.where(plan.is_placed, plan.start, 0)
    spans = available_windows(model, priced=True, points=start)
    spans = pricing.bases(spans, model.length_of(spans.job))
    job = spans.job
    inside = (spans.start <= at[job]) & (at[job] + model.length_of(job) <= spans.end)
    inside &= spans.machine is None or spans.machine == on[job]
    least = np.full(len(model), MOST)
    assert spans.cost is not None
    np.minimum.at(least, job[inside], spans.cost[inside])
    paid = np.maximum(least[jobs], pricing.switching(jobs, on[jobs]))
    if pricing.per_person is not None and model.chosen and plan.chosen is not None:
        end = start + model.length_of(jobs)
        paid += pricing.per_person[jobs] * model.chosen.job_costs(plan.chosen[jobs], start, end)
    return np.asarray(paid + pricing.distance(jobs, start))
