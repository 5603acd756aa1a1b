"""The prover: claims evaluated on z3 terms, one Bellman step from any continuation."""
