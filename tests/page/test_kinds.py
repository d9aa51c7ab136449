"""Each kind of plan from its start to its download, in its own words."""

import csv
import io
import re
from pathlib import Path
from zipfile import ZipFile

from browsing import choose, download, press, settled

from slotfit.changes import planning
from slotfit.solvers.time_budget import TimeBudget

MEETINGS = (
    "Family ID,Teacher,From,To\nWard,Dr Müller,16:00,17:00\nWard,Ms Holm,16:00,17:00\n"
    "Diaz,Dr Müller,16:00,17:00\nDiaz,Ms Holm,16:00,17:00\n"
)


def rows_of(page):
    return list(csv.DictReader(io.StringIO(download(page, "CSV").decode())))


def own_words(page):
    """All that the page says, also in folded parts, but for the command for a terminal."""
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    return page.inner_text("#page").replace(page.inner_text("#command"), "")


def drop(page, selector, name, text):
    make = "([n, t]) => { let d = new DataTransfer(); d.items.add(new File([t], n)); return d }"
    page.dispatch_event(
        selector, "drop", {"dataTransfer": page.evaluate_handle(make, [name, text])}
    )
    return settled(page)


def test_a_parents_evening(page):
    choose(press(page, "A parents' evening"), "jobs", "evening.csv", MEETINGS)
    for answer in ("yes", "10 minutes", "Family ID"):
        press(page, re.compile(f"^{answer}$"))
    assert "no waiting" in page.inner_text("#answer")
    assert not re.search(r"(?i)\b(job|machine|release)s?\b", own_words(page))
    assert len(rows_of(page)) == 4
    page.fill("#find", "muller")
    page.keyboard.press("Enter")
    assert settled(page).inner_text("#found") == "2 meetings found:"
    page.locator(".found [name=job]").first.click()
    assert "Dr Müller" in settled(page).inner_text("#chosen")


def test_rows_with_one_name_may_be_separate(page):
    choose(page, "jobs", "a.csv", MEETINGS.replace("Family ID", "ID"))
    press(press(page, "no, each row is an appointment"), "10 minutes")
    assert len(rows_of(page)) == 4


def test_talks_are_asked_about_rooms_and_speakers(page):
    rows = "Jobs for a machine,Kim,Hall,9:00,11:00\nB,Kim,Lab,9:00,11:00\n"
    choose(press(page, "Talks"), "jobs", "t.csv", f"id,speakers,room,From,To\n{rows}")
    assert '"room"' in press(page, "1 hour").inner_text("#asked")
    assert '"speakers"' in press(page, re.compile("^yes$")).inner_text("#asked")
    assert not press(page, re.compile("^yes$")).locator("#asked").count()
    plan = rows_of(page)
    assert len({row["start"] for row in plan}) == 2
    assert [row["machine"] for row in plan] == ["Hall", "Lab"]
    assert "Jobs for a machine" in press(page, "Jobs for").inner_text("#chosen")


def test_a_rota_with_a_limit_and_goals(page):
    poll = "Name,Mon 9-12,Tue 9-12\nIda,x,x\nOle,x,\n"
    choose(press(page, "A rota"), "jobs", "poll.csv", poll)
    assert "only Ida can" in press(page, re.compile("^2$")).inner_text(".results")
    assert not re.search(r"(?i)\b(job|machine|release)s?\b", own_words(page))
    page.fill("[name=at_most]", "1")
    page.select_option("[name=prefer]", label="even hours")
    press(page, "Plan with these settings")
    assert [row["chosen"] for row in rows_of(page)] == ["Ole", "Ida"]
    assert page.inner_text("#command").endswith("--need 2 --at-most 1 --prefer even-hours")


def test_interviews_take_a_second_file_where_it_is_dropped(page, server):
    choose(press(page, "Interviews with"), "jobs", "c.csv", "Name,Mon 9-10,Mon 10-11\nAda,x,x\n")
    staff = "Name,Mon 9-10,Mon 10-11\nKim,x,x\nLee,,x\n"
    press(drop(page, "li[data-drop=available]", "staff.csv", staff), re.compile("^2$"))
    assert server.session.state.inputs.name == "c.csv"
    (row,) = rows_of(page)
    assert (row["start"], sorted(row["chosen"].split("; "))) == ("Mon 10:00", ["Kim", "Lee"])


def test_a_closure_by_name_is_pointed_to_its_place(page):
    choose(page, "jobs", "a.csv", "id,deadline\nA,3\n")
    assert "none was found" in page.text_content("[name=release]")
    drop(page, "li[data-drop=capacity]", "closed.csv", "room,start,end\nLab,0,1\n")
    assert "When rooms and people are busy" in page.inner_text("#fault")


def test_the_best_plan_so_far_can_be_taken(page, monkeypatch):
    def until_taken(*given, ask=planning.planned, **arguments):
        budget = TimeBudget(None)
        budget.tell("best so far: 7")
        while budget.goes_on():
            pass
        return ask(*given, **arguments)

    monkeypatch.setattr(planning, "planned", until_taken)
    page.click("[name=example][value=poll]")
    page.click("#enough")
    assert settled(page).inner_text("#outcome") == "Timetable"


def test_the_tutorial_from_the_spreadsheet_to_the_handouts(page):
    table = (Path(__file__).parents[2] / "examples/parents-evening.csv").read_bytes()
    choose(press(page, "A parents' evening"), "jobs", "evening.csv", table)
    for answer in ("yes", "10 minutes", "Family"):
        press(page, re.compile(f"^{answer}$"))
    assert "20 meetings scheduled, 17:00 to 18:30; no waiting" in page.inner_text("#answer")
    assert download(page, "Page to print").count(b'<section class="size') == 8 + 4
    with ZipFile(io.BytesIO(download(page, "A calendar for each person"))) as archive:
        assert archive.read("Adams.ics").count(b"BEGIN:VEVENT") == 3
        assert b"Baker" not in archive.read("Adams.ics")
