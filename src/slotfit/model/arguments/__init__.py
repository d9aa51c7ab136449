"""The checks on the arguments of `Problem`. The table readers share the names in this file."""

from dataclasses import dataclass
from typing import Any

from slotfit.model.wording import phrase

BAD_WEIGHT = "not a weight; give a number from 0 to 2^62"
BAD_MACHINES = phrase("not a number of {nouns.machines}; give a whole number, or 0 to close")


@dataclass(frozen=True)
class CheckedIds:
    """Labels that a table reader has already found to be unique."""

    labels: Any
