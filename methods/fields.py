"""How a method describes its settings, so that any front end can draw a form for them.

These say how to ask. What is valid is said once, by the method's pydantic models and its `check`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from methods.errors import Path


@dataclass(frozen=True)
class Choice:
    value: str | int
    label: str
    help: str = ""


@dataclass(frozen=True)
class Field:
    path: Path
    kind: Literal["number", "integer", "text", "lines", "flag", "one", "many"]
    label: str
    help: str = ""
    choices: Sequence[Choice] = ()
    default: Any = None  # What an empty field means.
    required: bool = False
    advanced: bool = False
    about_expert: str | None = None  # Shown with that expert's name, and removed with them.


@dataclass(frozen=True)
class RecordList:
    """A list in the setup that the analyst can add to, edit and shorten. Each record has an id and a name."""

    key: str
    title: str
    noun: str
    help: str
    id_prefix: str
    fields: Sequence[Field]
