"""The human error assessment and reduction technique (HEART) and its variants."""
