import gc
import os
import sqlite3
from contextlib import closing

import pytest
from django.core.cache import cache
from django.test import Client
from hypothesis import HealthCheck, settings

import config.celery  # noqa: F401  Without it, Celery would look for a broker of its own choosing.
from elicitation.models import User
from tests.mail_server import MailServer
from tests.processes import Server, hepanel

settings.register_profile(
    "quick", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


SERVICE_FOLDERS = {"browser", "deployment", "releases"}


def pytest_ignore_collect(collection_path, config):
    """Each of `make test`'s processes would spend seconds on importing tests that it then leaves out."""
    if config.option.markexpr == "not service" and collection_path.name in SERVICE_FOLDERS:
        return True
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in SERVICE_FOLDERS or "new_server" in item.fixturenames:
            item.add_marker(pytest.mark.service)
    if os.environ.get("TEST_ON_POSTGRESQL"):
        items[:] = [item for item in items if {"db", "transactional_db"} & set(item.fixturenames)]


def pytest_collection_finish():
    """The libraries and the collected tests stay to the end, so the collector need not go through them again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _forget_rates():
    cache.clear()


@pytest.fixture
def owner(db):
    return User.objects.create(email="owner@example.org")


@pytest.fixture
def outsider(db):
    return User.objects.create(email="outsider@example.org")


@pytest.fixture
def signed_in(owner):
    client = Client()
    client.force_login(owner)
    return client


@pytest.fixture(scope="session")
def new_server(tmp_path_factory):
    """Each gets a copy of one migrated, empty database, which saves it seconds. `Server` itself starts from nothing."""
    migrated = tmp_path_factory.mktemp("migrated")
    assert hepanel(migrated, "migrate", "--noinput").returncode == 0

    def make(**variables):
        folder = tmp_path_factory.mktemp("server")
        (folder / "data").mkdir()
        with (
            closing(sqlite3.connect(migrated / "data" / "hepanel.sqlite3")) as source,
            closing(sqlite3.connect(folder / "data" / "hepanel.sqlite3")) as copy,
        ):
            source.backup(copy)
        return Server(folder, **variables)

    return make


@pytest.fixture
def server(new_server):
    """The real `hepanel serve`, with its real worker, on an empty database."""
    with new_server() as running:
        yield running


@pytest.fixture
def mail_server():
    with MailServer() as running:
        yield running


@pytest.fixture
def smtp(settings, mail_server):
    """This process sends its mail to `mail_server`."""
    settings.EMAIL_BACKEND = "elicitation.jobs.smtp.Backend"
    settings.EMAIL_HOST = "127.0.0.1"
    settings.EMAIL_PORT = mail_server.port
    settings.SENDS_MAIL = True
    settings.PUBLIC_URL = settings.OWN_URL = "https://hra.example.org"
