"""A line of the benchmarks' table, and how a time is taken."""

import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Figure(NamedTuple):
    work: str
    measured: str
    target: str = ""
    holds: bool = True

    def __str__(self) -> str:
        verdict = self.target and f"{self.target}: {'met' if self.holds else '**missed**'}"
        return f"| {self.work} | {self.measured} | {verdict} |"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.2f}".rstrip("0").rstrip(".") + " s"


def under(work: str, seconds: float, limit: float) -> Figure:
    return Figure(work, duration(seconds), f"under {duration(limit)}", seconds < limit)


def ratio(work: str, times: float, least: float, detail: str = "") -> Figure:
    return Figure(work, f"{times:.3g} ×{detail and f' ({detail})'}", f"at least {least:g} ×", times >= least)


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        result = None  # Freeing the last one is no part of the work.
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return sorted(times)[repeats // 2], result
