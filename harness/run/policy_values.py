"""The exact value of following a user's policy on a user's instance."""

import sys
from contextlib import closing, redirect_stdout
from fractions import Fraction
from itertools import cycle, islice
from typing import NamedTuple

from ...model import limits
from ...model.display import shown_list
from ...model.errors import InputError, within
from ...model.instance import Instance
from ...model.laws import IID
from ...model.laws.arrivals import FEW_ORDERS, can_list_the_orders
from ...model.literal import literal_steps
from ...model.literal_policy import Decide, PolicySolution
from ...model.rationals import common_denominator
from ...properties.domains.players import Policy
from ..user_code.deadline import SECONDS_TO_START, Overdue
from ..user_code.exact import exactly
from ..user_code.models import ModelName
from ..user_code.plain_arithmetic import plain_arithmetic
from ..user_code.policies import PolicyName
from ..user_code.worker_process import WorkerLost, WorkerProcess
from ..witness.exact import decisions_of

_STEPS_A_SECOND = 10_000
"""Far fewer than the literal recursion takes, so only a policy that hangs runs out of time."""
_BITS_OF_A_STEP = 5000
"""A fraction of this length doubles the time of a step. Beyond it, the time grows as the square."""
_MOST_DECISIONS = 200_000
"""The most decisions that a policy is asked for, in order to try every order of arrival."""
_LEAST_REPEATS = 1000


class PolicyValue(NamedTuple):
    value: Fraction
    provisos: list[str]
    """Whatever keeps the value from being sure."""


def value_of(policy: PolicyName, instance: Instance, model: ModelName) -> PolicyValue:
    """Follow the policy in another process, since one built-in call could hang this one."""
    if len(instance.vacancies) > 1 or not instance.is_finite:
        raise InputError("a policy needs one class, and a finite law of the scores", "--policy")
    rows = (row for law in instance.batch_distributions for row in law.chance_rows)
    bits = max(common_denominator(row) for row in rows).bit_length() * instance.periods
    bits *= max(instance.batch_sizes) if any(isinstance(x, IID) for x in instance.laws) else 1
    steps = literal_steps(instance) * (1 + (bits // _BITS_OF_A_STEP) ** 2)
    limits.LITERAL_WORK.check(steps, "--policy")
    seconds = SECONDS_TO_START + steps // _STEPS_A_SECOND
    try:
        with closing(WorkerProcess()) as worker:
            return worker.call(_value, policy, instance, model, seconds=seconds)
    except Overdue:
        cause = f"was still running after {seconds} s"
    except WorkerLost:
        cause = "ended its process"
    raise InputError(f"{policy.policy.name} {cause}", "--policy")


def _value(name: PolicyName, instance: Instance, model_name: ModelName) -> PolicyValue:
    policy, model = name.policy, model_name.model.at_defaults()
    most_orders = max(_MOST_DECISIONS // (instance.periods * instance.vacancies[0] + 1), FEW_ORDERS)
    with exactly([policy.function, *model.functions]), redirect_stdout(sys.stderr):
        decide = decisions_of(policy, instance, model)
        with within("--policy"):
            solution = PolicySolution(instance, model, decide, most_orders)
            value = solution.expected_value
        _require_the_same_answers(policy, decide, solution)
        provisos = [f"nothing was rounded in {place}" for place in plain_arithmetic()]
    if not all(can_list_the_orders(law, most_orders) for law in instance.laws):
        provisos.append("it ignores the order of arrival, as it did in three orders of each batch")
    return PolicyValue(value, provisos)


def _require_the_same_answers(policy: Policy, decide: Decide, solution: PolicySolution) -> None:
    """Ask for each decision again, in the reverse order, and many times if there are few."""
    decisions = list(solution.decisions.items())[::-1]
    for (t, q, s), offers in islice(cycle(decisions), max(len(decisions), _LEAST_REPEATS)):
        if decide(t, q, s) != offers:
            raise policy.error(
                f"it gave two answers at t = {t}, q = {q[0]}, s = {shown_list(s)}, so it has no "
                "exact value; remove any randomness, and anything that it keeps between calls"
            )
