from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.forms.base import Form, NumberField, TextField
from methods import limits


class MeasureForm(Form):
    name = TextField(label=_("What will be done?"), max_length=limits.NAME_LENGTH, widget=forms.Textarea({"rows": 2}))
    owner = TextField(label=_("Who sees to it? (optional)"), max_length=limits.NAME_LENGTH, required=False)
    improvement = NumberField(
        label=_("Expected improvement"),
        help_text=_("How much of this problem will it remove? Write it as in 50%. 100% removes it fully."),
    )

    def __init__(self, tasks: Mapping[str, str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if len(tasks) > 1:
            self.fields["tasks"] = forms.MultipleChoiceField(
                label=_("In which tasks? (optional)"),
                help_text=_("With none ticked, it applies to every task that has this condition."),
                choices=list(tasks.items()),
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def clean_name(self) -> str:
        return " ".join(self.cleaned_data["name"].split())

    def clean_improvement(self) -> float:
        if not 0 <= self.cleaned_data["improvement"] <= 1:
            raise forms.ValidationError(_("Give a share from 0 to 1, or a percentage with its sign, such as 50%."))
        return self.cleaned_data["improvement"]
