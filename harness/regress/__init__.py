"""Regression checks of a solver, ours or a user's, in any language."""

TIMEOUT = 20.0
"""Seconds for an answer, by default. It stands here so that reading it imports nothing."""
