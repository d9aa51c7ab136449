"""Improve a schedule by small changes: `state` keeps its score, and `moves` changes it.

Each job takes one of its *options*, a start and a pool of machines. It *uses* resources: first its
pool, then its named people, then its chosen ones. Times are the ascending `moments` at which any
job may start. Two jobs overlap exactly if one runs at the other's start, so no other time matters.
"""

from typing import NamedTuple

from slotfit.kernels import Ints, Rows

# These are the amounts that an objective can measure. The first five are sums over resources.
JOBS, TIME, WAITS, DAYS, LACK, COST, DISTINCT, NOTHING = range(8)


class JobArrays(NamedTuple):
    """The jobs' data. `first_option`, `first_use` and `first_link` give each job's first row."""

    length: Ints
    kind: Ints
    """The rank of each job's length among the different lengths."""
    factor: Ints
    """A job pays this many times each chosen person's price."""
    first_option: Ints
    moment: Ints
    """The moment at which each option starts. A job's options are in ascending order."""
    pool: Ints
    cost: Ints
    first_use: Ints
    first_place: Ints
    """Each job's first use that is a chosen person."""
    low: Ints
    high: Ints
    """The candidates of each use, as a range of `ResourceArrays.candidates`."""
    first_link: Ints
    linked: Ints
    """The other job of each link: j if job j must come first, and ~j if job j must follow."""


class ResourceArrays(NamedTuple):
    moments: Ints
    day: Ints
    week: Ints
    capacity: Rows
    """How many jobs each resource can take at each moment."""
    reach: Ints
    """The moment at which a resource is free again, by kind of job, kind of pause and start."""
    pause: Ints
    """Each resource's kind of pause after a job."""
    rest: Ints
    limits: Ints
    """Each resource's most jobs and most time: in all, then in a day, then in a week."""
    candidates: Ints
    price: Ints
    """A person's price by kind of job, resource and moment, or -1 if they are not available."""
    is_watched: Ints
    """Whether a limit or an objective concerns the resource."""


class ObjectiveArrays(NamedTuple):
    measure: Ints
    size: Ints
    """The number of ticks that each objective counts as one step of time."""
    owns: Ints
    """Whether each objective counts each resource."""
    key: Ints
    """A key for each objective and moment. DISTINCT counts the different keys of the starts."""
    least: Ints
    """What LACK wants of each resource: its least jobs, its least steps, and a job's worth."""
