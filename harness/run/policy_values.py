"""The exact value of following a user's policy on a user's instance."""

import sys
from contextlib import redirect_stdout
from fractions import Fraction

from ...model import limits
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.literal import literal_steps
from ...model.rules import Model
from ...properties.domains.players import Policy
from ..user_code.deadline import SECONDS_TO_START, Overdue, deadline
from ..user_code.exact import exactly
from ..witness.exact import following

_STEPS_A_SECOND = 20_000
"""Far fewer than the literal recursion takes, so only a policy that hangs runs out of time."""


def value_of(policy: Policy, instance: Instance, model: Model) -> Fraction:
    if len(instance.vacancies) > 1 or not instance.is_finite:
        raise InputError("a policy needs one class, and a finite law of the scores", "--policy")
    limits.LITERAL_WORK.check(steps := literal_steps(instance), "--policy")
    seconds = SECONDS_TO_START + steps // _STEPS_A_SECOND
    functions = [policy.function, *model.functions]
    try:
        with exactly(functions), redirect_stdout(sys.stderr), deadline(seconds):
            return following(policy, instance, model).expected_value
    except Overdue:
        raise InputError(f"{policy.name} was still running after {seconds} s", "--policy") from None
