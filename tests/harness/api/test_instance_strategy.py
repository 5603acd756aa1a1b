"""`instance_strategy`: its instances are in the domain and the bounds, and shrink to the least."""

import pytest
from hypothesis import find, given
from hypothesis import strategies as st

from batch_secretary import InputError, Instance, Instances, Joint, instance_strategy, solve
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
