"""Order and place the nodes of a tree or a network."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter


def sources_first(sources: Mapping[str, Iterable[str]]) -> list[str]:
    """The keys, each after those that feed it. A ValueError names a cycle."""
    try:
        return [name for name in TopologicalSorter(sources).static_order() if name in sources]
    except CycleError as error:
        raise ValueError(f"this makes a cycle: {' → '.join(error.args[1])}") from None


def layout(sources: dict[str, list[str]]) -> dict[str, tuple[int, float]]:
    """Each box's column and row. Those with no source come in the order in which the last boxes use them."""
    used = {source for feeding in sources.values() for source in feeding}
    waiting, seen, starts = [key for key in reversed(sources) if key not in used], set(), []
    while waiting:
        if (key := waiting.pop()) not in seen:
            seen.add(key)
            waiting += reversed(sources[key])
            starts += [key] * (not sources[key])
    places = {key: (0, float(row)) for row, key in enumerate(starts)}
    taken: dict[int, list[float]] = defaultdict(list)
    for key in filter(sources.get, sources_first(sources)):
        columns, rows = zip(*(places[source] for source in sources[key]), strict=True)
        column, row = max(columns) + 1, sum(rows) / len(rows)
        while any(abs(row - other) < 1 for other in taken[column]):
            row += 0.5
        taken[column].append(row)
        places[key] = (column, row)
    return places
