from hiring.dp import table
from hypothesis import given

from batch_secretary import claim_suite, instance_strategy, solve, solver_suite

test_claims = claim_suite("claims.py", require="proved")

SCOPE = "n=1, one-class, one-law, fixed-size, independent"
test_solver = solver_suite("hiring.dp:table", scope=SCOPE, profile="quick")


@given(instance_strategy(scope=SCOPE, periods=8))
def test_the_first_row_starts_with_the_expected_value(instance):
    (d,), (u,) = instance.vacancies, instance.underage_cost
    values, probabilities = zip(*((s[0], p) for s, p in instance.outcomes(1)), strict=True)
    rows = table(instance.periods, d, u, values, probabilities)
    assert rows[0][0] == solve(instance).expected_value
