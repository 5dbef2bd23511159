import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX, make_password
from django.core.validators import validate_email
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from elicitation.models import ApiToken, Mail, User
from elicitation.refusal import Refusal
from elicitation.services import mail


def needs_first_account() -> bool:
    """True until someone can sign in. An account made for an API token has no password."""
    return not User.objects.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def first_account_secret() -> str:
    return salted_hmac("first-account", "", algorithm="sha256").hexdigest()[:32]


def first_account_link(address: str) -> str:
    return address + reverse("first-account", args=[first_account_secret()])


@transaction.atomic
def create_first_account(email: str, password: str) -> User:
    if not needs_first_account():
        raise Refusal(_("The first account exists already."))
    user = _account_for(email)
    user.set_password(password)
    user.save()
    return user


@transaction.atomic
def issue_api_token(email: str, name: str = "") -> str:
    token = secrets.token_hex(24)
    _account_for(email).api_tokens.create(sha256=token_digest(token), name=name)
    return token


def revoke_api_token(token: ApiToken) -> None:
    token.delete()


@transaction.atomic
def request_new_password(email: str) -> None:
    """Gives no sign of whether the account exists."""
    user = User.objects.filter(email__iexact=email).first()
    recent = timezone.now() - timedelta(minutes=1)
    if user and mail.is_set_up() and not user.mails.filter(due_at__gt=recent).exists():
        # Never the request's own Host header: anyone can send this request, with any host.
        mail.queue(Mail(kind=Mail.Kind.PASSWORD, user=user, site=settings.OWN_URL))


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _account_for(email: str) -> User:
    validate_email(email)
    defaults = {"email": email.lower(), "password": make_password(None)}
    return User.objects.get_or_create(email__iexact=email, defaults=defaults)[0]
