"""Charts as SVG, for page and PDF alike. Import them where they are drawn: matplotlib is slow to load."""
