from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from elicitation.models import ApiToken, User
from elicitation.services.accounts import token_digest


class HashedTokenAuthentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Any]:
        token = ApiToken.objects.select_related("user").filter(sha256=token_digest(key)).first()
        if token is None:
            raise AuthenticationFailed(_("Unknown token."))
        if token.used_at is None or token.used_at < timezone.now() - timedelta(hours=1):
            ApiToken.objects.filter(pk=token.pk).update(used_at=timezone.now())
        return token.user, token
