"""Theorem 1(v) for normal scores. Usage: python examples/normal_picture.py OUTPUT.png"""

import sys
from fractions import Fraction

from matplotlib.figure import Figure

from batch_secretary import Continuous, Instance, approximate

figure = Figure(figsize=(6, 3.6), layout="constrained")
axes = figure.subplots()
correlations = [Fraction(k, 10) for k in range(10)]
for sd in (3, 2, 1):
    laws = (Continuous(3, "normal", mean=10, sd=sd, correlation=rho) for rho in correlations)
    values = [approximate(Instance(5, 4, law)).expected_value for law in laws]
    axes.plot(correlations, values, marker="o", label=f"variance {sd**2}")
axes.set(xlabel="correlation within a batch", ylabel="expected value")
axes.set_title("Normal scores of mean 10; T = 5, n = 3, d = 4")
axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
figure.savefig(sys.argv[1], dpi=110)
