"""What `replan` counts, and that it starts from the old plan."""

import json
from collections import Counter

import polars as pl
import pytest
from brute_force import FEATURES, ROOMS, random_case

from slotfit import InputError, Problem, VerificationError, replan, verify


def table(case, plan):
    rows = [
        (f"j{job}", case.scale.time(start), ROOMS[on] if case.named else str(on + 1))
        for job, (start, on) in plan.items()
    ]
    times = pl.Series([case.scale.time(0)]).dtype
    return pl.DataFrame(rows, {"id": str, "start": times, "machine": str}, orient="row")


@pytest.mark.parametrize("count", ["moves", "any"])
@pytest.mark.parametrize("unit", [True, False])
def test_both_kinds_of_change_are_least_in_their_order(rng, count, unit):
    seen = Counter()
    while seen.total() < 150:
        case = random_case(rng, unit=unit, features=FEATURES)
        if not (plans := list(case.schedules())):
            continue
        old = {
            job: rng.choice([place, place, rng.choice(plans)[job], (place[0], rng.randrange(3))])
            for job, place in rng.choice(plans).items()
            if rng.random() < 0.9
        }

        def score(plan, old=old):
            moved = sum(plan[job][0] != old[job][0] for job in old)
            changed = sum(plan[job] != old[job] for job in old)
            return (moved, changed) if count == "moves" else (changed, moved)

        verify(problem := case.problem(), result := replan(problem, table(case, old), count=count))
        starts = map(case.scale.units_at, result.schedule.start)
        plan = dict(enumerate(zip(starts, result.schedule.machine.tolist(), strict=True)))
        assert plan in plans, case
        assert score(plan) == min(map(score, plans)), (case, old)
        assert result.changed.tolist() == [job for job in sorted(old) if plan[job] != old[job]]
        assert (result.optimal, result.bound) == (True, score(plan)[0])
        seen[result.method] += 1
    assert seen["matching" if unit else "search"] >= 40, seen


def conference(rng, rooms=12, **more):
    """Talks back to back in rooms that open at different times, with a break in each."""
    rows, available = [], {}
    for room in range(rooms):
        time = opens = rng.randrange(6)
        for talk in range(10):
            rows.append((f"T{room}.{talk}", time, f"R{room}", length := rng.randint(2, 6)))
            time += length + 7 * (talk % 3 == 1)
        available[f"R{room}"] = [(opens, time)]
    ids, _, _, lengths = zip(*rows, strict=True)
    jobs = {"ids": ids, "length": lengths, "deadline": [99] * len(ids), "machines": list(available)}
    old = pl.DataFrame(rows, ["id", "start", "machine", "length"], orient="row")
    return Problem(**jobs, available=available | more), old


@pytest.mark.parametrize("count", ["moves", "any"])
def test_a_valid_plan_comes_back_as_it_is(rng, count):
    problem, old = conference(rng)
    result = replan(problem, old, count=count)
    assert result.schedule.start.tolist() == old["start"].to_list()
    assert result.to_frame()["machine"].to_list() == old["machine"].to_list()
    assert (result.optimal, str(result)) == (True, "no job moved; 0 changed in all")


def test_only_the_talks_of_a_closed_room_change(rng):
    problem, old = conference(rng, R3=[])
    verify(problem, result := replan(problem, old, count="any", time_limit=2))
    assert (result.changed.tolist(), result.optimal) == (list(range(30, 40)), True)


def test_the_sentence_and_the_json_count_changes_of_machine(cli, tmp_path):
    (tmp_path / "old.csv").write_text("id,start,machine\nA,0,Oak\nB,0,Ash\nC,1,Oak\n")
    jobs = "id,release,deadline,room\nA,0,3,Ash\nB,0,3,\nC,0,3,\n"
    command = "replan jobs.csv old.csv --on room --machines Oak,Ash --format json"
    done = cli(command, jobs)
    assert "no job moved; 2 only on another machine: A, B; 2 changed in all" in done.stderr
    assert json.loads(done.stdout)["changed"] == ["A", "B"]
    assert json.loads(cli(f"{command} --count any").stdout)["changed"] == ["A"]
    assert '--count is "all"; give' in cli(f"{command} --count all", exit=2).stderr


def test_a_false_list_of_changes_is_found():
    old = pl.DataFrame({"id": ["A"], "start": [0], "machine": ["Ash"]})
    result = replan(problem := Problem(deadline=[2], ids=["A"], machines=["Oak"]), old)
    result.changed = result.moved
    with pytest.raises(VerificationError, match="`changed` are not"):
        verify(problem, result)
    with pytest.raises(InputError, match="`count`"):
        replan(problem, old, count=None)
