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
def working_table(table: dict[str, Any], section_url: str = "", place: int = 0) -> dict[str, Any]:
    """An assessment's own tables can have a chart, which is found by their place."""
    chart_url = f"{section_url}charts/{place}.svg" if section_url and "chart" in table else ""
    return {
        "table": show_table(table),
        "chart_url": chart_url,
        "count": len(table["rows"]),
        "rows_in_chart": ROWS_IN_CHART,
    }
