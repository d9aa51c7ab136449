"""A machine stays empty for a while between two jobs."""

from dataclasses import dataclass

from slotfit.model.constraints import NO_ROWS, Constraint, Pairs, Scale


@dataclass(frozen=True)
class Gap(Constraint):
    name = "gap"
    size: int

    @property
    def durations(self) -> tuple[int]:
        return (self.size,)

    def rescaled(self, scale: Scale) -> "Gap":
        return Gap(int(scale(self.size)))

    def couples(self, jobs: int, involved: Pairs) -> Pairs:
        """It only lengthens the time for which jobs compete for a machine anyway."""
        return NO_ROWS, NO_ROWS
