from elicitation.models.accounts import ApiToken, User
from elicitation.models.answers import Answer, Response, Round
from elicitation.models.runs import Run
from elicitation.models.studies import Assessment, AuditEntry, Expert, Study, Task

__all__ = [
    "Answer",
    "ApiToken",
    "Assessment",
    "AuditEntry",
    "Expert",
    "Response",
    "Round",
    "Run",
    "Study",
    "Task",
    "User",
]
