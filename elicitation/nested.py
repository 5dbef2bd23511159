"""Read and write one value deep inside a setup or the options."""

from typing import Any

from methods.errors import Path


def value_at(data: Any, path: Path) -> Any:
    for step in path:
        data = data[step] if isinstance(step, int) else (data or {}).get(step)
    return data


def with_value(data: Any, path: Path, value: Any) -> Any:
    """A copy with `value` at `path`. None removes the key, and with it any object that this leaves empty."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return [with_value(entry, rest, value) if index == step else entry for index, entry in enumerate(data)]
    if rest:
        value = with_value(data.get(step) or {}, rest, value) or None
    if value is None:
        return {key: kept for key, kept in data.items() if key != step}
    return {**data, step: value}
