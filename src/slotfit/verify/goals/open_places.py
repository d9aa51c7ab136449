"""The places that nobody fills."""

from collections import Counter

from slotfit.kernels import Ints
from slotfit.model import Model


def by_job(model: Model, jobs: Ints, chosen: Ints | None) -> Counter[int]:
    if model.chosen is None or chosen is None:
        return Counter()
    places = model.chosen.places(len(model))[jobs] - (chosen >= 0).sum(axis=1)
    return +Counter(dict(zip(jobs.tolist(), places.tolist(), strict=True)))
