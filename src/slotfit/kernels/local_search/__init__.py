"""Improve a schedule by small changes: `state` keeps its score, and `moves` changes it.

Each job takes one of its *options*, a start and a pool of machines. It *uses* resources: first its
pool, then its named people, then its chosen ones. Times are the ascending `moments` at which any
job may start. Two jobs overlap exactly if one runs at the other's start, so only those are counted.
"""

from typing import NamedTuple

from slotfit.kernels import Ints, Rows

# What an objective measures. The first five are sums over owners.
JOBS, TIME, WAITS, DAYS, LACK, COST, DISTINCT, NOTHING = range(8)


class Jobs(NamedTuple):
    """`first_option`, `first_use` and `first_link` say where each job's rows begin."""

    length: Ints
    kind: Ints
    """The rank of its length."""
    factor: Ints
    """It pays this many times each chosen person's price."""
    first_option: Ints
    moment: Ints
    """Of each option, ascending within a job."""
    pool: Ints
    cost: Ints
    first_use: Ints
    first_place: Ints
    """Its first use that is a chosen person."""
    low: Ints
    high: Ints
    """The candidates of each use, as a range of `Resources.candidates`."""
    first_link: Ints
    linked: Ints
    """A job that it must follow, or ~j for a job j that must follow it."""


class Resources(NamedTuple):
    moments: Ints
    day: Ints
    week: Ints
    capacity: Rows
    """By resource and moment."""
    reach: Ints
    """By kind of job, kind of pause and moment: the first moment at which all is free again."""
    pause: Ints
    """Each resource's kind of pause after a job."""
    rest: Ints
    limits: Ints
    """By resource: the most jobs and the most time in all, then in a day, then in a week."""
    candidates: Ints
    price: Ints
    """By kind of job, resource and moment; -1 for a person who is not available."""
    is_watched: Ints
    """Whether a limit or an objective concerns the resource."""


class Objectives(NamedTuple):
    measure: Ints
    size: Ints
    """The step in which time counts."""
    owns: Ints
    """By objective and resource: whether it counts."""
    key: Ints
    """By objective and moment: what DISTINCT tells apart."""
    least: Ints
    """For LACK, by resource: the least jobs, the least steps, and the steps that a job is worth."""
