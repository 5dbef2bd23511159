"""How often someone may ask. An expert is counted by their link, since a whole room may share one address."""

import hashlib
import ipaddress
import logging
import time
from contextlib import suppress
from functools import cache as memoize
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest

from methods.schema import without_control_characters

if TYPE_CHECKING:
    from redis import Redis

logger = logging.getLogger(__name__)

PER_MINUTE_BY_LINK = 1200
PER_MINUTE_BY_API_USER = 3000
PASSWORD_FORMS_PER_MINUTE_BY_ADDRESS = 60
_REDIS_TIMEOUT_SECONDS = 0.25
_SECONDS_WITHOUT_REDIS = 30


def client_address(request: HttpRequest) -> str | None:
    """Only the entries that our own proxies added can be believed."""
    chain = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for entry in chain[-1 - settings.PROXIES :]:
        with suppress(ValueError):
            return str(ipaddress.ip_address(entry.strip()))
    return None


def typed_address(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    credentials = credentials or {}
    typed = credentials.get("username") or credentials.get("email") or request.POST.get("username", "")
    return without_control_characters(typed).strip().lower()[:254]


def is_too_often(request: HttpRequest) -> bool:
    section, _slash, rest = request.path.removeprefix("/").partition("/")
    if section == "answer":
        secret = rest.partition("/")[0]
        return count_request(f"link {secret}") > PER_MINUTE_BY_LINK
    is_password_form = request.method == "POST" and section in ("sign-in", "password", "join", "first-account")
    if is_password_form:
        return count_request(f"address {client_address(request)}") > PASSWORD_FORMS_PER_MINUTE_BY_ADDRESS
    return False


def count_request(sender: str) -> int:
    """How many requests they have sent in this minute: to all processes with Redis, otherwise to this one."""
    # Hashed, since a link is as good as a password.
    key = f"hepanel-rate:{hashlib.sha256(sender.encode()).hexdigest()[:32]}:{int(time.time() // 60)}"
    own_count = cache.get(key, 0) + 1
    cache.set(key, own_count, 60)
    return max(own_count, _count_in_redis(key))


def _count_in_redis(key: str) -> int:
    """Zero while Redis is away, so that its outage stops nobody."""
    if not settings.REDIS_URL or cache.get("redis-is-away"):
        return 0
    try:
        pipeline = _redis(settings.REDIS_URL).pipeline()
        pipeline.incr(key)
        pipeline.expire(key, 60)
        count, _has_expiry = pipeline.execute()
    except Exception as error:  # Also an option in the address that only Celery knows.
        logger.warning("Redis does not answer, so this process counts requests by itself for now: %s", error)
        cache.set("redis-is-away", True, _SECONDS_WITHOUT_REDIS)
        return 0
    return count


@memoize
def _redis(url: str) -> "Redis":
    # A tenth of the server's start, which one computer has no use for.
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(
        url,
        socket_timeout=_REDIS_TIMEOUT_SECONDS,
        socket_connect_timeout=_REDIS_TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), 0),
        **settings.REDIS_TLS,
    )
