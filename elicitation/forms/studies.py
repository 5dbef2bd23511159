from django import forms
from django.utils.translation import gettext_lazy as _

from elicitation.forms.base import Form, TextField
from methods import limits


class StudyForm(Form):
    title = TextField(label=_("Title"), help_text=_("The job that you are analysing."), max_length=limits.NAME_LENGTH)
    description = TextField(
        label=_("Description (optional)"),
        help_text=_("The experts read this first: say what the job is and why you are asking them."),
        required=False,
        max_length=limits.COMMENT_LENGTH,
        widget=forms.Textarea({"rows": 5}),
    )


class UploadForm(Form):
    file = forms.FileField(
        label=_("Study file"),
        help_text=_("A .json file downloaded from HEPanel. It opens as a new study."),
        widget=forms.FileInput({"accept": ".json,application/json"}),
    )


class DuplicateForm(Form):
    title = TextField(label=_("Title"), max_length=limits.NAME_LENGTH)
    with_experts = forms.BooleanField(
        label=_("Take the experts along"), help_text=_("They get new links."), required=False
    )
