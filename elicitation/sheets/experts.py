"""A table of experts."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from elicitation.sheets.cells import Row, refuse_mangled
from elicitation.sheets.names import Names, fold
from elicitation.sheets.table import Layout, Role, Table
from methods import limits
from methods.notation import read_number
from methods.schema import validate
from methods.study import Education, Expert, Position

_EDUCATION = {
    "high-school": ["secondary school"],
    "bachelor": ["bachelor's", "bachelors", "bachelor's degree", "BSc", "B.Sc", "BS", "BA", "BEng"],
    "master": ["master's", "masters", "master's degree", "MSc", "M.Sc", "MS", "MA", "MEng"],
    "doctorate": ["PhD", "Ph.D", "doctor"],
}


def expert_layout() -> Layout:
    roles = {
        "id": Role(_("Id"), ["expert id", "code"]),
        "name": Role(_("Name"), ["expert", "expert name", "full name"]),
        "email": Role(_("Email address"), ["email address", "mail"]),
        "position": Role(_("Position"), ["job", "job title", "role", "professional position"]),
        "service_years": Role(_("Years of service"), ["years of service", "years", "experience", "service time"]),
        "education": Role(_("Education"), ["education level", "degree", "qualification"]),
        "weight": Role(_("Weight")),
    }
    return Layout(
        roles, lambda found: "" if {"id", "name"} & set(found) else _("there is no “name” or “id” column"), _adjust
    )


def _adjust(headings: list[str], roles: list[str]) -> list[str]:
    is_id = roles.count("name") > 1
    return [
        "id" if is_id and fold(heading) == "expert" else role for heading, role in zip(headings, roles, strict=True)
    ]


def read_experts(table: Table, panel: Sequence[Expert], retired: Sequence[str], fresh: Iterator[str]) -> list[Expert]:
    """Those in the table, as they would then be. An empty cell leaves what is stored."""
    stored, found, rows = {one.id: one for one in panel}, dict[str, Expert](), dict[str, int]()
    if len(table.rows) > limits.EXPERTS:
        table.refuse(
            table.rows[limits.EXPERTS], None, _("there are more than the limit of %d experts") % limits.EXPERTS
        )
    weights = [(row, text) for row in table.rows if (text := table.text(row, "weight"))]
    for row, text in (one for one in weights if ("%" in one[1]) != ("%" in weights[0][1])):
        table.fault(row, table.column("weight"), _("“%s”: give all the weights as percentages, or none") % text)
    for row in table.rows:
        cells = _cells(table, row)
        with table.reading(row, table.column("id" if "id" in cells else "name")):
            key = _key(cells, panel) or next(fresh)
            if key in retired:
                raise ValueError(
                    _("an expert who was removed had the id %s, and earlier runs use it; choose another") % key
                )
            for sign in (fold(key), fold(cells.get("id") or cells.get("email") or cells["name"])):
                if rows.setdefault(sign, row.number) != row.number:
                    raise ValueError(_("this expert stands in row %d already") % rows[sign])
            found[key] = validate(Expert, (stored[key].model_dump() if key in stored else {}) | cells | {"id": key})
    table.refuse_faults()
    return list(found.values())


def _key(cells: dict[str, Any], panel: Sequence[Expert]) -> str | None:
    if "id" in cells:
        return next(iter(Names("", {one.id: () for one in panel}).matches(cells["id"])), cells["id"])
    if not cells.keys() & {"name", "email"}:
        raise ValueError(_("the name is missing"))
    if fold(cells.get("name", "")) in ("total", "sum"):
        raise ValueError(_("this looks like a row of totals; delete it"))
    same = [one.id for one in panel if one.email and one.email.lower() == cells.get("email", "").lower()]
    namesakes = (one for one in panel if one.name and fold(one.name) == fold(cells.get("name", "")))
    same = same or [one.id for one in namesakes if not (one.email and "email" in cells)]
    if len(same) > 1:
        raise ValueError(_("this could be %s; add an “id” column") % " or ".join(same))
    return same[0] if same else None


def _cells(table: Table, row: Row) -> dict[str, Any]:
    cells = {}
    for role in table.layout.roles:
        if text := table.prose(row, role):
            with table.reading(row, table.column(role)):
                value = _value(role, text)
                validate(Expert, {"id": "E", role: value})
                cells[role] = value
    return cells


def _value(role: str, text: str) -> Any:
    if role in ("weight", "service_years"):
        return read_number(refuse_mangled(text).removesuffix("years"), below=100 if role != "weight" else 1e9)
    if role in ("position", "education"):
        keys = get_args(Position if role == "position" else Education)
        return Names(role, {key: _EDUCATION.get(key, []) for key in keys}).find(text)
    if role == "email":
        try:
            validate_email(text)
        except ValidationError:
            raise ValueError(_("“%s” is no email address") % text[:80]) from None
    return refuse_mangled(text) if role == "id" else " ".join(text.split())
