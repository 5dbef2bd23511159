"""What people do in the browser, by the words that they see."""

import json
import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1200, "height": 800}
_WCAG = {
    "runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]},
    # Otherwise axe-core also describes every element that passes.
    "resultTypes": ["violations"],
}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).first.click()


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path().read_bytes()


def pick_method(page, name):
    page.get_by_text("Choose from all the methods").click()
    page.get_by_role("radio", name=re.compile(f"^{name}")).check()


def question(page, subject):
    return page.get_by_role("region", name=re.compile(subject))


def choose(block, *labels):
    for label in labels:
        block.get_by_label(label, exact=True).check()


def expect_saved(block, words=""):
    expect(block.get_by_role("status").last).to_contain_text(f"Saved: {words}")


def review(page, *, leaves_blanks=False):
    press(page, "Review your answers")
    if leaves_blanks:
        press(page, "Leave them and continue")
    expect(page.get_by_role("heading", name="Check your answers")).to_be_visible()


def submit(page, *, leaves_blanks=False):
    review(page, leaves_blanks=leaves_blanks)
    press(page, "Submit my answers")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()


def expect_pictures(page, count):
    """Images, and charts that are drawn in the page."""
    expect(page.locator("main img, main figure")).to_have_count(count)
    page.wait_for_load_state()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def inspect(page, name):
    """The page passes axe-core and fits a phone. SCREENSHOTS names a folder for pictures at both widths."""
    before = page.viewport_size
    page.wait_for_load_state()
    for size in (DESK, PHONE):
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.wait_for_timeout(900 * min(page.locator("picture").count(), 3))
            page.screenshot(path=Path(folder) / f"{name}-{size['width']}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], f"{name} scrolls sideways"
    findings = Axe().run(page, options=_WCAG)
    assert findings.violations_count == 0, findings.generate_report()
    page.set_viewport_size(before)


class Analyst:
    def __init__(self, page, server, session_cookies=()):
        self.page = page
        if session_cookies:
            page.context.add_cookies(session_cookies)
            page.goto(server.address)
        else:
            self._sign_in(server)
        expect(page.get_by_role("heading", name="Your studies")).to_be_visible()

    def _sign_in(self, server):
        page = self.page
        page.goto(server.address if server.has_account else server.first_account_link)
        page.get_by_label("Email address").fill("analyst@example.org")
        for field in page.get_by_label("Password").all():
            field.fill("a long pass phrase")
        press(page, "Sign in" if server.has_account else "Create account")
        server.has_account = True

    def upload(self, study):
        press(self.page, "Upload a study file")
        file = {"name": "study.json", "mimeType": "application/json", "buffer": json.dumps(study).encode()}
        self.page.get_by_label("Study file").set_input_files(file)
        press(self.page, "Upload")

    def open_questionnaire(self, button="Open the questionnaire"):
        press(self.page, button)
        expect(self.page.get_by_text("The questionnaire is open.")).to_be_visible()
        return [box.input_value() for box in self.page.get_by_label("Personal link").all()]

    def run(self):
        press(self.page, "Run the analysis")
        expect(self.page.get_by_role("heading", name="Results of run")).to_be_visible()
        expect(self.page.get_by_role("link", name="Download PDF")).to_be_visible()
