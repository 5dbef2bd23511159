"""Settings, URLs, Celery and the hepanel command."""

import gc

# Before any process's imports. At its default the collector takes a seventh of a report's time, and finds little:
# a large run's results are a million objects with no cycle.
gc.set_threshold(200_000, 10, 10)
