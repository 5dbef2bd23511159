"""Charts as SVG, for page and PDF alike. Import them where they are drawn: matplotlib is slow to load."""

# As many as stay legible on a page.
ROWS_IN_CHART = 38
