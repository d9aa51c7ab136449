"""The checks on the arguments of `Problem`. The table readers share the names in this file."""

from dataclasses import dataclass
from typing import Any

BAD_WEIGHT = "not a weight; give a number from 0 to 2^62"
BAD_MACHINES = "not a number of machines; give a whole number, or 0 to close"


@dataclass(frozen=True)
class CheckedIds:
    """Labels that a table reader has already found to be unique."""

    labels: Any
