"""What the analyst should do next."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from elicitation.study_file import StudyContent
from elicitation.turnout import Turnout


class Step(NamedTuple):
    advice: str
    label: str
    url: str


def next_step(content: StudyContent, turnouts: list[Turnout]) -> Step | None:
    """None once there is something to run."""
    study = content.study
    if any(turnout.can_run for turnout in turnouts):
        return None
    if not content.tree.by_pk and all(turnout.assessment.method.assesses_tasks for turnout in turnouts):
        return Step(
            _("Break the job into the tasks that people carry out."),
            _("Add tasks"),
            reverse("tasks", args=[study.pk]),
        )
    if not turnouts:
        url = reverse("new-assessment", args=[study.pk])
        return Step(_("Choose how the tasks will be assessed."), _("Choose a method"), url)
    turnout = max(turnouts, key=lambda turnout: (turnout.round is not None, turnout.is_set_up))
    if not turnout.is_set_up:
        url = turnout.assessment.get_absolute_url()
        return Step(_("Say what the experts will be asked about."), _("Set up the assessment"), url)
    if not turnout.questions:
        return None
    if not content.experts:
        return Step(_("Add the people who know the job."), _("Add experts"), reverse("experts", args=[study.pk]))
    url = reverse("responses", args=[study.pk, turnout.assessment.pk])
    if turnout.round and turnout.round.is_open:
        return Step(_("Send each expert their personal link, and wait for the answers."), _("Links and progress"), url)
    return Step(_("Look through the questionnaire and open it."), _("Go to the questionnaire"), url)
