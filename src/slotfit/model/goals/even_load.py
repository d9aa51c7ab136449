"""Share the jobs evenly: the least sum of the squares of each owner's number of jobs."""

from slotfit.kernels import Ints
from slotfit.model.goals import LoadGoal, Roster
from slotfit.model.wording import counted


class EvenLoad(LoadGoal):
    name = "even-load"
    better = "the jobs might be shared more evenly"

    def each(self, index: Ints, jobs: Ints, steps: Ints) -> Ints:
        return jobs * jobs

    def say(self, roster: Roster, value: int) -> str:
        jobs = self.loads(roster)[0].tolist() or [0]
        low, high = min(jobs), max(jobs)
        since = "" if low == high else f"{low:,} {'or' if high == low + 1 else 'to'} "
        return f"{since}{counted(high, 'job')} each"
