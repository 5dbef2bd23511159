"""The environment's variables, checked. docs/running.md lists them."""

import os
from difflib import get_close_matches
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

OWN_NAMES = [
    f"HEPANEL_{name}" for name in ("DATA_DIR", "PUBLIC_URL", "SECRET_KEY", "MAIL_FROM", "PROXIES", "RUN_SECONDS")
]
_SHORTEST_KEY = 50


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def refuse_misspelt_names() -> None:
    for name in os.environ.keys() - OWN_NAMES:
        shared = [one for one in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL") if name == f"HEPANEL_{one}"]
        if name.startswith("HEPANEL") and (meant := shared or get_close_matches(name, OWN_NAMES, 1, 0.88)):
            raise ImproperlyConfigured(f"there is no setting {name}; is it {meant[0]}?")


def whole_number(name: str, default: int, least: int) -> int:
    if text(name) and not (text(name).isascii() and text(name).isdecimal() and int(text(name)) >= least):
        raise ImproperlyConfigured(f"{name} must be a whole number from {least}, not {text(name)}")
    return int(text(name) or default)


def url(name: str, *schemes: str) -> str:
    """The message leaves the value out, since it may hold a password."""
    try:
        parts = urlsplit(text(name))
        is_right = text(name).startswith(tuple(f"{scheme}://" for scheme in schemes)) and parts.port != 0
        # A database with no host is a file, or is reached by a local socket.
        is_right &= bool(parts.path.strip("/") if name == "DATABASE_URL" else parts.hostname)
    except ValueError:
        is_right = False
    if text(name) and not is_right:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(
            f"{name} must look like {starts}host:port/…, with any odd sign in a password %-encoded"
        )
    return text(name)


def public_url() -> str:
    address = url("HEPANEL_PUBLIC_URL", "http", "https").rstrip("/")
    if address and (urlsplit(address).path or set(address) & set("?#@")):
        raise ImproperlyConfigured("HEPANEL_PUBLIC_URL must look like https://host, with nothing more")
    return address


def secret_key() -> str:
    key = text("HEPANEL_SECRET_KEY")
    if key and (len(key) < _SHORTEST_KEY or len(set(key)) < 10):
        raise ImproperlyConfigured(f"HEPANEL_SECRET_KEY must be at least {_SHORTEST_KEY} random characters")
    return key


def database() -> dict[str, Any] | None:
    address = url("DATABASE_URL", "postgres", "postgresql", "sqlite")
    return dict(environ.Env.db_url_config(address)) if address else None


def mail_settings() -> dict[str, Any]:
    if not (address := url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl")):
        return {}
    if "@" not in text("HEPANEL_MAIL_FROM"):
        raise ImproperlyConfigured("with EMAIL_URL, HEPANEL_MAIL_FROM must be the sender’s address")
    return environ.Env.email_url_config(address) | {"DEFAULT_FROM_EMAIL": text("HEPANEL_MAIL_FROM")}
