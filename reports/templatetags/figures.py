from typing import Any

from django import template

from methods import notation
from reports.charts import ROWS_IN_CHART
from reports.tables import cell_text, show_table

register = template.Library()

register.filter("odds", notation.odds)
register.filter("reliability", notation.reliability)


@register.filter
def hep(value: float | None) -> str:
    return cell_text(value, "hep")


@register.inclusion_tag("results/table.html")
def working_table(table: dict[str, Any], section_url: str, place: int, index: int) -> dict[str, Any]:
    """`place` is the task's, or 0 for the assessment's own tables; `index` is the table's among those."""
    return titled_table(table, f"{section_url}tasks/{place}/charts/{index}.svg")


@register.inclusion_tag("results/table.html")
def titled_table(table: dict[str, Any], chart_url: str = "") -> dict[str, Any]:
    return {
        "table": show_table(table),
        "chart_url": chart_url if "chart" in table else "",
        "count": len(table["rows"]),
        "rows_in_chart": ROWS_IN_CHART,
    }
