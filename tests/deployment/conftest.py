import pytest

from tests.deployment.compose import Team
from tests.mail_server import MailServer


@pytest.fixture(scope="module")
def post_office():
    with MailServer() as running:
        yield running


@pytest.fixture(scope="module")
def team(tmp_path_factory, post_office):
    with Team(tmp_path_factory.mktemp("team"), **post_office.environment) as running:
        running.sign_in_by_token()
        yield running


@pytest.fixture(scope="module")
def single(new_server, post_office):
    with new_server(**post_office.environment) as running:
        running.sign_in_by_token()
        yield running


@pytest.fixture(params=["single", "team"])
def site(request):
    """Each set-up. A module's tests share it, so each leaves it running."""
    return request.getfixturevalue(request.param)
