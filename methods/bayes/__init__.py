"""Bayesian networks of two-state nodes: each cause is absent or present."""
