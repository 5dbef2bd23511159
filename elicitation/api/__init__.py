"""The routes under /api/v1/. They call the same services as the pages."""
