"""Accounts, studies, the panel, its answers and the runs."""
