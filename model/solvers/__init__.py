"""Solvers that rely on the paper's results. No claim is checked against them."""
