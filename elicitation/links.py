"""An expert's personal link."""

import ipaddress
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from elicitation.models import Expert

_ID_LENGTH = 16


def link_secret(expert: Expert) -> str:
    return expert.link_id + salted_hmac("expert-link", expert.link_id, algorithm="sha256").hexdigest()[:32]


def find_expert(secret: str) -> Expert | None:
    expert = Expert.objects.select_related("study").filter(link_id=secret[:_ID_LENGTH]).first()
    return expert if expert and constant_time_compare(secret, link_secret(expert)) else None


def public_address(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def personal_link(address: str, expert: Expert) -> str:
    return address + reverse("welcome", args=[link_secret(expert)])


def is_loopback(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
