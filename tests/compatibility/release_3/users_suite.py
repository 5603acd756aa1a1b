"""A test file of a user's own project, which pytest is started beside."""

from batch_secretary import solver_suite

test_solver = solver_suite(
    "table_solver.py:table", profile="quick", scope="n=1, T<=6, d<=4, one-law, no-cost"
)
