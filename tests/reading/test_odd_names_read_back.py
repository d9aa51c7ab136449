"""Ids and names come back from a written plan, whatever characters they have."""

import re

import pytest
from outputs import as_output

import slotfit
from slotfit import AnyOf, InputError, Problem
from slotfit.model.wording import telling_words_apart
from slotfit.writing.write import write

PIECES = [
    *"anN😀\n\r\t \xa0\u200b\ufeff\u202e\x1b\\,;:\"'=%_",
    *("\r\n", "%2C", "%5C", "Dropped: ", "_xD83D_", "_x0041_x0042_", "x" * 300),
]


def problem_of(ids=("A", "B"), machines=("M", "K"), people=("Ida", "Ole"), role="lead"):
    times = {"release": "2026-05-04 09:00", "deadline": ["2026-05-04 10:00"] * 2, "slot": "1h"}
    chosen = [AnyOf([name], role=role) for name in people]
    return Problem(**times, ids=list(ids), machines=list(machines), people=chosen)


def written(problem, path):
    with path.open("wb") as file:
        write(as_output(slotfit.solve(problem)), path.suffix[1:], file, guard=True)
    return path


def statuses(problem, path):
    return slotfit.replan(problem, path).to_frame()["status"].to_list()


@pytest.mark.parametrize("nouns", [{}, {"machine": "room"}])
@pytest.mark.parametrize("form", ["ics", "csv", "json"])
def test_any_text_comes_back(rng, tmp_path, form, nouns):
    for _ in range(25):
        odd = ["Z".join("".join(rng.choices(PIECES, k=2)) for _ in "ab") for _ in range(4)]
        problem = problem_of([odd[0], "B"], [odd[1], "K"], [odd[2], "Ole"], odd[3])
        with telling_words_apart(nouns):
            path = written(problem, tmp_path / f"plan.{form}")
        assert statuses(problem, path) == ["kept", "kept"], odd


@pytest.mark.parametrize(
    "ids", [("a\nb", "a\\nb"), ("a\nb", "a\r\nb"), (" a", "a"), ("x" * 600, "x" * 601), " \t"]
)
def test_a_calendar_tells_ids_apart_that_look_the_same(tmp_path, ids):
    problem = problem_of(ids)
    assert statuses(problem, written(problem, tmp_path / "plan.ics")) == ["kept", "kept"]


@pytest.mark.parametrize("odd", ["Room 1\nNorth", "a\x1bb", "long\n" * 200])
def test_a_calendar_of_an_earlier_release_has_no_exact_ids(tmp_path, odd):
    problem = problem_of([odd, "B"])
    path = written(problem, tmp_path / "plan.ics")
    data, count = re.subn(rb"X-SLOTFIT-EXACT-ID.*\n( .*\n)*", b"", path.read_bytes())
    path.write_bytes(data)
    assert (count, statuses(problem, path)) == (1, ["kept", "kept"])


def test_a_long_id_is_not_taken_for_one_that_ends_otherwise(tmp_path):
    path = written(problem_of(["x" * 600 + "1", "B"]), tmp_path / "plan.ics")
    assert statuses(problem_of(["x" * 600 + "2", "B"]), path) == ["added", "kept"]


@pytest.mark.parametrize("which", ["machines", "people"])
def test_names_that_a_calendar_shows_alike_are_refused(tmp_path, which):
    problem = problem_of(**{which: ["a\nb", "a\\nb"]})
    with pytest.raises(InputError, match="shows two names as"):
        slotfit.replan(problem, written(problem, tmp_path / "plan.ics"))
    assert statuses(problem, written(problem, tmp_path / "plan.json")) == ["kept", "kept"]


@pytest.mark.parametrize("odd", ["_x1234_x5678_", "_xD83D__xDE00_", "a_x0041_x0042_x", "😀\r\nb"])
def test_a_workbook_keeps_text_that_looks_like_an_escape(tmp_path, odd):
    problem = problem_of([odd, "B"])
    assert statuses(problem, written(problem, tmp_path / "plan.xlsx")) == ["kept", "kept"]


def test_the_command_verifies_a_calendar_with_line_breaks(cli):
    window = "2026-05-04 09:00,2026-05-04 10:00"
    jobs = f'id,release,deadline\n"Ward\nB",{window}\nC:\\new 5%2C,{window}\n'
    cli("solve jobs.csv --slot 30min -o plan.ics", jobs)
    assert "the schedule is valid" in cli("verify jobs.csv plan.ics --slot 30min").stderr
