"""Read what the reports give."""

import csv
import io
import unicodedata

from pypdf import PdfReader
from python_calamine import CalamineWorkbook


def pdf_text(content):
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return " ".join(unicodedata.normalize("NFC", text.replace("ﬁ", "fi").replace("ﬂ", "fl")).split())


def csv_rows(content):
    """By task, with the total under ""."""
    return {row["task"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}


def sheet_rows(content, name):
    header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]
