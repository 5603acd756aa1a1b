"""Screening: a claim's own code, run in floats on thousands of instances at once.

A *shape* is what such instances share, such as T, n and d. A *population* fills a shape with
numbers. An instance on which the claim seems to fail is a *hit*, and counts only once the literal
recursion has refuted the claim on it.

Start with `hunt.py`, which chooses the populations, and `comparisons.py`, which evaluates one.
`survey.py` says what a screening that finds nothing can promise.
"""
