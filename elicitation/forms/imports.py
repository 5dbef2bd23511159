from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from xlsxwriter.utility import xl_col_to_name

from elicitation.forms.base import Form
from elicitation.models import Assessment
from elicitation.sheets.table import IGNORED, Choices, Table
from elicitation.sheets.text import CODE_PAGES
from methods import limits


class TableForm(Form):
    file = forms.FileField(
        label=_("A file"),
        help_text=_("CSV, TSV, xlsx, xls or ods."),
        required=False,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
    )
    cells = forms.CharField(
        label=_("Or paste cells"),
        help_text=_("Copy them with their headings."),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "class": "outline"}),
    )

    def clean(self) -> None:
        file, cells = self.cleaned_data.get("file"), self.cleaned_data.get("cells", "").strip()
        if not self.errors and bool(file) == bool(cells):
            self.add_error("file", _("Choose a file or paste cells, but not both."))
        elif (file.size if file else len(cells.encode())) > limits.FILE_BYTES:
            self.add_error("file", _("It is larger than the limit of %d MB.") % (limits.FILE_BYTES >> 20))

    def content(self) -> tuple[str, bytes]:
        file = self.cleaned_data["file"]
        return (file.name, file.read()) if file else ("", self.cleaned_data["cells"].encode())


def posted_choices(posted: Mapping[str, Any]) -> Choices:
    """Roles that were chosen for another sheet or heading row are dropped."""
    row, encoding = posted.get("heading_row", "").strip(), posted.get("encoding", "")
    is_same = posted.get("roles_for") == _basis(posted.get("sheet", ""), row, posted.get("target", ""))
    roles = {one: posted[f"role-{one}"] for one in range(limits.COLUMNS) if is_same and f"role-{one}" in posted}
    is_same_sheet = posted.get("roles_for", "").rpartition("|")[0].rpartition("|")[0] == posted.get("sheet", "")
    heading_row = int(row) if row.isdecimal() and len(row) < 8 and is_same_sheet else None
    return Choices(
        posted.get("sheet", ""), encoding * (encoding in CODE_PAGES), heading_row, roles, posted.get("blank_parent", "")
    )


def _basis(sheet: str, heading_row: object, target: str) -> str:
    return f"{sheet}|{heading_row}|{target.replace('|', '')}"


class ReadingForm(Form):
    """How a table was read, for the analyst to correct."""

    roles_for = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, table: Table, targets: Mapping[str, Assessment], target: str) -> None:
        super().__init__()
        self.table, sheet = table, table.sheet
        self.initial = {"sheet": sheet.name, "heading_row": table.heading.number, "encoding": sheet.encoding}
        self.initial |= {"target": target, "blank_parent": table.choices.blank_parent}
        self.initial["roles_for"] = _basis(sheet.name, table.heading.number, target)
        self._select("sheet", gettext("Sheet"), {one.name: one.name for one in table.sheets})
        if len(table.sheets) == 1:
            self.fields["sheet"].widget = forms.HiddenInput()
        self.fields["heading_row"] = forms.IntegerField(
            label=gettext("Row of the headings"),
            help_text=gettext("0 if there is none."),
            widget=forms.TextInput({"class": "short"}),
        )
        if sheet.encoding:
            self._select("encoding", gettext("Alphabet"), CODE_PAGES)
        if "parent" in table.roles:
            meanings = {
                "": gettext("Not said"),
                "top": gettext("The top level"),
                "above": gettext("The parent above it"),
            }
            self._select("blank_parent", gettext("An empty parent means"), meanings)
        if targets:
            labels = {
                key: str(one) if one.pk else gettext("A new assessment: %s") % one.name for key, one in targets.items()
            }
            self._select("target", gettext("Types and conditions go into"), labels)

    def _select(self, name: str, label: str, choices: Mapping[str, str]) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=list(choices.items()))

    def columns(self) -> list[dict[str, Any]]:
        table = self.table
        labels = {"": gettext("Not recognised"), IGNORED: gettext("Leave it out")}
        labels |= {key: role.label for key, role in table.layout.roles.items()}
        return [
            {
                "number": column,
                "letter": xl_col_to_name(column),
                "heading": table.heading.text(column),
                "samples": list(dict.fromkeys(filter(None, (row.text(column)[:40] for row in table.rows[:50]))))[:3],
                "role": table.roles[column],
                "choices": labels.items(),
            }
            for column in table.used
        ]
