"""Fuzzy AHP with a Bayesian network (Yelam and Kumar 2026)."""
