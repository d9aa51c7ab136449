"""Count each owner's jobs, or their time, in each period."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from slotfit.model.constraints.most import Most
from slotfit.model.model import Model
from slotfit.model.time.periods import period_of
from slotfit.model.wording import counted, printable
from slotfit.verify.constraints import Rows, duties


def violations(rule: Most, model: Model, rows: Rows) -> Iterator[str]:
    own, length = duties(model, rows), (rows.end - rows.start).tolist()
    periods = {size: period_of(model.axis, rows.start, size).tolist() for size in rule.durations}
    limits = np.column_stack([rule.owners, rule.amount, rule.is_time, rule.period])
    for owner, most, is_time, size in limits.tolist():
        load, first = Counter[int](), dict[int, int]()
        for row in own[owner]:
            load[periods[size][row]] += length[row] if is_time else 1
            first.setdefault(periods[size][row], row)
        for period, amount in load.items():
            if amount > most:
                say = model.axis.say_span if is_time else lambda jobs: counted(jobs, "job")
                has, limit = say(amount), say(most)
                when = f" from {model.axis.say(int(rows.start[first[period]]))}" * bool(size)
                yield f"{printable(model.owner_name(owner))} has {has}{when}, but at most {limit}"
