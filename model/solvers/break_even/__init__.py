"""A fast exact solver for a changed model whose objective is the scores, plus something concave.

If J(q, m) = c · (the sum of the m best) + g(q, m), with c > 0 and g concave in m, then rank i gets
an offer just when it reaches its break-even score θ_i = (g(q, i − 1) − g(q, i)) / c, and

    E V(q, S) = g(q, 0) + c · Σ_i E[(S_[i] − θ_i)^+].

No theorem about the model is assumed: the form and the concavity are checked at every state.
"""
