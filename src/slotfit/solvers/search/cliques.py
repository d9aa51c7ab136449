"""Sets of jobs of which any two share a person, and which must therefore run one after another."""

from collections.abc import Iterator

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.model import Model
from slotfit.solvers.connected import grouped

MOST_JOBS, MOST_TRIES = 2000, 100
MOST_PAIRS = 20_000_000  # A try may look at all pairs of jobs.


def cliques(model: Model, length: Ints) -> Iterator[Ints]:
    """Yield long cliques, each grown greedily from a job with many neighbours."""
    people = model.people
    if people is None or len(model) > MOST_JOBS:
        return
    shares = np.zeros((len(model), len(model)), bool)
    for pairs in grouped(people.person):
        shares[np.ix_(people.job[pairs], people.job[pairs])] = True
    np.fill_diagonal(shares, False)
    weight, tries = length / length.max(), min(MOST_TRIES, MOST_PAIRS // shares.size)
    for first in np.argsort(-(shares @ weight), kind="stable")[:tries]:
        clique, fitting = [first], np.flatnonzero(shares[first])
        support = shares[np.ix_(fitting, fitting)] @ weight[fitting] + weight[fitting]
        while len(fitting):
            job = fitting[support.argmax()]
            clique.append(job)
            stays = shares[job, fitting]
            gone, fitting = fitting[~stays], fitting[stays]
            support = support[stays] - shares[np.ix_(fitting, gone)] @ weight[gone]
        yield np.array(clique)
