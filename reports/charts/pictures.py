"""The pictures that a method can return."""

from typing import Any

from reports.charts.fuzzy_system import system_chart
from reports.charts.graph import graph_chart


def draw_picture(picture: dict[str, Any], *, narrow: bool = False) -> str:
    return (graph_chart if picture["kind"] == "graph" else system_chart)(picture, narrow=narrow)
