"""Settings, URLs, Celery and the hepanel command."""
