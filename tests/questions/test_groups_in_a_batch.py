"""Groups that are asked together get just what they get one by one."""

from datetime import datetime, timedelta

import polars as pl
import pytest

import slotfit
from slotfit import Problem, by_group
from slotfit.model.groups import EVERY_GROUP, as_groups
from slotfit.model.problem import model_of
from slotfit.questions.groups.batch import WAYS, ask_in_batch

each_question = pytest.mark.parametrize("question", list(WAYS), ids=lambda each: each.__name__)
CASES = 120
MONDAY = datetime(2026, 3, 2, 8)


def random_case(rng):
    """The columns of the jobs, their groups, the other arguments, and rows (group, capacity)."""
    size, dated, gridded = rng.choice([1, 1, 2, 3]), rng.random() < 0.3, rng.random() < 0.5
    step, phase, n = 1 if gridded else size, rng.randint(-4, 4), rng.randint(1, 24)
    unit = timedelta(minutes=30) if dated else 1

    def time(steps):
        return (MONDAY if dated else 0) + (phase + steps * step) * unit

    labels, release = [rng.randrange(4) for _ in range(n)], [rng.randrange(8) for _ in range(n)]
    least, most = rng.choice([(0, 3), (1, 2), (2, 3), (2, 9), (2, 40)])
    undated, ragged = rng.choice([0, 0, 0.3]), rng.choice([0, 0, 1])
    deadline = [
        time(each + rng.randint(least * size // step, most * size // step))
        + rng.randint(0, ragged) * unit
        for each in release
    ]
    jobs = {
        "release": list(map(time, release)),
        "deadline": [None if rng.random() < undated else each for each in deadline],
        "ids": [f"J{row}" for row in range(n)],
    }
    if weights := rng.choice([None, (0, 1, 2), (1, 1, 1, 5), (0.5, 1.5), (1, 1, 2, 2, 2**40)]):
        jobs["weight"] = rng.choices(weights, k=n)
    options = {"slot" if gridded else "length": size * unit, "machines": rng.choice([1, 1, 2, 30])}
    if gridded:
        options["origin"] = time(rng.randrange(3))
    if dated and gridded and rng.random() < 0.5:
        options["hours"] = "Mon-Fri 8:00-10:00,10:30-13:00"
    rows, owners = [], rng.choice([[None], labels, [None, *labels]])
    for _ in range(rng.choice([0, 2, 6])):
        start = rng.randint(-2, 12)
        end = None if rng.random() < 0.1 else time(start + rng.randint(1, 5))
        rows.append((rng.choice(owners), (time(start), end, rng.choice([0, 0, 1, 2, 3]))))
    return jobs, labels, options, rows


@each_question
def test_the_table_is_that_of_each_group_as_a_problem_of_its_own(rng, question):
    together = 0
    for _ in range(CASES):
        jobs, labels, options, rows = random_case(rng)
        whole = Problem(**jobs, **options, capacity=[row for _, row in rows] or None)
        groups = as_groups(model_of(whole), labels)
        if any(owner is not None for owner, _ in rows):
            owners = [groups.number.get(owner, EVERY_GROUP) for owner, _ in rows]
            groups.of_capacity_row = pl.Series(owners).to_numpy()
        if ask_in_batch(question, groups) is None:
            continue
        together += 1
        answer, alone = by_group(question, whole, groups), {}
        frame = answer.to_frame()
        for label in answer:
            own = {
                name: [cell for cell, each in zip(cells, labels, strict=True) if each == label]
                for name, cells in jobs.items()
            }
            capacity = [row for owner, row in rows if owner in (None, label)]
            alone[label] = question(Problem(**own, **options, capacity=capacity or None))
        assert answer.feasible == all(alone.values())
        for label, result in alone.items():
            found = frame.filter(pl.col("group") == str(label)).drop("group")
            shown = result.feasible == answer.feasible
            expected = result.to_frame().select(found.columns).rows() if shown else []
            assert found.rows() == expected, (jobs, labels, options, rows, label)
            assert str(answer[label]) == str(result)
    assert together > CASES / 2


@each_question
@pytest.mark.parametrize(
    ("slack", "capacity"), [(6, ""), (1, "--capacity leave.csv"), (6, "--capacity leave.csv")]
)
def test_every_format_is_as_if_groups_were_asked_one_by_one(
    rng, cli, tmp_path, monkeypatch, question, slack, capacity
):
    jobs = "id,room,release,deadline\n"
    for job in range(42):
        hour = rng.randint(8, 11)
        due = hour + slack + rng.randrange(3)
        jobs += f"J{job},R{job % 14},2026-03-02 {hour:02}:00,2026-03-02 {due:02}:00\n"
    leave = (f"R{k},2026-03-02 09:00,2026-03-02 10:00,{k % 3}\n" for k in range(10))
    (tmp_path / "leave.csv").write_text("room,start,end,machines\n" + "".join(leave))
    (tmp_path / "jobs.csv").write_text(jobs)
    command = f"{question.__name__.replace('_', '-')} jobs.csv --by room --slot 1h {capacity}"
    problem, groups = slotfit.read(
        "jobs.csv", by="room", slot="1h", capacity="leave.csv" if capacity else None
    )
    code = int(not by_group(question, problem, groups))

    def outputs():
        runs = [cli(f"{command} --format {form}", exit=code) for form in ("csv", "json", "table")]
        cli(f"{command} -o plan.html", exit=code)
        page = None if code else (tmp_path / "plan.html").read_text()
        return [(run.stdout, run.stderr) for run in runs], page

    together = outputs()
    monkeypatch.delitem(WAYS, question)
    assert together == outputs()
