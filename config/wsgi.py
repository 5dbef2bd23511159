"""The web application, ready to answer."""

import gc
from typing import Any

from django.core.signals import request_finished
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

import config.celery  # noqa: F401  It names the settings, and the broker that jobs go to.

_OBJECTS_WORTH_COLLECTING = 5_000
_COLLECTIONS_TO_A_FULL_ONE = 200


def _collect_garbage(**_signal: Any) -> None:
    """After the page that left it. Left to pile up, it would stop some later page for a tenth of a second."""
    new_objects, _, partial_collections = gc.get_count()
    if new_objects > _OBJECTS_WORTH_COLLECTING:
        # Python's own collections now seldom start, so the full ones are ours to make too.
        gc.collect(2 if partial_collections >= _COLLECTIONS_TO_A_FULL_ONE else 1)


application = get_wsgi_application()
# Now, and not while the first visitor waits.
get_resolver().reverse_dict  # noqa: B018
# What is loaded by now stays to the end, so the collector need not go through it again.
gc.freeze()
request_finished.connect(_collect_garbage)
