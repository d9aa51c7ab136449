"""The page as a planner uses it."""

import csv
import io
import shlex
import time
from pathlib import Path

import pytest
from browsing import choose, download, press, settled

from slotfit.changes import planning
from slotfit.page import actions
from slotfit.page.examples import EXAMPLES
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import KINDS
from slotfit.reading.formats.source import InMemory
from slotfit.solvers.time_budget import TimeBudget

ROOT = Path(__file__).parents[2]
THREE = "id,release,deadline\nAna,9:00,10:00\nBo,9:00,10:30\nCy,9:00,11:00\n"


def places_in(text):
    rows = csv.DictReader(io.StringIO(text))
    return {row["id"]: (row["start"], row.get("machine")) for row in rows}


def shown_plan(page):
    return places_in(download(page, "CSV").decode())


def run_command(page, cli):
    """Fetch the files that the page says it needs, and run what the button copies."""
    for name in page.locator("section:has(#command) p a").all_inner_texts():
        Path(name).write_bytes(download(page, name))
    page.click("#copy")
    page.get_by_text("Copied").wait_for()
    program, *words = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    assert program == "slotfit"
    return cli(shlex.join(words))


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "crowded"])
def test_an_example_gives_the_plan_of_its_command(page, cli, name):
    settled(page).click(f"[name=example][value={name}]")
    settled(page)
    assert page.locator("#timetable [name=job]").count() == len(plan := shown_plan(page))
    assert places_in(run_command(page, cli).stdout) == plan


def test_the_examples_are_those_of_the_manual():
    for file in (file for each in EXAMPLES.values() for file in each.inputs().files.values()):
        assert file.data == (ROOT / "examples" / file.name).read_bytes()


def test_pasted_cells_are_asked_about_and_corrected(page):
    row = "\t03/04/2026 9:00\t03/04/2026 10:00\t03/04/2026 12:00\n"
    page.fill("#cells", f"Name\tEarliest\tDue\tAt a pinch\nAna{row}Bo{row}")
    assert "Which comes first" in press(page, "Use these cells").inner_text("#outcome")
    assert "How long" in press(page, "month first").inner_text("#outcome")
    assert press(page, "1 hour").inner_text("#outcome") == "Not everyone fits"
    page.click("#understood > summary")
    assert page.locator("th:has(mark)").last.inner_text().split() == ["Finished", "by", "Due"]
    page.select_option("[name=deadline]", label="At a pinch")
    page.fill("[name=slot]", "30min")
    page.fill("[name=machines]", "Aula, Lab")
    page.fill("[name=hours]", "11:00-12:00")
    plan = shown_plan(press(page, "Plan with these settings"))
    assert [(start[:16].replace("T", " "), room) for start, room in plan.values()] == [
        ("2026-03-04 11:00", "Aula"),
        ("2026-03-04 11:00", "Lab"),
    ]


def test_each_way_out_of_a_dropped_file_is_a_button_with_its_price(page, cli):
    files = page.evaluate_handle(
        "text => { let d = new DataTransfer(); d.items.add(new File([text], 'a.csv')); return d }",
        THREE,
    )
    page.dispatch_event("body", "drop", {"dataTransfer": files})
    assert "1 slot: Ana, Bo" in press(page, "1 hour").inner_text("#answer")
    for way in ("Drop 1 appointment", "Allow a lateness of 1 h", "Use 2 rooms"):
        plan = shown_plan(press(page, way))
        assert places_in(run_command(page, cli).stdout) == plan
        press(page, "Undo")


def test_a_move_pins_marks_survives_a_reload_and_is_undone(page, cli):
    first = shown_plan(press(choose(page, "jobs", "week.csv", THREE), "30 minutes"))
    assert press(page, "Cy").locator("button.place").count() == 3
    assert "Ana to 09:30" in press(page, "Move to 09:00").inner_text("#proposal")
    assert shown_plan(press(page, "Leave as it is")) == first
    press(press(page, "Move to 09:00"), "Move them all").reload()
    assert "2 others moved" in page.inner_text("#last-move")
    assert "moved" in page.inner_text("#job-0")
    plan = shown_plan(page)
    assert [start[:5] for start, _ in plan.values()] == ["09:30", "10:00", "09:00"]
    assert places_in(run_command(page, cli).stdout) == plan
    assert "no other place" in press(page, "Ana").inner_text("#chosen")
    assert shown_plan(press(page, "Undo")) == first


@pytest.mark.parametrize(
    "options", [{"by": "site", "slot": "30min"}, {"duration": "takes"}, {"length": "25min"}]
)
def test_a_move_in_groups_or_without_a_grid(page, server, cli, options):
    rows = "Ana,9:00,11:00,north,20min\nBo,9:00,11:00,south,35min\nCy,9:05,11:00,south,25min\n"
    table = InMemory("a.csv", f"id,release,deadline,site,takes\n{rows}".encode())
    actions.plan(server.session, Inputs({"jobs": table}, options))
    page.reload()
    first = shown_plan(settled(page))
    plan = shown_plan(press(press(page, "Cy"), "Move and pin"))
    assert plan["Cy"] != first["Cy"]
    assert places_in(run_command(page, cli).stdout) == plan


def test_rows_with_one_id_are_asked_about(page):
    choose(page, "jobs", "a.csv", "id,release,deadline\nA,0,1\nA,4,5\nB,0,1\n")
    assert shown_plan(press(page, "yes, they are one appointment")) == {
        "A": ("4", "1"),
        "B": ("0", "1"),
    }


def test_a_plan_with_late_jobs_is_moved_and_checked(page, cli):
    choose(page, "jobs", "a.csv", "id,release,deadline\nAna,0,1\nBo,0,1\nCy,0,4\n")
    press(press(press(page, "Allow a lateness"), "Cy"), "Move and pin")
    assert shown_plan(page)["Cy"] == ("3", "1")
    assert "the schedule is valid" in run_command(page, cli).stderr


@pytest.mark.parametrize(("link", "form"), [("Excel workbook", "xlsx"), ("Calendar", "ics")])
def test_a_download_comes_back_as_the_old_plan(page, link, form):
    table = "id,Date,Start,End\nAna,2026-05-04,9:00,12:00\nBo,2026-05-04,9:00,11:00\n"
    press(choose(page, "jobs", "day.csv", table), "30 minutes")
    press(press(page, "Ana"), "Move to 11:30")
    assert b"Ana" in download(page, "Page to print")
    old = download(page, link)
    assert "no appointment moved" in choose(page, "old", f"out.{form}", old).inner_text("#answer")
    assert "11:30" in shown_plan(page)["Ana"][0]
    assert "pinned" in page.inner_text("#job-0")


def test_the_keyboard_alone(page):
    def go_to(text):
        for _ in range(40):
            if page.evaluate("document.activeElement.textContent.trim()").startswith(text):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {text}")

    def enter(text):
        go_to(text)
        page.keyboard.press("Enter")
        settled(page)

    for _ in range(len(KINDS) + 2):
        page.keyboard.press("Tab")
    page.keyboard.type(THREE)
    for text in ("Use these cells", "30 minutes", "Cy", "Move and pin"):
        enter(text)
    assert page.evaluate("document.activeElement.id") == "job-2"
    assert page.inner_text("#last-move").startswith("Cy is now at 10:30")
    page.keyboard.press("ArrowUp")
    assert page.evaluate("document.activeElement.id") == "job-1"
    with page.expect_download():
        enter("Excel workbook")
    enter("Undo")
    assert not page.locator("#last-move").count()


def test_hostile_text_stays_text(page):
    hostile = "<img src=x onerror=alert(1)>'{{7*7}}`slot`</script>"
    choose(page, "jobs", "<img src=y>.csv", f"id,deadline,<img src=z>\n{hostile},2,x\n")
    page.click("#job-0")
    assert hostile in settled(page).inner_text("#chosen")
    assert hostile in page.inner_text("#job-0")
    assert not page.locator("img").count()


def test_a_bad_file_is_told_and_can_be_replaced(page, tmp_path):
    choose(page, "jobs", "bad.xlsx", b"PK\x03\x04 cut short")
    assert page.inner_text("#fault").startswith("bad.xlsx: ")
    choose(page, "jobs", "bad.csv", "id,deadline\nA,3\nB,soon\n")
    assert "line 3" in page.inner_text("#fault")
    (big := tmp_path / "big.csv").write_bytes(bytes(20_000_001))
    page.set_input_files("#pick-jobs", big)
    assert "20 MB" in page.inner_text("#notice")
    assert choose(page, "jobs", "ok.csv", "id,deadline\nA,3\n").inner_text("#job-0") == "A"


def test_a_long_search_shows_progress_and_can_be_cancelled(page, server, monkeypatch):
    def endless(*_, **__):
        while True:
            TimeBudget(None).tell("best so far: 7")
            time.sleep(0.02)

    with monkeypatch.context() as patch:
        patch.setattr(planning, "planned", endless)
        page.get_by_role("button", name="A poll A grid").click()
        page.get_by_text("best so far: 7").wait_for()
        work = server.session.work
        page.click("#cancel")
        assert work.done.wait(30)
    assert settled(page).inner_text("#outcome") == "No plan yet"
    page.click("[name=again]")
    assert settled(page).inner_text("#outcome") == "Timetable"


def test_two_thousand_jobs(page):
    rows = "".join(f"P{k},{k // 10},{k // 10 + 3}\n" for k in range(2000))
    press(choose(page, "jobs", "many.csv", f"id,release,deadline\n{rows}"), "Use 10 rooms")
    assert page.locator("#timetable [name=job]").count() == 2000
    page.fill("#find", "p1500")
    page.keyboard.press("Enter")
    settled(page).locator("button.place").last.click()
    assert press(page, "Move them all").inner_text("#last-move").startswith("P1500 is now at")


def test_a_switch_and_a_repeated_option_reach_the_reader_and_the_command(page, server):
    poll = "Name,2026-05-04 09:00-10:00,2026-05-04 10:00-11:00\nIda,P,Q\nIda,Q,P\nBo,P,Q\n"
    actions.take_file(server.session, "jobs", "poll.csv", poll.encode())

    def apply(change):
        if work := server.session.work:
            work.done.wait()
        page.reload()
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        change()
        with page.expect_response(lambda response: response.request.method == "POST"):
            page.click("[name=apply]")
        if work := server.session.work:
            work.done.wait()
        return server.session.state

    apply(lambda: page.locator("[name=tick]").last.fill("P=0"))
    apply(lambda: page.locator("[name=tick]").last.fill("Q=no"))
    state = apply(page.get_by_role("checkbox", name="Last answer only").check)
    assert sorted(state.jobs.ids) == ["Bo", "Ida"]
    assert state.draft.answer.feasible
    assert state.inputs.command("solve").endswith("--tick P=0 --tick Q=no --last-answer")
    state = apply(page.get_by_role("checkbox", name="Last answer only").uncheck)
    assert state.inputs.settings == {"tick": ["P=0", "Q=no"]}
