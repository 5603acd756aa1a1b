"""A program against the names that the fourth release added."""

from pathlib import Path

from batch_secretary import Instances, instance_strategy, one_more, verify

claims = Path(__file__).with_name("claims.py")
report = verify("old.half", "old.false", claims=claims, profile="quick", seed=1, workers=1)
print(report.as_expected, bool(report))
for result in report.results:
    print(result.id, result.model, result.verdict, result.every_size, result.as_expected)
example = report.results[-1].counterexample
print(example.instance.periods, example.period, list(example.inputs), example.parameters)
print(one_more((0, 2), 0), instance_strategy(Instances(), periods=2, vacancies=2) is not None)
