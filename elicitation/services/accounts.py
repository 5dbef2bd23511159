import hashlib
import secrets

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX, make_password
from django.core.validators import validate_email
from django.db import transaction
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from elicitation.models import User
from elicitation.refusal import Refusal


def needs_first_account() -> bool:
    """True until someone can sign in. An account made for an API token has no password."""
    return not User.objects.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def first_account_secret() -> str:
    return salted_hmac("first-account", "", algorithm="sha256").hexdigest()[:32]


@transaction.atomic
def create_first_account(email: str, password: str) -> User:
    if not needs_first_account():
        raise Refusal(_("The first account exists already."))
    user = _account_for(email)
    user.set_password(password)
    user.save()
    return user


@transaction.atomic
def issue_api_token(email: str) -> str:
    token = secrets.token_hex(24)
    _account_for(email).api_tokens.create(sha256=token_digest(token))
    return token


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _account_for(email: str) -> User:
    validate_email(email)
    defaults = {"email": email.lower(), "password": make_password(None)}
    return User.objects.get_or_create(email__iexact=email, defaults=defaults)[0]
