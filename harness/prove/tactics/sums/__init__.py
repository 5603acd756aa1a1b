"""Turning the facts of a context into a proof that can be added up by hand.

A *point* gives each unknown a value at which the goal might fail. Of the inequalities that hold
there, we find a sum that is *absurd*, such as 0 < 0, and that is *lightest*: the least work to
read. The conditions that this sum needs become one case of the proof. That repeats until the cases
cover every point.
"""
