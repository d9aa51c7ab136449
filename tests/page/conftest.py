"""A server of the test's own, and the system's Chromium."""

import os
import shutil
import threading

import pytest

from slotfit.page.inputs import Inputs
from slotfit.page.server import Server

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture
def server():
    server = Server(Inputs())
    (thread := threading.Thread(target=server.run)).start()
    yield server
    server.stop()
    thread.join()


@pytest.fixture(scope="module")
def browser():
    if not (path := next(filter(None, map(shutil.which, BROWSERS)), None)):
        give_up = pytest.fail if os.getenv("SLOTFIT_NEEDS_BROWSER") else pytest.skip
        give_up("no Chromium on PATH, so the page is not tested in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def page(browser, server):
    """No test may raise an error in the page, break its policy, or make it ask anyone else."""
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        page, faults, asked = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: faults.append(line.text))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(server.address)
        yield page
    assert not faults
    assert all(address.startswith(server.address) for address in asked)
