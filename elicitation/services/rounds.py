"""Rounds, as in a Delphi study."""

import json
from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from elicitation.models import Answer, Assessment, Response, Round, Run, User
from elicitation.refusal import Refusal
from elicitation.selectors.agreement import Agreement
from elicitation.selectors.history import CountedAnswer, History, values_to_show
from elicitation.selectors.round_snapshot import RoundSnapshot
from elicitation.selectors.study_file import StudyContent
from elicitation.services.changes import Affects, changing, count_submitted, record
from elicitation.services.judgments import set_judged_by
from elicitation.services.spreads import fix_spreads
from methods import limits
from methods.preparation import most_questions
from methods.questions import QuestionKey

Suggestions = dict[tuple[str, QuestionKey], Any]


def open_questionnaire(user: User, assessment: Assessment) -> None:
    """Open the first round, from which on the panel judges, or open the latest again as it was."""
    with changing(assessment.study, assessment):
        current = assessment.rounds.last()
        if current is None:
            current = Round(assessment=assessment, number=1, frozen=_ready_to_ask(assessment).data)
            set_judged_by(user, assessment, "panel")
        if current.shows_scores:
            raise Refusal(_("The experts have been sent their scores, so this round stays closed. Start a new one."))
        current.is_open = True
        current.save()
        _record(user, current, "round-opened")


def close_questionnaire(user: User, assessment: Assessment) -> None:
    with changing(assessment.study):
        if current := assessment.rounds.filter(is_open=True).first():
            assessment.rounds.update(is_open=False)
            _record(user, current, "round-closed")


def set_deadline(user: User, assessment: Assessment, deadline: date | None) -> None:
    with changing(assessment.study):
        current = assessment.rounds.last()
        if current is None:
            raise Refusal(_("Open the questionnaire first."))
        old, new = (day and day.isoformat() for day in (current.deadline, deadline))
        current.deadline = deadline
        current.is_reminded = False
        current.save()
        _record(user, current, "deadline-set", deadline=new, changes=[{"what": "deadline", "old": old, "new": new}])


def start_round(
    user: User,
    assessment: Assessment,
    after: int,
    disputed_from: float | None = None,
    *,
    picked: Collection[QuestionKey] | None = None,
    suggests: bool = False,
) -> Round:
    """Close round `after` and open the next, on the setup as it now is.

    With `disputed_from` or `picked`, a question is asked only if it is disputed at that level, picked, reworded, or
    new to the expert. With `suggests`, the latest run's changes are put to their experts.
    """
    with changing(assessment.study, assessment):
        # Waits for the saves that are under way, and holds back the next until it can see the new round.
        locked = list(assessment.rounds.select_for_update(no_key=True))
        previous = locked[-1] if locked else None
        if previous is None or previous.number != after:
            raise Refusal(_("Another round has been started meanwhile."))
        if after >= limits.ROUNDS:
            raise Refusal(_("An assessment can have at most %(limit)d rounds.") % {"limit": limits.ROUNDS})
        asking = _ready_to_ask(assessment)
        history = History(assessment, asking)
        suggestions = pending_suggestions(history) if suggests else {}
        if suggestions is None:
            raise Refusal(_("The study has changed since the last run, so its suggestions are out of date."))
        carried = _carry_over(history, _to_ask_again(history, disputed_from, picked), suggestions)
        if all(_is_settled(response, asking) for response, _answers in carried if not response.expert.excluded):
            raise Refusal(_("No question is disputed that much, picked or new. Lower the level, or pick some."))
        assessment.rounds.update(is_open=False)
        current = assessment.rounds.create(number=after + 1, is_open=True, frozen=asking.data)
        for response, answers in carried:
            response.round = current
            response.save()
            Answer.objects.bulk_create(answers, batch_size=2000)
        fix_spreads(assessment.study)
        _record(user, current, "round-opened")
        return current


def hide_comment(user: User, answer: Answer, is_hidden: bool) -> None:
    """From the other experts. It stays in the study and its reports."""
    response = answer.response
    with changing(response.round.assessment.study):
        copies = Answer.objects.filter(
            response__expert=response.expert, response__round__assessment=response.round.assessment
        )
        copies.filter(task_key=answer.task_key, item=answer.item).update(is_hidden=is_hidden)
        action = "comment-hidden" if is_hidden else "comment-shown"
        _record(user, response.round, action, expert=response.expert.key, task=answer.task_key, item=answer.item)


def pending_suggestions(history: History) -> Suggestions | None:
    """The latest run's changes that can be put to their experts. None if no final run is up to date."""
    assessment = history.assessment
    if assessment.is_judged_by_analyst:
        return {}  # The run was on the analyst's own figures, which no expert may see.
    run = assessment.study.runs.filter(status=Run.Status.DONE, interim=False).first()
    if run is None or run.is_outdated():
        return None
    standing = history.standing(history.counting)
    suggestions = {}
    for proposed in json.loads(run.overview)["assessments"][assessment.key]["suggestions"]:
        question = history.target.questions[proposed.get("task"), proposed["item"]]
        # A suggestion points towards the others' answers, so with one other it gives that answer away.
        if values_to_show(question, standing[question.key]):
            suggestions[proposed["expert"], question.key] = proposed["value"]
    return suggestions


def _ready_to_ask(assessment: Assessment) -> RoundSnapshot:
    content = StudyContent(assessment.study)
    asking = content.snapshot(assessment)
    if obstacles := [problem.message for problem in assessment.method.problems(asking.plan) if problem.blocks]:
        raise Refusal(_("The questionnaire cannot open yet. %(problem)s") % {"problem": obstacles[0]})
    if not asking.questions:
        raise Refusal(_("There is nothing to ask yet. Finish the setup first."))
    if all(expert.excluded for expert in content.experts):
        raise Refusal(_("There is nobody to ask yet. Add or include at least one expert first."))
    _check_question_count(content, assessment, asking)
    given = count_submitted(assessment.study)
    if given + len(asking.questions) * len(content.experts) > limits.ANSWERS:
        raise Refusal(
            _("This round could take the study past the limit of %(limit)d answers.") % {"limit": limits.ANSWERS}
        )
    return asking


def _check_question_count(content: StudyContent, assessment: Assessment, asking: RoundSnapshot) -> None:
    """No run could use the answers of a study that is over the limit, so nobody is asked for them."""
    others = assessment.study.assessments.exclude(pk=assessment.pk)
    count = len(asking.questions) + sum(len(content.snapshot(other).questions) for other in others)
    most = most_questions(len(content.experts))
    if count > most:
        message = _(
            "The study’s assessments have %(count)d questions in all, and with this panel the limit is %(most)d. "
            "Split the study, or assess fewer tasks."
        )
        raise Refusal(message % {"count": count, "most": most})


def _to_ask_again(history: History, level: float | None, picked: Collection[QuestionKey] | None) -> set[QuestionKey]:
    questions = {key: question for key, question in history.target.questions.items() if not question.is_private}
    if level is None and picked is None:
        return set(questions)
    chosen = set(picked or [])
    if unknown := [key for key in picked or [] if key not in questions]:
        name = " ".join(part for part in unknown[0] if part)
        raise Refusal(_("“%(name)s” is no question that this assessment can ask again.") % {"name": name})
    if level is not None:
        chosen |= Agreement(history).now.disputed(level)
    # Questions that are checked against each other, such as one factor's comparisons, are asked again together.
    groups = {questions[key].group_key for key in chosen} - {None}
    return chosen | {key for key, question in questions.items() if question.group_key in groups}


def _carry_over(
    history: History, again: set[QuestionKey], suggestions: Suggestions
) -> list[tuple[Response, list[Answer]]]:
    """Each expert starts from their latest answers, submitted or not. Those that are settled are not asked again."""
    latest = _latest_answers(history)
    standing = history.standing()
    carried = []
    for expert in history.assessment.study.experts.all():
        response = Response(expert=expert)
        copies = []
        for key, answer in latest[expert.pk].items():
            counted = standing[key].get(expert.key)
            suggestion = suggestions.get((expert.key, key))
            is_submitted = counted is not None and counted.content == answer.counted
            if counted and is_submitted and key not in again and not suggestion and not history.is_reworded(counted):
                response.settled.append(list(key))
                continue
            copy = answer.copy_for(response)
            if counted and suggestion:
                _suggest(copy, counted, suggestion)
            if answer.is_complete and not is_submitted:
                response.has_started = True
            copies.append(copy)
        carried.append((response, copies))
    return carried


def _latest_answers(history: History) -> dict[int, dict[QuestionKey, Answer]]:
    """By the expert's primary key. Answers that no longer fit their question are left out."""
    answers = history.answers.select_related("response__round").defer("response__round__frozen")
    latest: dict[int, dict[QuestionKey, Answer]] = defaultdict(dict)
    for answer in answers.order_by("response__round__number"):
        if history.fits(answer.response.round.number, answer.question_key, answer.value):
            latest[answer.response.expert_id][answer.question_key] = answer
    return latest


def _suggest(answer: Answer, counted: CountedAnswer, suggestion: Any) -> None:
    answer.suggestion = suggestion
    answer.before_suggestion = counted.content["value"]
    answer.verdict = ""


def _is_settled(response: Response, asking: RoundSnapshot) -> bool:
    settled = response.settled_keys
    return all(key in settled for key, question in asking.questions.items() if question.is_for(response.expert.key))


def _record(user: User, current: Round, action: str, **detail: Any) -> None:
    assessment = current.assessment
    record(assessment.study, user, action, Affects.NOTHING, assessment=assessment.key, round=current.number, **detail)
