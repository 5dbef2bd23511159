from typing import Any

from django import template

from methods import notation
from reports.tables import cell_text, show_table

register = template.Library()

register.filter("odds", notation.odds)
register.filter("reliability", notation.reliability)


@register.filter
def hep(value: float | None) -> str:
    return cell_text(value, "hep")


@register.inclusion_tag("results/table.html")
def working_table(table: dict[str, Any]) -> dict[str, Any]:
    return {"table": show_table(table)}
