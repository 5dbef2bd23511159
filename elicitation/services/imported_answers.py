"""From a study file's answers to closed rounds."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils import timezone

from elicitation.models import Answer, Assessment, Expert, Response, Round
from elicitation.study_file import StudyContent
from methods import study as schema
from methods.questions import QuestionKey


def import_answers(assessment: Assessment, answers: Sequence[schema.Answer], experts: dict[str, Expert]) -> None:
    frozen = StudyContent(assessment.study).frozen(assessment).data
    numbers = sorted({answer.round for answer in answers})
    rounds = {number: assessment.rounds.create(number=number, is_open=False, frozen=frozen) for number in numbers}
    on_paper = {(answer.round, answer.expert) for answer in answers if answer.on_paper}
    responses = {
        (number, key): Response(
            round=rounds[number],
            expert=experts[key],
            submitted_at=timezone.now(),
            has_started=True,
            on_paper=(number, key) in on_paper,
        )
        for number, key in dict.fromkeys((answer.round, answer.expert) for answer in answers)
    }
    Response.objects.bulk_create(responses.values())
    rows = [
        Answer(
            response=responses[answer.round, answer.expert],
            task_key=answer.task or "",
            item=answer.item,
            state=Answer.State.CANNOT_JUDGE if answer.value is None else Answer.State.GIVEN,
            value=answer.value,
            comment=answer.comment or "",
            verdict=Answer.Verdict.DECLINED * answer.firm,
            on_paper=answer.on_paper,
            is_hidden=answer.hidden,
            submitted=Answer.content(
                answer.value, answer.comment or "", Answer.Verdict.DECLINED * answer.firm, answer.on_paper
            ),
        )
        for answer in answers
    ]
    Answer.objects.bulk_create(rows, batch_size=2000)
    if len(numbers) > 1:
        _fill_last_round(rounds[numbers[-1]], rows)


def _fill_last_round(last: Round, answers: list[Answer]) -> None:
    """A file holds only what was submitted. Put back what the round started from, so that it can be opened again."""
    asked = {answer.question_key for answer in answers if answer.response.round == last}
    latest: dict[Expert, dict[QuestionKey, Answer]] = defaultdict(dict)
    for answer in sorted(answers, key=lambda answer: answer.response.round.number):
        latest[answer.response.expert][answer.question_key] = answer
    for expert, given in latest.items():
        response = last.responses.get_or_create(expert=expert)[0]
        earlier = {key: answer for key, answer in given.items() if answer.response.round != last}
        again = set() if response.submitted_at else asked
        response.settled = [list(key) for key in earlier if key not in again]
        response.save()
        copies = (answer.copy_for(response) for key, answer in earlier.items() if key in again)
        Answer.objects.bulk_create(copies, batch_size=2000)
