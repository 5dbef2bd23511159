import pytest
from django.urls import reverse

from tests.elicitation.cast import finished_run, stored_study


@pytest.fixture
def fetch(owner, signed_in):
    def run(source, **options):
        done = finished_run(owner, stored_study(owner, source), **options)
        return lambda name, *args, **query: signed_in.get(reverse(name, args=[done.pk, *args], query=query))

    return run
