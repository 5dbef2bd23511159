"""The web application, ready to answer."""

import gc

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

import config.celery  # noqa: F401  It names the settings, and the broker that jobs go to.

application = get_wsgi_application()
# Now, and not while the first visitor waits.
get_resolver().reverse_dict  # noqa: B018
# A large run's results are a million objects with no cycle, which the collector would go through again and again.
gc.freeze()
gc.set_threshold(100_000, 10, 10)
