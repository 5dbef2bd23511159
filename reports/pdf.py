"""The PDF report's content, as blocks that report.typ lays out."""

import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from methods.notation import hep_with_odds, isolated, odds, percent, reliability, scientific
from reports import fonts
from reports.charts import ROWS_IN_CHART
from reports.method_text import method_parts
from reports.pdf_tables import table_block, table_blocks
from reports.report import Report, Section
from reports.tables import cell_text, show_table

Block = dict[str, Any]

# About 400 pages. Past this the appendix helps nobody, and the attached study file recomputes it.
MOST_WORKING_ROWS = 15_000
# Each takes a good part of a second to draw.
MOST_TASK_PICTURES = 30


def results_pdf(report: Report, *, brief: bool = False) -> bytes:
    document = {
        "title": report.study.title,
        "kicker": _("Human reliability analysis"),
        "stamp": _("Interim run") if report.is_interim else "",
        "fonts": fonts.FAMILIES,
        # A short report is for passing round, and the input holds every answer, trust in colleagues included.
        "snapshot": None if brief else report.snapshot,
        "blocks": list(_blocks(report, brief)),
    }
    command = [sys.executable, "-P", "-m", "reports.typesetter"]
    return subprocess.run(command, input=json.dumps(document).encode(), stdout=subprocess.PIPE, check=True).stdout


def _blocks(report: Report, brief: bool) -> Iterator[Block]:
    for signature in report.run.sign_offs if report.run else []:
        yield _text(_("Signed off by %(signature)s") % {"signature": signature})
    if report.study.description:
        yield _text(report.study.description)
    for section in report.sections:
        yield from _summary(section)
    yield _heading(_("About this report"))
    yield {"type": "facts", "rows": report.provenance}
    yield _text(_("HEP is human error probability: the chance that a task goes wrong, each time that it is done."))
    if not brief:
        yield _text(_("The input is attached to this PDF as study.json; “hepanel run study.json” recomputes it."))
    yield {"type": "contents", "title": _("Contents")}
    for section in report.sections:
        yield from _results(section)
    for section in report.sections if not brief else []:
        yield from _appendix(section)


def _summary(section: Section) -> Iterator[Block]:
    yield _heading(_("Summary: %(title)s") % {"title": section.title})
    total = section.total["hep"]
    if total is None:
        yield _text(_("There is no total HEP. The notices below say why."))
    else:
        figures = [
            (_("Total HEP"), scientific(total), odds(total)),
            (_("Reliability"), reliability(total), "1 − HEP"),
        ]
        yield {"type": "figures", "figures": figures}
    if section.alternatives:
        rows = [[label, hep_with_odds(hep)] for label, hep in section.alternatives if hep is not None]
        yield table_block(
            [_("The total under other assumptions"), _("HEP")], rows, numeric=[1], note=" ".join(section.explanations)
        )
    if len(section.ranked) > 1:
        worst = [[str(row.rank), row.label, hep_with_odds(row.hep or 0)] for row in section.ranked[:3]]
        yield table_block([_("Rank"), _("Where errors are likeliest"), _("HEP")], worst, numeric=[2])
    causes = [node for node in section.result["network"] if not node["parents"] and node["figures"]["fussell_vesely"]]
    if causes:
        causes.sort(key=lambda node: -round(node["figures"]["fussell_vesely"], 10))
        rows = [
            [f"{node['id']} {isolated(node['name'])}", percent(node["figures"]["fussell_vesely"])]
            for node in causes[:3]
        ]
        yield table_block([_("The most important causes"), _("Part of the HEP")], rows, numeric=[1])
    for notice in section.notices:
        yield {"type": "notice", "text": notice["message"]}


def _results(section: Section) -> Iterator[Block]:
    from reports.charts.ranking import ranking_chart

    yield _heading(_("Results: %(title)s") % {"title": section.title}, new_page=True)
    if section.ranked:
        yield _heading(_("Subtasks, likeliest error first"), level=2)
    for start in range(0, len(section.ranked), ROWS_IN_CHART):
        chart = ranking_chart(section, section.ranked[start : start + ROWS_IN_CHART])
        yield {
            "type": "chart",
            "svg": chart,
            "alt": _("Each subtask’s HEP on a log scale. The next table has the figures."),
        }
    if section.rows:
        yield _heading(_("HEP by task"), level=2)
        yield _task_table(section)
    for table in section.total["working"] + section.result["working"]:
        yield from _working(table) if not table.get("in_appendix") else []
    yield from _pictures(section.result["pictures"])
    yield _heading(_("Method: %(name)s") % {"name": section.method.name}, level=2)
    for title, lines, is_ordered in method_parts(section):
        yield _heading(title, level=3)
        yield {"type": "list", "items": lines, "ordered": is_ordered}


def _task_table(section: Section) -> Block:
    header = [_("Task"), _("HEP"), _("How often"), _("Rank"), *(one["label"] for one in section.comparisons)]
    rows = [
        [
            row.label,
            cell_text(row.hep, "hep"),
            row.absence if row.hep is None else odds(row.hep),
            str(row.rank or ""),
            *(cell_text(hep, "hep") for hep in row.compared),
        ]
        for row in section.rows
    ]
    styles = [{"indent": row.depth, "strong": not row.is_leaf} for row in section.rows]
    return table_block(header, rows, numeric=range(1, len(header))) | {"styles": styles}


def _appendix(section: Section) -> Iterator[Block]:
    worked = [(row, row.result["working"]) for row in section.rows if row.result and row.result["working"]]
    own = [table for table in section.result["working"] if table.get("in_appendix")]
    if not worked and not own:
        return
    yield _heading(_("Working: %(title)s") % {"title": section.title}, new_page=True)
    if (
        sum(len(table["rows"]) for tables in (own, *(tables for _row, tables in worked)) for table in tables)
        > MOST_WORKING_ROWS
    ):
        yield _text(_("The working is too long to print. It is on the results pages and in the results as JSON."))
        return
    for table in own:
        yield from _working(table)
    room = MOST_TASK_PICTURES
    for row, tables in worked:
        yield _heading(row.label, level=2) | {"outlined": False}
        yield _text(row.absence if row.hep is None else _("HEP %(hep)s") % {"hep": hep_with_odds(row.hep)}) | {
            "sticky": True
        }
        for table in tables:
            yield from _working(table)
        pictures = (row.result or {}).get("pictures", [])
        yield from _pictures(pictures[:room])
        if len(pictures) > room:
            yield _text(_("This task’s further drawings are on its results page."))
        room = max(room - len(pictures), 0)


def _pictures(pictures: list[dict[str, Any]]) -> Iterator[Block]:
    from reports.charts.pictures import draw_picture

    for picture in pictures:
        yield _heading(picture["title"], level=3)
        yield {"type": "chart", "svg": draw_picture(picture), "alt": picture["title"], "note": picture["note"]}


def _working(table: dict[str, Any]) -> Iterator[Block]:
    shown = show_table(table)
    yield _heading(shown.title, level=3)
    if "chart" in table:
        from reports.charts.from_table import table_chart

        for start in range(0, len(table["rows"]), ROWS_IN_CHART):
            chart = table_chart(table, table["rows"][start : start + ROWS_IN_CHART])
            yield {"type": "chart", "svg": chart, "alt": _("A chart of the table below.")}
    yield from table_blocks(shown)


def _heading(text: str, *, level: int = 1, new_page: bool = False) -> Block:
    return {"type": "heading", "text": text, "level": level, "new_page": new_page, "outlined": True}


def _text(text: str) -> Block:
    return {"type": "text", "text": text, "sticky": False}
