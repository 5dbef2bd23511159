import uuid

from django.db import models

from elicitation.models.accounts import User
from elicitation.models.studies import Study


class Upload(models.Model):
    """A table between its preview and its import. In the database, since the web servers share no disk."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    study = models.ForeignKey(Study, models.CASCADE, related_name="uploads")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255, blank=True)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name
