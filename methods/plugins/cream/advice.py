"""A first idea for a control measure for each performance condition. They are HEPanel's own, not the method's."""

from methods.plugins.cream.tables import CPCS
from methods.questions import Question

_ADVICE = {
    "C1": "Settle who does what and whom to call, and have managers follow up on reported problems.",
    "C2": "Improve the light, noise, temperature and room at the place of work.",
    "C3": "Try the controls and displays with their users, and mend what misleads them.",
    "C4": "Walk through the procedure with those who use it, and keep it at hand and up to date.",
    "C5": "Do one thing at a time: move other duties to another person or another hour.",
    "C6": "Plan from how long the task really takes, with a margin for checks.",
    "C7": "Move the task to the day shift, or protect rest before it.",
    "C8": "Practise the task at set intervals, and pair newcomers with someone experienced.",
    "C9": "Brief together before the task, and agree how to speak up and hand over.",
}


def advice_on(question: Question) -> str:
    """None for a condition that the analyst has renamed, since it may now mean something else."""
    return _ADVICE[question.item] if question.item in CPCS and CPCS[question.item].name == question.subject else ""


def best_level(question: Question) -> str:
    """An own tree may have other words; then it is the highest."""
    levels, offered = CPCS[question.item].levels, list(getattr(question.kind, "labels", {}))
    best = min(reversed(levels), key=lambda name: levels[name].effect)
    return best if best in offered else offered[-1]
