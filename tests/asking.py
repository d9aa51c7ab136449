"""Ask slotfit a question, verify the answer, and compare it with a listing of every slot."""

from collections import Counter

from oracles import Listing, with_machines

import slotfit


def ask(question, problem):
    result = question(problem)
    slotfit.verify(problem, result)
    assert bool(result) == result.feasible
    assert 0 < len(str(result)) < 2000
    return result


def compare_every_question(problem, release, deadline, spans, capacity, tick=lambda time: time):
    """`spans` are the grid's slots, and `tick` turns slotfit's times into the oracle's."""

    def listing(machines):
        return Listing(release, deadline, with_machines(spans, machines, capacity))

    naive, seen = listing(problem.machines), Counter()
    result = ask(slotfit.solve, problem)
    assert result.feasible == naive.feasible()
    windows = ask(slotfit.tighten, problem)
    assert windows.feasible == result.feasible
    if result:
        seen["feasible"] += 1
        assert list(map(tick, result.start)) == naive.earliest_deadline_first()
        for job in naive.jobs:
            latest = windows.latest[job]
            found = tick(windows.earliest[job]), None if latest is None else tick(latest)
            assert found == naive.bounds(job)
    elif naive.hopeless():
        seen["hopeless"] += 1
        assert result.slots == 0
        assert len(result.jobs) == 1
        assert result.jobs[0] in naive.hopeless()
    else:
        seen["overloaded"] += 1
        found = tick(result.start), tick(result.end), result.slots, result.jobs.tolist()
        assert found == naive.first_conflict()

    most = ask(slotfit.fit_most, problem)
    assert len(most.schedule) == naive.most()
    assert most.weight == naive.most(problem.weight)

    late = ask(slotfit.least_late, problem)
    if any(due is not None for due in deadline):
        assert tick(late.lateness) == naive.least_lateness()

    fewest = ask(slotfit.fewest_machines, problem)
    enough = (m for m in range(len(release) + 1) if listing(m).feasible())
    assert (fewest.machines if fewest else None) == next(enough, None)
    return seen
