"""Regression checks of a solver, ours or a user's, in any language."""
