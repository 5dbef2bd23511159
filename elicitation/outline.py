"""Read a pasted, indented list of tasks."""

import re
from typing import NamedTuple

from django.utils.translation import gettext as _

from elicitation.refusal import Refusal
from methods import limits
from methods.schema import without_control_characters

_BULLET = re.compile(r"^[-*•◦▪–·]\s+")


class OutlineItem(NamedTuple):
    depth: int
    name: str


def read_outline(text: str) -> list[OutlineItem]:
    items = []
    indents: list[int] = []
    for number, line in enumerate(text.replace("\ufeff", "").splitlines(), 1):
        name = " ".join(_BULLET.sub("", without_control_characters(line).strip()).split())
        if not name:
            continue
        indent = len(line[: len(line) - len(line.lstrip())].expandtabs(4))
        if not indents or indent > indents[-1]:
            indents.append(indent)
        elif indent in indents:
            del indents[indents.index(indent) + 1 :]
        else:
            message = _("Line %(line)d, “%(name)s”, is indented like no line above it. Line it up with its siblings.")
            raise Refusal(message % {"line": number, "name": name[:60]})
        if len(name) > limits.NAME_LENGTH:
            message = _("Line %(line)d is longer than the limit of %(limit)d characters.")
            raise Refusal(message % {"line": number, "limit": limits.NAME_LENGTH})
        items.append(OutlineItem(len(indents) - 1, name))
    if not items:
        raise Refusal(_("Write at least one task."))
    return items
