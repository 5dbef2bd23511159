"""The columns of a table of answers: long, with a row for each answer, or wide, with a column for each expert."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from elicitation.sheets.names import fold
from elicitation.sheets.table import Layout, Role
from methods.study import Expert

PER_EXPERT = ("value", "confidence", "comment")


def answer_layout(experts: Sequence[Expert]) -> Layout:
    roles = {
        "expert": Role(_("Expert"), ["expert id", "respondent", "rater", "assessor"]),
        "task": Role(_("Task"), ["task id", "subtask", "subtask id"]),
        "item": Role(_("Question’s id"), ["item id", "epc", "cpc", "condition", "question id"]),
        "value": Role(_("Answer"), ["answer", "your answer", "rating", "response", "term", "opinion", "hep", "apoa"]),
        "confidence": Role(_("Confidence"), ["how sure are you?", "certainty"]),
        "comment": Role(_("Comment"), ["comments", "remark", "remarks", "note", "notes"]),
        "part": Role(_("Part of an answer"), ["state"]),
        "round": Role(_("Round")),
        "assessment": Role(_("Assessment")),
        "study": Role(_("Study")),
        "status": Role(_("Status")),
        "marks": Role(_("Marks")),
        "about": Role(_("Task’s name (a check)"), ["task name"]),
        "question": Role(_("Wording (a check)")),
        "run": Role(_("Kind of run")),
    }
    namesakes = Counter(fold(expert.name or "") for expert in experts)
    for expert in experts:
        names = [one for one in (expert.id, expert.name, expert.name and f"{expert.id} {expert.name}") if one]
        if namesakes[fold(expert.name or "")] > 1 and expert.name:
            names.remove(expert.name)
        for part in PER_EXPERT:
            headings = [form for name in names for form in (f"{name} {part}", f"{part} {name}")]
            label = f"{roles[part].label}: {names[-1]}"
            roles[f"{part}={expert.id}"] = Role(label, headings + names * (part == "value"))
    return Layout(roles, _needs, _adjust)


def _needs(roles: list[str]) -> str:
    if any(role.startswith("value=") for role in roles):
        if {"expert", *PER_EXPERT} & set(roles):
            return _("the table has a column for each expert, and an expert, value, confidence or comment column too")
        return "" if {"task", "item"} & set(roles) else _("there is no “task” or “item” column")
    if missing := [f"“{role}”" for role in ("expert", "value") if role not in roles]:
        message = _(
            "there is no column %s. The headings are expert, task, item and value, or task, item and each expert"
        )
        return message % " or ".join(missing)
    return ""


def _adjust(headings: list[str], roles: list[str]) -> list[str]:
    """In a wide table, a plain “confidence” or “comment” is of the expert on its left, unless it could be anyone’s."""
    experts = [column for column, role in enumerate(roles) if role.startswith("value=")]
    if len(experts) > 1:
        roles = ["" if role in PER_EXPERT[1:] and roles.index(role) > experts[-1] else role for role in roles]
    adjusted, expert = [], None
    for heading, role in zip(headings, roles, strict=True):
        expert = role.partition("=")[2] if role.startswith("value=") else expert if role else None
        is_question = heading.strip().lower() == "question" and "item" not in roles
        adjusted.append(f"{role}={expert}" if expert and role in PER_EXPERT[1:] else "item" if is_question else role)
    return adjusted
