from hiring.dp import table

from batch_secretary import IID, Instance, solve


def test_a_year_of_weeks(benchmark):
    values = range(1, 11)
    rows = benchmark(table, 52, 20, 2.0, values, [0.1] * 10)
    exact = solve(Instance(52, 20, IID(1, values), underage_cost=2)).expected_value
    assert abs(rows[0][0] - exact) < 1e-9
