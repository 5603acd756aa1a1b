"""What `--policy` names, and the exact value of following it."""

import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from ...model import limits
from ...model.errors import InputError, quoted, suggestion
from ...model.instance import Instance
from ...model.literal import literal_steps
from ...model.rules import Model
from ...properties.domains.players import Policy
from ..witness.exact import following
from .deadline import SECONDS_TO_START, Overdue, deadline
from .exact import exactly
from .loading import UserFile, python_file_and_name, require_that_it_ends

_STEPS_A_SECOND = 20_000
"""Far fewer than the literal recursion takes, so only a policy that hangs runs out of time."""


def named_policies(options: Iterable[str]) -> list[Policy]:
    found: dict[str, Policy] = {}
    for policy in (each for option in dict.fromkeys(options) for each in _named(option)):
        if found.setdefault(policy.name, policy) is not policy:
            raise InputError(f"two policies have the name {quoted(policy.name)}", "--policy")
    return list(found.values())


def _named(option: str) -> list[Policy]:
    """Find a policy by its own name or its variable's. A file alone names all that it has."""
    path, name = python_file_and_name(option)
    if not path:
        raise InputError(f"expected FILE.py or FILE.py:NAME, found {quoted(option)}", "--policy")
    file = UserFile.read(Path(path))
    require_that_it_ends(_policies_in, file)
    policies = _policies_in(file)
    if name and name not in policies:
        cause = f"defines no policy {quoted(name)}; {suggestion(name, policies)}"
        raise InputError(cause, file=path)
    return [policies[name]] if name else list(dict.fromkeys(policies.values()))


@lru_cache(maxsize=16)
def _policies_in(file: UserFile) -> dict[str, Policy]:
    variables = {key: x for key, x in vars(file.run()).items() if isinstance(x, Policy)}
    if not variables:
        raise InputError("defines no policy; assign Policy(…) to a variable", file=file.path)
    return variables | {policy.name: policy for policy in variables.values()}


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
