"""Who works on a study."""

from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from elicitation.models.accounts import User
from elicitation.models.studies import Study, new_link_id

INVITATION_DAYS = 14


class Role(models.TextChoices):
    OWNER = "owner", _("Owner")
    ANALYST = "analyst", _("Analyst")
    REVIEWER = "reviewer", _("Reviewer")


class Membership(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["study", "user"], name="one_role_per_member"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="known_role"),
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.role}"


class Invitation(models.Model):
    """To join a study's team. It is deleted when it is accepted, so its link works once."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=20, choices=Role)
    email = models.EmailField(blank=True)  # With one, only that address can accept.
    link_id = models.CharField(max_length=16, unique=True, default=new_link_id)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.email or self.link_id}, {self.role}"

    @property
    def has_expired(self) -> bool:
        return timezone.now() > self.created_at + timedelta(days=INVITATION_DAYS)
