"""A working table's cells as text."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from methods.notation import scientific


class Cell(NamedTuple):
    text: str
    is_number: bool


class ShownTable(NamedTuple):
    title: str
    note: str
    header: list[Cell]
    rows: list[list[Cell]]


def show_table(table: dict[str, Any]) -> ShownTable:
    formats = [column["format"] for column in table["columns"]]
    header = [Cell(column["label"], column["format"] != "text") for column in table["columns"]]
    columns = [_column(values, style) for values, style in zip(zip(*table["rows"], strict=True), formats, strict=True)]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return ShownTable(table["title"], table["note"], header, rows)


def _column(values: Sequence[Any], style: str) -> list[Cell]:
    texts = [cell_text(value, style) for value in values]
    if style == "number":
        # Equal places, so that the points line up. Very small and very large numbers keep their own form.
        plain = [index for index, value in enumerate(values) if value is not None and "×" not in texts[index]]
        places = min(max((len(texts[index].partition(".")[2]) for index in plain), default=0), 4)
        for index in plain:
            if values[index] == 0 or 0.01 <= abs(values[index]) < 1000:
                texts[index] = f"{values[index]:z.{places}f}".replace("-", "−")
    return [Cell(text, style != "text") for text in texts]


def cell_text(value: Any, style: str) -> str:
    if value is None:
        return "–"
    if style == "text":
        return str(value)
    if style == "percent":
        return f"{value:.0%}" if round(value * 100, 9).is_integer() else f"{value:.1%}"
    if style == "hep" or 0 < abs(value) < 1e-4:
        return scientific(value)
    return (f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.4g}").replace("-", "−")
