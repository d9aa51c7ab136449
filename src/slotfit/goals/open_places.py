"""Leave few places of a rota open, or with `squared`, spread them evenly over the jobs."""

from dataclasses import dataclass

from slotfit.goals import Goal, Roster


@dataclass(frozen=True, eq=False)
class OpenPlaces(Goal):
    name, is_public = "open-places", False
    squared: bool = False

    def value(self, roster: Roster) -> int:
        return int((roster.open ** (1 + self.squared)).sum())
