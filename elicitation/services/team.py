from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Invitation, Mail, Membership, Role, Study, User
from elicitation.refusal import Refusal
from elicitation.services import mail
from elicitation.services.changes import Affects, changing, record


def invite_member(user: User, study: Study, role: str, email: str, site: str) -> Invitation:
    with changing(study):
        if email and study.memberships.filter(user__email__iexact=email).exists():
            raise Refusal(_("%(email)s is on the team already.") % {"email": email})
        invitation = study.invitations.create(role=role, email=email.lower())
        if email and mail.is_set_up():
            mail.queue(Mail(kind=Mail.Kind.TEAM, invitation=invitation, site=site))
        record(study, user, "member-invited", Affects.NOTHING, role=role, email=invitation.email)
        return invitation


def withdraw_invitation(user: User, invitation: Invitation) -> None:
    with changing(invitation.study):
        invitation.delete()
        record(
            invitation.study,
            user,
            "invitation-withdrawn",
            Affects.NOTHING,
            role=invitation.role,
            email=invitation.email,
        )


def join_team(user: User, invitation: Invitation) -> None:
    study = invitation.study
    with changing(study):
        if invitation.email and invitation.email != user.email.lower():
            message = _("This invitation is for %(invited)s, and you are %(you)s.")
            raise Refusal(message % {"invited": invitation.email, "you": user.email})
        if study.memberships.filter(user=user).exists():
            raise Refusal(_("You are on this team already. The link is for someone else, and still works."))
        if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
            raise Refusal(_("This invitation has been used or withdrawn."))
        study.memberships.create(user=user, role=invitation.role)
        record(study, user, "member-joined", Affects.NOTHING, role=invitation.role)


@transaction.atomic
def join_with_new_account(invitation: Invitation, email: str, password: str) -> User:
    if User.objects.filter(email__iexact=email).exists():
        raise Refusal(_("There is an account for this address. Sign in, and open the link again."))
    user = User(email=email.lower())
    user.set_password(password)
    user.save()
    join_team(user, invitation)
    return user


def change_role(user: User, membership: Membership, role: str | None) -> None:
    """None takes them off the team."""
    study = membership.study
    with changing(study):
        if role != Role.OWNER and not study.memberships.filter(role=Role.OWNER).exclude(pk=membership.pk).exists():
            raise Refusal(_("A study needs an owner. Make someone else an owner first."))
        if role is None:
            membership.delete()
        else:
            study.memberships.filter(pk=membership.pk).update(role=role)
        record(
            study,
            user,
            "role-changed" if role else "member-removed",
            Affects.NOTHING,
            email=membership.user.email,
            role=role,
        )
