"""The results as an Excel workbook, with numbers as numbers and text as text."""

import io
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from reports.report import Json, Report
from reports.tidy import Tidy, answers_table, results_table

ROWS_IN_A_SHEET = 1_048_575  # Excel's limit, less the heading.

_LOOKS: dict[str, Json] = {
    "heading": {"bold": True, "bg_color": "#eef3f8"},
    "title": {"bold": True, "font_size": 13},
    "hep": {"num_format": "0.00E+00"},
    "percent": {"num_format": "0.0%"},
    "change": {"num_format": "+0.0%;-0.0%;0%"},
}
_WIDEST = 420  # Pixels.


def results_workbook(report: Report) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        book = _Book(workbook)
        book.add_tidy(_("Results"), results_table(report))
        book.add_tidy(_("Answers"), answers_table(report))
        tables = [(one.title, table) for one in report.sections for table in one.insights]
        book.add_tables(_("Analysis"), tables + [(_("Side by side"), table) for table in report.side_by_side])
        facts = [(_("Study"), report.study.title), *report.provenance]
        facts += [(one.title, notice["message"]) for one in report.sections for notice in one.notices]
        facts += [(one.title, one.range_covers) for one in report.sections if one.range_covers]
        book.add_tidy(_("About"), Tidy(["about", "text"], ({"about": about, "text": text} for about, text in facts)))
    return content.getvalue()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.looks = {name: workbook.add_format(look) for name, look in _LOOKS.items()}

    def add_tidy(self, name: str, table: Tidy) -> None:
        looks = ["hep" if "hep" in column or column == "uncapped" else "" for column in table.columns]
        rows, part = iter(table.rows), 1
        while (chunk := list(islice(rows, ROWS_IN_A_SHEET))) or part == 1:
            sheet = self.workbook.add_worksheet(name if part == 1 else f"{name} {part}")
            self._write(sheet, 0, table.columns, ["heading"] * len(looks))
            for number, row in enumerate(chunk, 1):
                self._write(sheet, number, map(row.get, table.columns), looks)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(chunk), len(looks) - 1)
            sheet.autofit(_WIDEST)
            part += 1

    def add_tables(self, name: str, tables: Sequence[tuple[str, Json]]) -> None:
        if not tables:
            return
        sheet, line = self.workbook.add_worksheet(name), 0
        for owner, table in tables:
            self._write(sheet, line, [f"{owner}: {table['title']}"], ["title"])
            self._write(sheet, line + 1, [table["note"]], [""])
            self._write(
                sheet, line + 2, [one["label"] for one in table["columns"]], ["heading"] * len(table["columns"])
            )
            for number, row in enumerate(table["rows"], line + 3):
                self._write(sheet, number, row, [one["format"] for one in table["columns"]])
            line += len(table["rows"]) + 4
        sheet.autofit(_WIDEST)

    def _write(self, sheet: Any, line: int, cells: Iterable[Any], looks: Sequence[str]) -> None:
        for column, (cell, look) in enumerate(zip(cells, looks, strict=True)):
            if isinstance(cell, int | float):
                sheet.write_number(line, column, cell, self.looks.get(look))
            elif cell and cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter would take this for its own markup, and copy it into the XML as it is.
                sheet.write_rich_string(line, column, cell[0], cell[1], cell[2:])
            elif cell:
                sheet.write_string(line, column, cell, self.looks.get(look))
