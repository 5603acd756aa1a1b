"""The prover: claims evaluated on unknowns, one Bellman step from any continuation.

`facts` lists all that a proof assumes, and `kernel` alone can say that a claim is proved. The
other files turn a claim into formulas, and suggest the points at which a fact may help.
"""
