"""A program against the names and arguments that the fifth release added."""

from pathlib import Path

from batch_secretary import Instances, Policy, at_most, claim, for_every, load, verify

die = Path(__file__).with_name("die.toml")
nobody = Policy("nobody", lambda p, s, q: 0)


@claim("old.idle", "Hiring nobody is optimal.", domain=Instances(rival=nobody), expected="refuted")
@for_every("0 <= q < d")
def idle(p, s, q):
    yield at_most(p.V(q, s), p.rival.V(q, s))


@claim("old.mean", "A mean of V is at least one of EV.")
def mean(p):
    yield at_most(p.mean(lambda s: p.EV(0, s)), p.mean(lambda s: p.V(0, s)))


report = verify(idle, mean, instance=[die, load(die)], profile="quick")
for result in report.results:
    print(result.id, result.verdict, result.every_size, result.as_expected)
