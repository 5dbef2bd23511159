"""What each mail says."""

from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.validators import validate_email
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from elicitation.links import invitation_link, personal_link
from elicitation.models import Mail
from elicitation.models.team import INVITATION_DAYS


def write_letter(mail: Mail) -> EmailMessage:
    """A ValueError says why it cannot be written."""
    if mail.expert and mail.round:
        if not mail.round.is_open:
            raise ValueError(_("the questionnaire closed before it could be sent"))
        subject = _("Reminder: %(title)s") if mail.kind == Mail.Kind.REMINDER else _("Your view is needed: %(title)s")
        recipient, study, link = mail.expert.email, mail.expert.study, personal_link(mail.site, mail.expert)
        template = "mail/expert.txt"
    elif mail.invitation:
        subject, template = _("Join the team of: %(title)s"), "mail/team.txt"
        recipient, study, link = (
            mail.invitation.email,
            mail.invitation.study,
            invitation_link(mail.site, mail.invitation),
        )
    else:
        assert mail.user is not None
        subject, template, recipient, study = (
            _("Set a new HEPanel password"),
            "mail/password.txt",
            mail.user.email,
            None,
        )
        proof = [urlsafe_base64_encode(str(mail.user.pk).encode()), default_token_generator.make_token(mail.user)]
        link = mail.site + reverse("new-password", args=proof)
    try:
        validate_email(recipient)
    except ValidationError:
        raise ValueError(_("the email address is not valid")) from None
    body = render_to_string(template, {"mail": mail, "study": study, "link": link, "days": INVITATION_DAYS})
    # A line break in a title must not start a header of its own.
    return EmailMessage(" ".join((subject % {"title": study and study.title[:150]}).split()), body, to=[recipient])
