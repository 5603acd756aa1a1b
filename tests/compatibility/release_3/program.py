"""A program against the names that the third release added."""

from batch_secretary import Model, Parameter

beta = Parameter("0 < beta <= 1", default="9/10")
model = Model(
    "discounted",
    "A later reward is worth less.",
    parameters=[beta],
    objective=lambda d, q, m, best, EV, beta: best + beta * EV(q + m),
)
print(model.name, beta.name, beta.default, list(model.parameters))
