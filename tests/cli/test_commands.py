"""The commands' answers, as JSON."""

import json
from pathlib import Path

import pytest

import slotfit

HEAD = "id,release,deadline\n"
NIGHT = "2026-11-01 00:00,2026-11-01 02:00"


def answer(cli, command, jobs, **options):
    verb, _, rest = command.partition(" ")
    return json.loads(cli(f"{verb} jobs.csv {rest} --format json", jobs, **options).stdout)


def starts(found):
    return [row["start"] for row in found["schedule"]]


@pytest.mark.parametrize(
    ("jobs", "options", "wanted"),
    [
        (HEAD + "P,0,3\nQ,0,1\nR,1,2", "", [2, 0, 1]),
        (HEAD + "P,0,2\nQ,1,3\nR,2,4\nS,0,1", "", [1, 2, 3, 0]),
        ("deadline\n3\n1\n2", "", [2, 0, 1]),
        (HEAD, "", []),
        (HEAD, "--slot 1h --hours 24/7 --by id", None),
        (HEAD + f"P,{1 - 2**62},0\nQ,{2**62 - 1},{2**62}", "", [1 - 2**62, 2**62 - 1]),
        (HEAD + "P,0,2\nQ,0,1\nR,0,1", "--machines 2", [1, 0, 0]),
        ("id,from,to\nP,1,2\nQ,1,1", "--release from --latest-start to", [2, 1]),
        (HEAD + "P,0,5\nQ,1,3", "--length 2", [3, 1]),
        (HEAD + "P,0.1,0.3\nQ,0.1,0.5", "--length 0.2", [0.1, 0.3]),
        (HEAD + "P,0,3\nQ,0,6\nR,1,4", "--length 3 --machines 2", [0, 3, 1]),
        ("id,deadline,after\nP,9,\nQ,2,P\nR,3,", "", [0, 1, 2]),
        (
            HEAD + "P,11:00,14:00\nQ,11:00,14:00",
            "--slot 1h --hours 9-12,13-17",
            ["11:00:00", "13:00:00"],
        ),
        (
            HEAD + "P,2026-05-04,2026-05-04\nQ,2026-05-04,2026-05-05",
            "--slot 1d",
            ["2026-05-04", "2026-05-05"],
        ),
        ("id,due\nP,2026-05-05", "--slot 1h --origin '4 May 2026 9am'", ["2026-05-04T09:00:00"]),
        (
            HEAD + f"P,{NIGHT}\nQ,{NIGHT}\nR,{NIGHT}",
            "--slot 1h --timezone America/Chicago",
            ["2026-11-01T00:00:00-05:00", "2026-11-01T01:00:00-05:00", "2026-11-01T01:00:00-06:00"],
        ),
    ],
)
def test_solve(cli, jobs, options, wanted):
    found = answer(cli, f"solve {options}", jobs)
    assert found == {"groups": {}} if wanted is None else starts(found) == wanted


def test_the_documented_shapes(cli):
    assert answer(cli, "solve", HEAD + "007,0,1\nNA,0,2") == {
        "feasible": True,
        "method": "edf",
        "schedule": [
            {"id": "007", "start": 0, "end": 1, "machine": 1},
            {"id": "NA", "start": 1, "end": 2, "machine": 1},
        ],
    }
    assert answer(cli, "solve", "release,deadline\n0,9\n1,3\n1,3\n1,3", exit=1) == {
        "feasible": False,
        "method": "edf",
        "conflict": {"start": 1, "end": 3, "slots": 2, "jobs": ["2", "3", "4"]},
    }
    assert answer(cli, "tighten", HEAD + "P,0,1\nQ,0,")["windows"] == [
        {"id": "P", "earliest": 0, "latest": 0},
        {"id": "Q", "earliest": 1, "latest": None},
    ]


def test_conflicts_that_counting_does_not_show(cli):
    alone = answer(cli, "solve --slot 2h --hours 9-18", HEAD + "P,17:00,20:00", exit=1)["conflict"]
    assert (alone["slots"], alone["jobs"]) == (0, ["P"])
    tangled = answer(cli, "solve --length 2", HEAD + "P,0,4\nQ,1,3\nR,20,30", exit=1)["conflict"]
    assert (tangled["jobs"], tangled["irreducible"], len(tangled["steps"])) == (["P", "Q"], True, 2)
    chain = answer(cli, "solve", "id,deadline,after\nP,9,\nQ,1,P", exit=1)["conflict"]["chain"]
    assert chain == [["P", "Q"]]


def test_the_ways_out(cli):
    most = answer(cli, "fit-most", "id,deadline,weight\nP,1,1\nQ,2,5\nR,2,3.5")
    assert (most["weight"], most["dropped"], starts(most)) == (8.5, ["P"], [0, 1])
    spread = answer(cli, "fit-most", HEAD + "P,0,1\nQ,0,1\nR,5,6\nS,5,6\nT,5,6\nU,0,9")
    assert [conflict["jobs"] for conflict in spread["conflicts"]] == [["P", "Q"], ["R", "S", "T"]]
    assert answer(cli, "least-late", HEAD + "P,0,-2\nQ,0,1")["lateness"] == 3
    assert answer(cli, "least-late --slot 1h", HEAD + "P,9:00,9:43")["lateness"] == 17 * 60
    fewest = answer(cli, "fewest-machines", "deadline\n2\n2\n2\n2\n2")
    assert (fewest["machines"], fewest["conflict"]["slots"]) == (3, 4)


def test_a_capacity_file_may_name_groups(cli):
    Path("leave.csv").write_text("start,end,machines,Doctor\n0,2,0,north\n2,3,0,\n")
    jobs = "id,doctor,deadline\nP,north,9\nQ,south,9"
    groups = answer(cli, "solve --by doctor --capacity leave.csv", jobs)["groups"]
    assert (starts(groups["north"]), starts(groups["south"])) == ([3], [0])
    Path("leave.csv").write_text("start,end,machines,doctor\n0,2,0,nrth\n")
    assert '"nrth"' in cli("solve jobs.csv --by doctor --capacity leave.csv", exit=2).stderr


@pytest.mark.parametrize(
    "options", [{}, {"machines": 2}, {"slot": 2}, {"length": 2}, {"capacity": "off.csv"}]
)
@pytest.mark.parametrize("scale", [1, 2**57])
def test_groups_get_what_each_would_get_alone(cli, rng, options, scale):
    Path("off.csv").write_text("start,end,machines\n2,4,0\n")
    rows = []
    for job in range(150):
        release = rng.randrange(4) + rng.randrange(2) * scale
        rows.append(
            (str(job), rng.randrange(40), release, rng.choice([release + rng.randint(2, 7), ""]))
        )

    def table(rows):
        return "id,g,release,deadline\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)

    alone = {}
    for group in {row[1] for row in rows}:
        Path("one.csv").write_text(table(row for row in rows if row[1] == group))
        problem = slotfit.read("one.csv", **options)
        slotfit.verify(problem, result := slotfit.solve(problem))
        alone[str(group)] = (
            result.start.tolist() if result else [problem.ids[j] for j in result.jobs]
        )
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    failed = any(isinstance(each[0], str) for each in alone.values())
    groups = answer(cli, f"solve --by g {flags}", table(rows), exit=int(failed))["groups"]
    assert alone == {
        name: starts(g) if g["feasible"] else g["conflict"]["jobs"] for name, g in groups.items()
    }


def test_notes_say_what_was_assumed(cli):
    done = cli("solve -", stdin="Task,Ready,Due\nP,,3\nQ,1,\nR,,\n")
    assert done.stdout.splitlines()[:2] == ["id,start,end,machine,Ready,Due", "P,0,1,1,,3"]
    for words in ('release = "Ready"', 'deadline = "Due"', "2 blank releases", "2 blank deadlines"):
        assert words in done.stderr


@pytest.mark.parametrize(
    ("command", "jobs", "words"),
    [
        ("solve nowhere.csv", None, "nowhere.csv: there is no such file"),
        ("solve .", None, "cannot be read"),
        ("solve jobs.csv", HEAD + "P,9:00,10:00", "--slot"),
        ("solve jobs.csv --slot 1d", HEAD + "P,03/04/2026,03/04/2026", "--date-order"),
        ("solve jobs.csv --origin whenever", HEAD + "P,0,1", '--origin "whenever"'),
        ("solve jobs.csv --machines 0", HEAD + "P,0,1", "--machines"),
        ("solve jobs.csv", "id,deadline,after\nhen,9,egg\negg,9,hen", "hen -> egg"),
        ("solve jobs.csv --by deadline", "id,deadline,after\nP,8,\nQ,9,P", "between two groups"),
        ("solve jobs.csv -o plan.doc", HEAD, ".xlsx"),
        ("solve jobs.csv -o no/plan.csv", HEAD, "does not exist"),
        ("verify - -", None, "not both"),
    ],
)
def test_bad_input_exits_with_2(cli, command, jobs, words):
    done = cli(command, jobs, exit=2)
    assert words in done.stderr
    assert not done.stdout


def test_a_fault_of_our_own_exits_with_3(cli, monkeypatch):
    monkeypatch.delenv("SLOTFIT_DEBUG", raising=False)
    monkeypatch.setattr(slotfit.Windows, "_report", lambda self: 1 / 0)
    assert "internal error: ZeroDivisionError" in cli("tighten jobs.csv", HEAD, exit=3).stderr


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("id,start\nP,1\nQ,1", "P, Q run together at 1"),
        ("id,start\nP,0.5\nQ,1", "P, Q run together at 1"),
        ("id,start\nP,0", "Q is missing"),
        ("id,start\nP,0\nQ,", "Q is missing"),
        ("id,start\nP,0\nQ,1\nZ,2", '"Z": not one of the jobs'),
        ("id,start\nP,0\nQ,1\nQ,2", "Q is scheduled more than once"),
        ("id,start,machine\nP,0,1\nQ,1,2", "Q is on none"),
    ],
)
def test_verify_names_each_violation(cli, plan, words):
    Path("plan.csv").write_text(plan)
    found = answer(cli, "verify plan.csv", HEAD + "P,0,3\nQ,0,3", exit=1)
    assert not found["valid"]
    assert words in "\n".join(found["violations"])
    assert words in cli("verify jobs.csv plan.csv", exit=1).stderr
