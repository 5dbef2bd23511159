"""Order the nodes of a tree or a network."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter


def sources_first(sources: Mapping[str, Iterable[str]]) -> list[str]:
    """The keys, each after those that feed it. A ValueError names a cycle."""
    try:
        return [name for name in TopologicalSorter(sources).static_order() if name in sources]
    except CycleError as error:
        raise ValueError(f"this makes a cycle: {' → '.join(error.args[1])}") from None
