"""A program against the names that the second release added."""

from pathlib import Path

from batch_secretary import IID, Instance, Model, approximate, load, solve

instance = Instance(periods=4, vacancies=2, scores=IID(2, range(1, 7)), underage_cost=1)
bounds, exact = approximate(instance), solve(instance).expected_value
print(exact, bounds.lower <= exact <= bounds.upper)
normal = approximate(load(Path(__file__).parent / "instances" / "normal.toml"))
print(round(float(normal.lower), 3), round(float(normal.upper), 3))
print(Model("capped", "At most one offer.", allowed=lambda d, q, m: m <= 1, breaks=[]).name)
