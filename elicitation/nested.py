"""Read and write one value deep inside a setup or the options."""

from typing import Any

from methods.errors import Path


def value_at(data: Any, path: Path) -> Any:
    for step in path:
        data = data.get(step) if isinstance(data, dict) else None
    return data


def with_value(data: dict[Any, Any], path: Path, value: Any) -> dict[Any, Any]:
    """A copy with `value` at `path`. None removes the key, and with it any object that this leaves empty."""
    step, rest = path[0], path[1:]
    if rest:
        value = with_value(data.get(step) or {}, rest, value) or None
    if value is None:
        return {key: kept for key, kept in data.items() if key != step}
    return {**data, step: value}
