from functools import partial
from typing import get_args

from django.utils.translation import gettext as _

from elicitation.imports.base import Change, Import, Proposal
from elicitation.services import experts
from elicitation.services.changes import fresh_keys
from elicitation.sheets.experts import expert_layout, read_experts
from elicitation.sheets.forms import Column, form_workbook
from elicitation.sheets.table import Layout, Table
from methods.notation import plain_number
from methods.study import Education, Expert, Position


class ExpertImport(Import):
    def layout(self) -> Layout:
        return expert_layout()

    def propose(self, table: Table) -> Proposal:
        stored = {one.id: one for one in self.content.panel}
        fresh = fresh_keys(self.study, "E", [*stored, *(table.text(row, "id").upper() for row in table.rows)])
        given = read_experts(table, self.content.panel, self.study.retired_keys, fresh)
        changes = [
            Change(row.number, one.id, _in_words(stored[one.id]) if one.id in stored else None, _in_words(one))
            for row, one in zip(table.rows, given, strict=True)
        ]
        return Proposal(changes, partial(experts.import_experts, study=self.study, given=given))

    def template(self) -> bytes:
        lists = {"position": get_args(Position), "education": get_args(Education)}
        columns = [
            Column(role, 28 if role in ("name", "email") else 14, lists.get(role, ())) for role in self.layout().roles
        ]
        rows = [[getattr(one, column.heading) for column in columns] for one in self.content.panel]
        advice = _("A row for each expert. Only the name is needed; leave the id empty for someone new.")
        return form_workbook(_("Experts"), [self.study.title, advice], columns, rows)


def _in_words(expert: Expert) -> str:
    years = expert.service_years is not None and _("%s years") % plain_number(expert.service_years)
    weight = expert.weight and _("weight %s") % plain_number(expert.weight)
    return "; ".join(
        str(one) for one in (expert.name, expert.email, expert.position, years, expert.education, weight) if one
    )
