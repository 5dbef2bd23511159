"""Read what the reports give."""

import csv
import io
import unicodedata

from pypdf import PdfReader


def pdf_text(content):
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return " ".join(unicodedata.normalize("NFC", text.replace("ﬁ", "fi").replace("ﬂ", "fl")).split())


def csv_rows(content):
    """By task, with the total under ""."""
    return {row["task"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}
