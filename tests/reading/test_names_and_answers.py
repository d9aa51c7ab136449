"""Commas between people, forms answered twice, joined ids, counts and broken lines."""

import subprocess
import sys

import pytest

from slotfit import InputError
from slotfit.model.problem import model_of
from slotfit.reading.cells.names import names_in_column
from slotfit.reading.given import headings_of, old_plan_for
from slotfit.reading.jobs.problem import read_jobs
from slotfit.reading.options import Reading
from slotfit.reading.plans.plan_files import read_plan


@pytest.fixture
def file(tmp_path):
    def write(text, name="jobs.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return write


def run(*arguments):
    command = [sys.executable, "-m", "slotfit", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


PAIRS = ["Martin, Eva", "Berg, Martin", "Dahl, Ida", "Lund, Ole", "Holm, Kim"]


@pytest.mark.parametrize(
    ("cells", "known", "commas", "first", "warns"),
    [
        (["Ms Holm, Mr Berg", "Mr Berg, Ms Dahl"], [], None, ["Ms Holm", "Mr Berg"], False),
        (["Holm, Berg", "Berg", None], [], None, ["Holm", "Berg"], False),
        (["Holm, Berg"], ["berg"], None, ["Holm", "Berg"], False),
        (["Holm, Eva", "Berg, Eva"], [], None, ["Holm, Eva"], True),
        (
            ["Holm, Eva; Berg, Eva"],
            ["Holm, Eva", "Berg, Eva"],
            None,
            ["Holm, Eva", "Berg, Eva"],
            False,
        ),
        (PAIRS, [], None, ["Martin, Eva"], True),
        (["Holm (art, music)"], [], None, ["Holm (art, music)"], False),
        (["Holm, Eva"], [], "split", ["Holm", "Eva"], False),
        (["Holm, Berg", "Berg"], [], "keep", ["Holm, Berg"], False),
    ],
)
def test_commas(cells, known, commas, first, warns):
    reading = Reading(commas=commas)
    assert names_in_column(cells, known, reading, "it")[0] == first
    assert bool(reading.warnings) == warns


def test_the_other_file_shows_what_commas_mean(file):
    jobs = file('id,who,from,to\nA,"Holm, Berg",9:00,12:00\n')
    busy = file('name,from,to\nBerg,9:00,10:00\n"Dahl, Holm",10:00,11:00\n', "busy.csv")
    assert "A,11:00" in run("solve", jobs, "--people", "who", "--busy", busy, "--slot", "1h").stdout


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2026-05-01 08:00", "2026-05-02 08:00"),
        ("2026/05/01 9:00:00 AM GMT+2", "2026/05/01 1:00:00 PM GMT+2"),
    ],
)
def test_the_last_answer_goes_by_its_stamp(file, old, new):
    poll = file(f"Timestamp,Name,Mon 9-10,Mon 10-11\n{new},Ida,no,yes\n{old},ida,yes,no\n", "p.csv")
    read_jobs(poll, {}, reading := Reading(), {})
    assert any("`last_answer`" in warning for warning in reading.warnings)
    assert read_jobs(poll, {}, Reading(last_answer=True), {}).ids.to_list() == ["Ida"]
    jobs = file("id,who,from,to\nA,Ida,Mon 9:00,Mon 12:00\n")
    options = ("--people", "who", "--available", poll, "--slot", "1h", "--last-answer")
    assert "A,Mon 10:00" in run("solve", jobs, *options).stdout


def test_stamps_that_sort_two_ways_are_refused(file):
    poll = file(
        "Timestamp,Name,Mon 9-10\n3/4/2026 8:00,Ida,yes\n"
        "4/3/2026 8:00,Ida,no\n1/1/2026 8:00,Ole,yes\n"
    )
    with pytest.raises(InputError, match="date_order"):
        read_jobs(poll, {}, Reading(last_answer=True), {})


@pytest.mark.parametrize(
    "plan",
    [
        "id,start\nAdams / Berg,1\nAdams / Holm,0\n",
        "Family,Teacher,start\nAdams,Berg,1\nAdams,Holm,0\n",
    ],
)
def test_joined_ids_are_read_back(file, plan):
    source = file("Family,Teacher,Due\nAdams,Holm,2\nAdams,Berg,2\n")
    jobs, plan = read_jobs(source, {"id": "Family+Teacher"}, Reading(), {}), file(plan, "plan.csv")
    assert jobs.ids.to_list() == ["Adams / Holm", "Adams / Berg"]
    assert old_plan_for(jobs, plan, Reading()).plan.start.tolist() == [0, 1]
    assert read_plan(model_of(jobs.problem), plan, Reading(), headings_of(jobs))[0].tolist() == [
        1,
        0,
    ]


def test_a_heading_with_a_plus_wins(file):
    source = file("A,B,A+B,Due\n1,2,x,2\n")
    assert read_jobs(source, {"id": "A+B"}, Reading(), {}).ids.to_list() == ["x"]


@pytest.mark.parametrize("count", ["Nombre de cours", "Students", "Number of guests"])
def test_a_count_is_no_name(file, count):
    poll = file(f"Group,{count},Times\nIda,2,Mon 9-10\nOle,1,Tue 9-10\n")
    assert read_jobs(poll, {}, Reading(), {}).ids.to_list() == ["Ida", "Ole"]


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("id;Summary;Speaker\n1;A text\nthat goes on;Ida\n2;Short;Ole\n", True),
        ("id;Speaker;Summary\n1;Ida;A text\nthat goes on\n2;Ole;Short\n", True),
        ("id,due,after\nA,1\nB,2\nC,3,A\n", False),
    ],
)
def test_a_broken_line(file, text, warns):
    read_jobs(file(text), {}, reading := Reading(), {"until": 5})
    assert any("line 3 has" in warning for warning in reading.warnings) == warns


@pytest.mark.parametrize("option", ["--by", "--people"])
@pytest.mark.parametrize("twin", ["ZOË", "Zoe\u0308", "Zoë.", "Ｚｏë"])
def test_names_that_are_nearly_alike_get_a_warning(cli, option, twin):
    done = cli(f"solve jobs.csv {option} who", f"id,who,deadline\nA,Zoë,2\nB,{twin},2\n")
    assert "count as two" in done.stderr


def test_opening_hours_on_a_twelve_hour_clock_get_a_note(cli):
    jobs = "id,release,deadline\nA,2027-03-01 17:00,2027-03-05\n"
    done = cli("solve jobs.csv --slot 1h --hours 9:00-5:00", jobs)
    assert "12-hour clock" in done.stderr
    assert "2027-03-02T09:00" in done.stdout


def test_own_words_in_a_status_column(cli, tmp_path):
    (tmp_path / "kim.csv").write_text("name,from,to,status\nKim,0,2,Q\nKim,2,4,P\n")
    options = "--people who --available kim.csv --tick P=0 --tick Q=no"
    assert "A,2,3" in cli(f"solve jobs.csv {options}", "id,who,deadline\nA,Kim,9\n").stdout
