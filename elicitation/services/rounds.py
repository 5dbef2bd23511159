from django.utils.translation import gettext as _

from elicitation.models import Assessment, Round, User
from elicitation.refusal import Refusal
from elicitation.services.changes import Affects, changing, record
from elicitation.study_file import StudyContent


def open_questionnaire(user: User, assessment: Assessment) -> None:
    study = assessment.study
    with changing(study, assessment):
        content = StudyContent(study)
        plan = content.plan(assessment)
        if obstacles := [problem.message for problem in assessment.method.problems(plan) if problem.blocks]:
            raise Refusal(_("The questionnaire cannot open yet. %(problem)s") % {"problem": obstacles[0]})
        if not assessment.method.questions(plan):
            raise Refusal(_("There is nothing to ask yet. Finish the setup first."))
        if not content.experts:
            raise Refusal(_("There is nobody to ask yet. Add at least one expert first."))
        current = assessment.rounds.last() or Round(assessment=assessment, number=1)
        current.is_open = True
        current.save()
        record(study, user, "round-opened", Affects.NOTHING, assessment=assessment.key, round=current.number)


def close_questionnaire(user: User, assessment: Assessment) -> None:
    with changing(assessment.study):
        if assessment.rounds.filter(is_open=True).update(is_open=False):
            record(assessment.study, user, "round-closed", Affects.NOTHING, assessment=assessment.key)
