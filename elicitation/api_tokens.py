from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from elicitation.models import ApiToken, User
from elicitation.services.accounts import token_digest


class HashedTokenAuthentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("user").filter(sha256=token_digest(key)).first()
        if token is None:
            raise AuthenticationFailed(_("Unknown token."))
        return token.user, token
