"""What a planner sees of chosen people, open places, unlimited machines and shifts by name."""

import io
import json
import re
import zipfile
from datetime import datetime

import pytest
from outputs import as_output, untimed

import slotfit
from slotfit import AnyOf, Limit, Problem
from slotfit.cli.terminal import summarise, table_text
from slotfit.model.errors import InputError
from slotfit.writing.pictures import save
from slotfit.writing.timetable.to_html import fragment
from slotfit.writing.write import write

CREWS = [[AnyOf(["Ida"], role="lead"), AnyOf(["Ole", "<Pia>"], 2)], [AnyOf(["Kim"], role="cook")]]
QUESTIONS = ["solve", "fit_most", "least_cost", "least_late", "rota", "replan"]


def shifts(people, **more):
    """Door and Bar are at the same time."""
    times = {"release": [datetime(2027, 3, 1, 9)] * 2, "deadline": [datetime(2027, 3, 1, 12)] * 2}
    given = {"ids": ["Door", "Bar"], "length": "3h", "machines": "unlimited", **times}
    return Problem(**given, people=people, **more)


def output_of(question, problem, by=None):
    ask = getattr(slotfit, question)
    more = {"old": slotfit.solve(problem)} if question == "replan" else {}
    return as_output(slotfit.by_group(ask, problem, by, **more) if by else ask(problem, **more))


def shown(output, form):
    file = io.BytesIO()
    if form == "table":
        return table_text(output)
    if form == "svg":
        save(output, form, file)
    else:
        write(output, form, file, guard=True)
    if form == "xlsx":
        return zipfile.ZipFile(file).read("xl/sharedStrings.xml").decode()
    return file.getvalue().decode()


@pytest.mark.parametrize("by", [None, ["north", "south"]])
@pytest.mark.parametrize("question", QUESTIONS)
def test_every_output_of_every_question_has_the_people_and_no_machine(question, by):
    output = output_of(question, shifts(CREWS), by)
    frame = output.frame(as_text=True).select("id", "chosen", "lead", "cook")
    assert frame.rows() == [("Door", "Ida; Ole; <Pia>", "Ida", None), ("Bar", "Kim", None, "Kim")]
    document = json.loads(shown(output, "json"))
    answers = document["groups"].values() if by else [document]
    assert [(row["chosen"], row["roles"]) for each in answers for row in each["schedule"]] == [
        (["Ida", "Ole", "<Pia>"], {"lead": ["Ida"], "cook": []}),
        (["Kim"], {"lead": [], "cook": ["Kim"]}),
    ]
    for form in ("table", "csv", "ics", "html", "xlsx", "svg"):
        text = shown(output, form)
        assert "machine" not in text.lower(), form
        if form in ("html", "xlsx", "svg"):
            assert all(words in text for words in ("Ida (lead)", "Kim (cook)", "&lt;Pia&gt;")), form
        else:
            assert all(words in text for words in ("chosen", "cook", "<Pia>", "Kim")), form


def test_the_fewest_machines_are_shown_even_if_there_was_no_limit():
    output = output_of("fewest_machines", shifts(CREWS))
    assert sorted(output.frame(as_text=True)["machine"]) == [1, 2]
    assert "Machine 2" in shown(output, "html")


def test_without_a_choice_nothing_is_said_of_it():
    output = output_of("solve", shifts([["Ida"], ["Kim"]]))
    assert not any("chosen" in shown(output, form) for form in ("table", "csv", "json", "ics"))
    assert output.report_of(0).sentence() == "2 jobs scheduled, 2027-03-01 09:00 to 12:00"


def test_a_terminal_has_the_shifts_then_the_open_places_then_the_loads():
    crews = [[AnyOf(["Ida"], 2, "lead")], [AnyOf(["Kim", "Lee"])]]
    output = output_of("rota", shifts(crews, limits=[Limit(["Lee"], most=0)]))
    lines = [" ".join(line.split()) for line in table_text(output).splitlines()]
    assert [line for line in lines if line.strip("─")] == [
        "id when chosen lead",
        "Door 2027-03-01 09:00 to 12:00 Ida Ida",
        "Bar 2027-03-01 09:00 to 12:00 Kim",
        "Open places:",
        "Door (1 as lead)",
        "Why they stay open:",
        "Door needs 2 as lead, and only Ida can",
        "Load:",
        "1 shift: Ida; Kim",
        "0 shifts: Lee",
    ]
    assert output.report_of(0).sentence() == (
        "1 open place: Door (1 as lead); 2 shifts, 2 of 3 places filled; 0 or 1 job each;"
        " why: Door needs 2 as lead, and only Ida can"
    )


def test_a_large_crew_is_named_in_full_and_has_room_in_the_timetable():
    names = [f"Helper number {k}" for k in range(15)]
    output = output_of("rota", shifts([[AnyOf(names, 15)], []]))
    assert "; ".join(names) in table_text(output)
    page = shown(output, "html")
    assert "and 4 more</small>" in page
    assert f".{re.search(r'days .* (lines[0-9]+) ', page)[1]} {{" in page
    assert all(f">{name}</h3>" in page for name in names)


@pytest.mark.parametrize("question", ["rota", "solve", "fit_most"])
@pytest.mark.parametrize("people", [[[AnyOf(["Ole"])]] * 2, [["Ole"]] * 2])
def test_shifts_by_name_show_no_times(question, people):
    output = output_of(question, untimed(people, limits=[Limit(most=1)]))
    texts = [shown(output, form) for form in ("table", "csv", "json", "xlsx")]
    texts += [shown(output, "html").partition("<body>")[2], output.report_of(0).sentence()]
    assert all("Lab" in text and not re.search(r"\b7[012]\b", text) for text in texts)
    for form in ("ics", "svg"):
        with pytest.raises(InputError, match="needs times, but these shifts have none"):
            shown(output, form)


def test_the_page_lists_the_people_of_shifts_by_name():
    output = output_of("rota", untimed([[AnyOf(["<Pia>"])], [AnyOf(["Ole"])]]))
    assert re.sub("<.*?>", "", fragment(output)) == "Lab A &lt;Pia&gt;Lab B Ole"
    buttons = fragment(output, interactive=True, selected=1)
    assert re.findall(
        r'<button name="job" value="(.)".*?pressed="(\w+)".*?title="(.*?)"', buttons
    ) == [
        ("0", "false", "Lab A, &lt;Pia&gt;"),
        ("1", "true", "Lab B, Ole"),
    ]


def test_open_places_are_not_lost_among_many_groups(capsys):
    ids = [f"shift {k}" for k in range(20)]
    people = [[AnyOf([f"P{k}"], 1 + (k == 19))] for k in range(20)]
    output = output_of("rota", Problem(ids=ids, deadline=[1] * 20, people=people), ids)
    assert "Open places (shift 19):" in table_text(output)
    summarise(output)
    assert "0 have no schedule and 1 have open places" in capsys.readouterr().err
