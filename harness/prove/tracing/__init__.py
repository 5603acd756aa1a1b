"""Tracing: running a claim and its model's rules on unknowns, to get them as formulas.

An *unknown* is an object that stands for any number, and records what is done with it. Python can
treat one differently from a number. So the guards of `user_code` watch the trace, and `audit`
compares its result with the code that it came from.
"""
