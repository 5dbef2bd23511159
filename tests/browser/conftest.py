import os
import shutil
from functools import partial

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import launch
from tests.browser.panel import Panel
from tests.browser.people import DESK, PHONE, Analyst
from tests.processes import unavailable

expect.set_options(timeout=30_000)


# For one module at a time: while Playwright's event loop runs, Django refuses to touch the database.
@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    program = program or unavailable("Chromium", "install it, or set CHROMIUM to a Chrome or Chromium program")
    with sync_playwright() as playwright:
        yield launch(playwright, program)


@pytest.fixture
def device(browser):
    """Opens a page in a browser of its own. A script error on any of them fails the test."""
    contexts, errors = [], []

    def open_page(size=PHONE, **options):
        contexts.append(browser.new_context(viewport=size, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture(scope="package")
def server(new_server):
    """Each test has a study of its own on it, and leaves it running. A module may start its own in its place."""
    with new_server() as running:
        yield running


@pytest.fixture
def analyst(server, device):
    """Signs in once for each server, since checking a password is slow by design."""
    page = device(DESK, permissions=["clipboard-read", "clipboard-write"])
    analyst = Analyst(page, server, server.session_cookies)
    server.session_cookies = [cookie for cookie in page.context.cookies() if cookie["name"] == "sessionid"]
    return analyst


@pytest.fixture
def panel_for(server, device):
    return partial(Panel, server, device)
