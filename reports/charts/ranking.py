"""Subtasks from worst to best, on a log scale."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from methods.notation import power_of_ten
from reports.charts.canvas import MAIN, SECONDARY, add_legend, draw, label_rows
from reports.report import Row, Section


def ranking_chart(section: Section, rows: Sequence[Row], *, narrow: bool = False) -> str:
    def paint(axes: Axes) -> None:
        places = range(len(rows))
        axes.plot(
            [row.hep or math.nan for row in rows],
            places,
            "o",
            color=MAIN,
            label=section.method.name,
            zorder=3,
        )
        for index, (comparison, (colour, shape)) in enumerate(zip(section.comparisons, SECONDARY, strict=False)):
            heps = [row.compared[index] or math.nan for row in rows]
            axes.plot(heps, places, shape, color=colour, fillstyle="none", markersize=5.5, label=comparison["label"])
        label_rows(axes, [row.label for row in rows], narrow=narrow)
        _log_axis(axes, section, most_ticks=4 if narrow else 8)
        axes.grid(True)
        axes.tick_params(axis="x", labeltop=len(rows) > 12)
        if section.comparisons:
            add_legend(axes, narrow=narrow)

    return draw(paint, narrow=narrow, rows=len(rows), series=1 + len(section.comparisons))


def _log_axis(axes: Axes, section: Section, most_ticks: int) -> None:
    # From all of the section's rows, so that a chart split over pages keeps one scale.
    heps = [hep for row in section.ranked for hep in (row.hep, *row.compared) if hep] or [1.0]
    high = math.ceil(math.log10(max(heps)))
    low = max(min(math.floor(math.log10(min(heps))), high - 1), -300)
    powers = range(high, low - 1, -math.ceil((high - low + 1) / most_ticks))
    axes.set_xscale("log")
    axes.set_xlim(10.0**low / 1.3, 10.0**high * 1.3)
    axes.set_xticks([10.0**power for power in powers], [power_of_ten(power) if power else "1" for power in powers])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel(_("HEP (log scale)"))
