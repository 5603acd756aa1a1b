"""From Python to data: a claim and its model's rules, run on unknowns.

Python can treat an unknown differently from a number, so `audit` compares each result with the
code that it came from.
"""
