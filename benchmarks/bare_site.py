"""HEPanel's settings, with one more route: a bare view that does one upsert."""

from config.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare_view"
