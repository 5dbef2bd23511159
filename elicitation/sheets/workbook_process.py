"""A process that turns a workbook on standard input into JSON on standard output.

One cell in a sheet's far corner makes the reader ask for terabytes and abort, so it never runs in the server itself.
"""

import contextlib
import datetime
import io
import json
import sys
import warnings
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

MEMORY_BYTES = 2 << 30
# Reading formats is a hundred times as slow as reading values.
MOST_CELLS_WITH_FORMATS = 100_000
TOO_LARGE = 3

Grid = list[list[Any]]


def main() -> None:
    most_cells, content = int(sys.argv[1]), sys.stdin.buffer.read()
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has such a limit.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    book, grids, merges = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}, {}
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            sys.exit(TOO_LARGE)
        grids[about.name], merges[about.name] = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges
    if b"xl/workbook.xml" in content:
        _add_formats(content, grids)
    for name, grid in grids.items():
        _fill_merged(grid, merges[name] or [])
    sys.stdout.buffer.write(json.dumps(grids, default=_as_text).encode())


def _add_formats(content: bytes, grids: dict[str, Grid]) -> None:
    """What a person sees, and the values alone do not say: indents, percentages and errors."""
    sys.modules["numpy"] = None  # type: ignore[assignment]  # openpyxl would load it, for nothing.
    import openpyxl

    warnings.simplefilter("ignore")
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for name, grid in grids.items():
        if not grid or len(grid) * len(grid[0]) > MOST_CELLS_WITH_FORMATS:
            continue
        for values, cells in zip(grid, book[name].iter_rows(1, len(grid), 1, len(grid[0])), strict=False):
            for column, cell in enumerate(cells):
                if cell.value is not None:
                    values[column] = _as_seen(values[column], cell)


def _as_seen(value: Any, cell: Any) -> Any:
    if cell.data_type == "e":
        return cell.value
    if isinstance(value, str):
        return "    " * int(cell.alignment.indent) + value
    return f"{value * 100:.15g}%" if isinstance(value, float) and cell.number_format.endswith("%") else value


def _fill_merged(grid: Grid, ranges: list[Any]) -> None:
    """Downwards only: a cell that is merged across columns is a title."""
    for (top, left), (bottom, _) in ranges:
        for row in grid[top + 1 : bottom + 1]:
            row[left : left + 1] = grid[top][left : left + 1]


def _as_text(value: Any) -> str:
    return value.strftime("%Y-%m-%d") if isinstance(value, datetime.date) else str(value)


if __name__ == "__main__":
    main()
