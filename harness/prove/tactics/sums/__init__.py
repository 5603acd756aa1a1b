"""Turning the facts of a context into a proof that can be added up by hand.

Fix one way in which the goal might fail. Of the inequalities that hold there, find the lightest
sum that is absurd, and keep the conditions that it needed. Repeat until every way is covered.
"""
