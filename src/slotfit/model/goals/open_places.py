"""Leave few places of a rota open, then few of those with a role, and spread them over the jobs."""

from dataclasses import dataclass
from typing import Literal

from slotfit.model.goals import Goal, Roster
from slotfit.model.wording import counted


@dataclass(frozen=True, eq=False)
class OpenPlaces(Goal):
    name, is_public = "open-places", False
    count: Literal["all", "roles", "squares"] = "all"

    @property
    def better(self) -> str:
        return {
            "all": "more places might be filled",
            "roles": "more places with a role might be filled",
            "squares": "the open places might be spread more evenly",
        }[self.count]

    def value(self, roster: Roster) -> int:
        if self.count == "roles":
            return roster.open_roles
        return int((roster.open ** (2 if self.count == "squares" else 1)).sum())

    def say(self, roster: Roster, value: int) -> str:
        return counted(value, "open place") if self.count == "all" else ""
