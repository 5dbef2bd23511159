"""Results as pages, charts, PDF and CSV."""
