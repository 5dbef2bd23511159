from collections.abc import Mapping

from django import template

register = template.Library()


@register.filter
def part(entry: Mapping[str, str], name: str) -> str:
    return entry.get(name, "")
