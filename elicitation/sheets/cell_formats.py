"""What a person sees in a workbook, and its values alone do not say: indents, percentages, places and errors."""

import io
import re
import sys
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from typing import Any, NamedTuple
from xml.etree import ElementTree

Grid = list[list[Any]]
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STRICT_NAMES = {
    b"purl.oclc.org/ooxml/spreadsheetml/main": b"schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
    b' conformance="strict"': b"",
    b' dateCompatibility="0"': b"",
}


class CellFormat(NamedTuple):
    sheet: str
    row: int
    column: int
    error: str = ""
    indent: int = 0
    number_format: str = ""


def add_formats(content: bytes, grids: Mapping[str, Grid]) -> None:
    """A number with a fixed count of decimal places becomes a list of the two."""
    if not grids:
        return
    if not content.startswith(b"PK"):
        formats = _of_xls(content, grids)
    elif b"xl/workbook." in content:
        formats = _of_xlsx(content, grids)
    else:
        formats = _of_ods(content, grids)
    for cell_format in list(formats):
        cells = grids[cell_format.sheet][cell_format.row]
        value = cells[cell_format.column]
        if cell_format.error:
            cells[cell_format.column] = cell_format.error
        elif isinstance(value, str):
            cells[cell_format.column] = "    " * cell_format.indent + value
        elif type(value) in (int, float):
            cells[cell_format.column] = _formatted(value, cell_format.number_format)


def _formatted(number: float, number_format: str) -> Any:
    # Without literal text, colours and padding, and only the part for positive numbers.
    pattern = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", number_format).partition(";")[0].strip()
    if pattern.endswith("%"):
        return f"{number * 100:.15g}%"
    places = re.fullmatch(r"[#,0]+\.(0{1,15})", pattern)
    return [number, len(places[1])] if places else number


def _for_openpyxl(content: bytes) -> bytes:
    """It knows neither the names of Strict Open XML, nor every chart sheet."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as copy:
        if not re.search(rb"purl\.oclc\.org|chartsheet", source.read("xl/_rels/workbook.xml.rels")):
            return content
        for name in source.namelist():
            if "chartsheets/" not in name:
                part = source.read(name)
                for strict, usual in _STRICT_NAMES.items():
                    part = part.replace(strict, usual)
                copy.writestr(name, part)
    return saved.getvalue()


def _of_xlsx(content: bytes, grids: Mapping[str, Grid]) -> Iterator[CellFormat]:
    sys.modules.setdefault("numpy", None)  # type: ignore[arg-type]  # openpyxl would load it, for nothing.
    import openpyxl

    warnings.simplefilter("ignore")
    content = _for_openpyxl(content)
    open_book = cache(
        lambda data_only: openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
    )
    for name, grid in grids.items():
        extent = (1, len(grid), 1, len(grid[0]))
        with_formulas = list(open_book(data_only=False)[name].iter_rows(*extent))
        with_values = with_formulas
        # openpyxl gives a formula or its value, and for both it must read the sheet twice.
        if any(cell.data_type == "f" for cells in with_formulas for cell in cells):
            with_values = list(open_book(data_only=True)[name].iter_rows(*extent))
        for row, (cells, formulas) in enumerate(zip(with_values, with_formulas, strict=True)):
            for column, (cell, formula) in enumerate(zip(cells, formulas, strict=True)):
                if cell.value is not None:
                    error = cell.value if cell.data_type == "e" else ""
                    yield CellFormat(name, row, column, error, int(cell.alignment.indent), cell.number_format)
                elif (formula.data_type, cell.data_type) == ("f", "n"):
                    yield CellFormat(name, row, column, "#UNCALCULATED!")


def _of_xls(content: bytes, grids: Mapping[str, Grid]) -> Iterator[CellFormat]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=sys.stderr, on_demand=True)
    for name, grid in grids.items():
        sheet = book.sheet_by_name(name)
        for row, column in product(range(min(len(grid), sheet.nrows)), range(min(len(grid[0]), sheet.ncols))):
            cell = sheet.cell(row, column)
            style = book.xf_list[sheet.cell_xf_index(row, column)]
            error = xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else ""
            number_format = book.format_map[style.format_key].format_str
            yield CellFormat(name, row, column, error, style.alignment.indent_level, number_format)


def _of_ods(content: bytes, grids: Mapping[str, Grid]) -> Iterator[CellFormat]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table")
    for table in tables:
        name = table.get(f"{_TABLE}name", "")
        if name not in grids:
            continue
        grid = grids[name]
        for row, cells in zip(range(len(grid)), _repeated(table.iter(f"{_TABLE}table-row"), "rows"), strict=False):
            for column, cell in zip(range(len(grid[0])), _repeated(iter(cells), "columns"), strict=False):
                kinds = {value for key, value in cell.items() if key.endswith("}value-type")}
                shown = re.sub(r"\d", "0", "".join(cell.itertext()).strip()).replace(",", ".")
                number_format = "%" if "percentage" in kinds else shown
                yield CellFormat(name, row, column, "#ERROR!" if "error" in kinds else "", 0, number_format)


def _repeated(elements: Iterator[ElementTree.Element], what: str) -> Iterator[ElementTree.Element]:
    for element in elements:
        for _ in range(int(element.get(f"{_TABLE}number-{what}-repeated", 1))):
            yield element
