"""Take the manual's pictures of the page: python docs/screens.py. Needs Chromium on PATH."""

import shutil
import threading
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from slotfit.page.inputs import Inputs
from slotfit.page.server import Server

IMAGES = Path(__file__).parent / "images"
EVENING = Path(__file__).parents[1] / "examples" / "parents-evening.csv"


def settled(page: Page) -> Page:
    page.locator("body:not([aria-busy]):not(:has(#work))").wait_for()
    return page


def press(page: Page, name: str, *, exact: bool = True) -> None:
    settled(page).get_by_role("button", name=name, exact=exact).first.click()
    settled(page)


def save(page: Page, name: str, height: int) -> None:
    clip = {"x": 0, "y": 0, "width": 1000, "height": height}
    page.screenshot(path=IMAGES / f"{name}.png", clip=clip)


def tutorial(page: Page) -> None:
    press(page, "A parents' evening", exact=False)
    save(page, "tutorial-start", 640)
    page.set_input_files("#pick-jobs", EVENING)
    save(settled(page), "tutorial-question", 390)
    for answer in ("yes", "10 minutes", "Family"):
        press(page, answer)
    page.evaluate("document.getElementById('understood').open = true")
    page.fill("[name=title]", "Parents' evening, 9 March")
    press(page, "Plan with these settings")
    page.evaluate("document.getElementById('understood').open = false; scrollTo(0, 0)")
    save(page, "tutorial-plan", 700)
    with page.expect_download() as started:
        page.get_by_role("link", name="Page to print").click()
    paper = page.context.new_page()
    paper.set_content(started.value.path().read_text(encoding="utf-8"))
    paper.emulate_media(media="print")
    paper.locator(".people section").first.screenshot(path=IMAGES / "tutorial-sheet.png")
    page.click("#new-change > summary")
    page.select_option("#change-away", label="Ms Wu")
    page.fill("#away-until", "2027-03-09 17:20")
    press(page, "Plan without them")
    page.locator("#changes").screenshot(path=IMAGES / "tutorial-change.png")


def clinic(page: Page) -> None:
    press(page, "Start again")
    press(page, "A clinic's week", exact=False)
    page.locator("#timetable [name=job]").nth(3).click()
    save(settled(page), "page", 700)


server = Server(Inputs())
threading.Thread(target=server.run, daemon=True).start()
with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_context(viewport={"width": 1000, "height": 700}).new_page()
    page.goto(server.address)
    tutorial(page)
    clinic(page)
