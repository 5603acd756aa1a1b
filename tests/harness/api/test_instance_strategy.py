"""`instance_strategy`: its instances are in the domain and the bounds, and shrink to the least."""

import pytest
from hypothesis import HealthCheck, find, given, settings
from hypothesis import strategies as st

from batch_secretary import IID, InputError, Instance, Instances, Joint, instance_strategy, solve
from batch_secretary.harness.regress.scope import WORDS, SolverScope
from batch_secretary.properties.domains.cases import Case

DOMAINS = st.builds(
    Instances,
    scores=st.sampled_from(["independent", "identical", "markov", "changing-markov"]),
    classes=st.sampled_from(["one", "several"]),
    batch_size=st.sampled_from(["fixed", "random"]),
    positive_scores=st.booleans(),
    ordered_costs=st.booleans(),
)


@given(DOMAINS, st.integers(1, 30), st.integers(1, 15), st.integers(0, 30), st.data())
def test_each_instance_is_in_the_domain_and_the_bounds(domain, T, n, d, data):
    instance = data.draw(instance_strategy(domain, periods=T, candidates=n, vacancies=d))
    assert list(domain.objections(Case({}, instance), 0)) == []
    assert instance.periods <= T
    assert max(instance.batch_sizes) <= n
    assert sum(instance.vacancies) <= d


@pytest.mark.parametrize("scope", [*WORDS, "iid, one-law", "n=1, T>=7, d=2", "values<=2, uniform"])
@settings(max_examples=15, suppress_health_check=[HealthCheck.too_slow])
@given(st.data())
def test_each_instance_is_in_a_solvers_scope(scope, data):
    instance = data.draw(instance_strategy(scope=scope))
    assert SolverScope.parse(scope).admits(instance)
    assert instance.periods <= (7 if "T>=7" in scope else 4)
    assert "iid" not in scope or all(isinstance(law, IID) for law in instance.scores)


def test_a_scope_leaves_room_and_a_bad_one_is_refused():
    wanted = Instances(classes="several", positive_scores=True)
    assert find(instance_strategy(wanted, scope="iid"), lambda x: x.vacancies[1:] and x.periods > 2)
    with pytest.raises(InputError, match=r"^scope: 'idd' is not understood"):
        instance_strategy(scope="idd")


def test_large_bounds_are_reached():
    strategy = instance_strategy(periods=40, candidates=8, vacancies=60)
    found = find(
        strategy, lambda x: x.periods > 30 and min(x.batch_sizes) > 6 and x.vacancies[0] > 45
    )
    assert (found.periods, found.batch_sizes, found.vacancies) == (31, {7}, (46,))


def test_it_shrinks_to_the_plainest_instance():
    found = find(instance_strategy(), lambda instance: solve(instance).expected_value > 0)
    assert found == Instance(1, 1, Joint([[1]]))


@pytest.mark.parametrize(
    "arguments",
    [{"domain": 3}, {"domain": Instances(rival="convex")}, {"periods": 0}, {"vacancies": (1, 3)}],
)
def test_a_misuse_is_refused(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        instance_strategy(**arguments)
