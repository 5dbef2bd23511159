"""A team and three experts go through two rounds, with mail caught by a real SMTP server. The answers are made up."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.people import DESK, choose, download, expect_saved, inspect, press, question, submit
from tests.methods.plts_panels import conditions
from tests.reports.documents import csv_rows, pdf_text
from tests.studies import heart_setup, study

PANEL = [
    {"id": f"E{n}", "name": name, "email": f"e{n}@example.org", "weight": 1}
    for n, name in enumerate(["Operator", "Fitter", "Engineer"], 1)
]


@pytest.fixture
def server(new_server, mail_server):
    with new_server(**mail_server.environment) as running:
        yield running


def first_round(page, phones, mail_server):
    mail_server.replies = {"e3@example.org": ["451 Try later"]}
    press(page, "Set a deadline")
    page.get_by_label("Ask for answers by").fill("2999-03-01")
    press(page, "Save")
    press(page, "Invite 3 experts by mail")
    for expert, phone, word in zip(PANEL, phones, ["Low", "Medium", "High"], strict=True):
        phone.goto(mail_server.link_for(expert["email"]))
        expect(phone.get_by_text("Please answer by 1 March 2999.")).to_be_visible()
        press(phone, "Start")
        overload = question(phone, "Too much information")
        choose(question(phone, "too little time"), "Medium")
        expect(phone.get_by_text("What the panel said")).to_have_count(0)
        choose(overload, word)
        overload.get_by_text("Comment", exact=True).click()
        overload.get_by_label("Your comment").fill(f"{word}, going by last winter.")
        if expert is PANEL[-1]:
            page.get_by_text("More").last.click()
            inspect(page, "invited")
        submit(phone)
    expect(page.get_by_text("3 of 3 submitted")).to_be_visible()


def second_round(page, phones, mail_server):
    press(page, "Rounds")
    page.get_by_role("listitem").filter(has_text="High, going by").get_by_role("button", name="Hide").click()
    expect(page.get_by_text("Hidden from experts")).to_be_visible()
    press(page, "Start a new round")
    page.get_by_label("Only disputed questions").check()
    inspect(page, "new-round")
    press(page, "Start the round")
    press(page, "Invite 3 experts by mail")
    for expert, phone, word in zip(PANEL, phones, ["Low", "Medium", "High"], strict=True):
        phone.goto(mail_server.link_for(expert["email"], 2))
        expect(phone.get_by_text("This is round 2.")).to_be_visible()
        inspect(phone, "welcome-back")
        press(phone, "Start")
        block = question(phone, "Too much information")
        expect(block.get_by_label(word, exact=True)).to_be_checked()
        expect(phone.locator(".question")).to_have_count(1)
        expect(block.get_by_role("listitem")).to_have_text(["Low33.3%", "Medium33.3%", "High33.3%"])
        expect(block.locator(".quote")).to_have_text(
            [f"{one}, going by last winter." for one in ("Low", "Medium") if one != word]
        )
        inspect(phone, "second-round")
        choose(block, "Medium")
        phone.wait_for_timeout(600)  # With nothing changed, sooner would be taken for a double tap.
        submit(phone)


def review_and_sign(page, desk, mail_server):
    press(page, "Overview")
    press(page, "Team")
    page.get_by_label("Reviewer").check()
    page.get_by_label("Email address").fill("reviewer@example.org")
    press(page, "Invite")
    inspect(page, "team")
    desk.goto(mail_server.link_for("reviewer@example.org"))
    inspect(desk, "join")
    for field in desk.get_by_label("Password").all():
        field.fill("another long phrase")
    press(desk, "Create account and join")
    press(desk, "See the results")
    press(desk, "Review")
    press(desk, "Sign off this run")
    desk.get_by_label("Your name").fill("Head of safety")
    inspect(desk, "sign-off")
    press(desk, "Sign off")
    inspect(desk, "signed-off")
    results = desk.url
    desk.goto(f"{results}delete/")
    expect(desk.get_by_text("As a reviewer you can read this study, but not change it.")).to_be_visible()
    inspect(desk, "forbidden")
    desk.goto(results)
    return pdf_text(download(desk, "Download PDF"))


def test_two_rounds_with_three_experts_and_a_reviewer(analyst, device, mail_server):
    page, phones = analyst.page, [device() for _ in PANEL]
    analyst.upload(study("fuzzy-heart", [], experts=PANEL, setup=heart_setup(epcs=[8, 2])))
    press(page, "Go to the questionnaire")
    analyst.open_questionnaire()
    first_round(page, phones, mail_server)
    second_round(page, phones, mail_server)

    press(page, "Rounds")
    # Places 1, 3 and 5 of 6 lie 4/9 apart on average; the other question is at 0.
    expect(page.get_by_role("row")).to_contain_text(["Round", "0.22", "0.00"])
    inspect(page, "agreement")
    press(page, "Overview")
    analyst.run()
    assert float(csv_rows(download(page, "Download CSV"))[""]["hep"]) == pytest.approx(0.0004 * 3.5 * 6, rel=1e-9)
    pdf = review_and_sign(page, device(DESK), mail_server)
    assert "Signed off by Head of safety (reviewer@example.org)" in pdf
    assert "Fitter" not in pdf
    press(page, "Overview")
    press(page, "Who changed what")
    expect(page.get_by_text("reviewer@example.org signed off run 1")).to_be_visible()
    inspect(page, "history")


def test_an_expert_has_a_say_on_the_models_adjustment(analyst, device):
    page, setup = analyst.page, conditions(3)
    setup["cpcs"][0] |= {"name": "Available time", "states": ["Too little", "Tight", "Enough"]}
    answers = [("E1", "T1", "C1", {"s0": 1}), ("E2", "T1", "C1", {"s2": 1}), ("E3", "T1", "C1", {"s0": 1})]
    options = {"costs": {"E1": 2, "E3": 2}, "trust": False}
    analyst.upload(study("plts-cream", answers, setup=setup, experts=["E1", "E2", "E3"], options=options))
    analyst.run()
    for name in ("Assessments", "CREAM with consensus (a)", "Rounds", "Start a new round"):
        press(page, name)
    expect(page.get_by_text("suggests a change to 1 answer")).to_be_visible()
    expect(page.get_by_label("Put the suggested changes")).to_be_checked()
    inspect(page, "new-round-with-suggestions")
    press(page, "Start the round")
    phone = device()
    phone.goto(page.get_by_label("Personal link of E2").input_value())
    press(phone, "Start")
    block = question(phone, "Available time")
    inspect(phone, "suggestion")
    press(block, "Accept it")
    expect_saved(block, "Too little 86.7%; Enough 13.3%")
    press(block, "Keep my own")
    expect_saved(block, "Enough")
    expect(block.get_by_text("it will not be adjusted")).to_be_visible()


def test_every_other_page_passes_axe(analyst, server, device):
    """Follows every link from a study that has one of everything, and inspects one page of each kind."""
    page, seen = analyst.page, set()
    page.get_by_role("button", name="power plant").click()
    analyst.run()
    for name in ("Assessments", "Mamdani HEART", "Questionnaire", "Reopen round 1"):
        press(page, name)
    waiting = [
        page.url,
        f"{server.address}/no-such-page/",
        f"{server.address}/answer/wrong/",
        f"{server.address}/join/wrong/",
    ]
    while waiting:
        address = waiting.pop().partition("#")[0]
        kind = re.sub(r"[\w-]{30,}|\d+", "n", address.removeprefix(server.address))
        if kind not in seen and not re.search(r"\.\w+(\?|$)|download|^/api/", kind):
            seen.add(kind)
            page.goto(address)
            inspect(page, "crawl" + re.sub(r"\W+", "-", kind))
            waiting += page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
    assert len(seen) > 40
    visitor = device()
    for path in (
        "/sign-in/",
        "/password/forgotten/",
        "/password/new/x/y/",
        server.first_account_link.removeprefix(server.address),
    ):
        visitor.goto(server.address + path)
        inspect(visitor, "visitor" + re.sub(r"\W+", "-", path)[:18])
