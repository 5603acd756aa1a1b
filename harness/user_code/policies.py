"""What `--policy` names."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, quoted, suggestion
from ...model.run_caches import run_cache
from ...properties.domains.players import Policy
from .loading import UserFile, python_file_and_name, require_that_it_ends


class PolicyName(NamedTuple):
    """How to find a policy again in another process, to which its function cannot travel."""

    name: str
    file: UserFile

    @property
    def policy(self) -> Policy:
        return _policies_in(self.file)[self.name]


def named_policies(options: Iterable[str]) -> list[PolicyName]:
    found: dict[str, PolicyName] = {}
    for each in (each for option in dict.fromkeys(options) for each in _named(option)):
        if found.setdefault(each.policy.name, each).policy is not each.policy:
            raise InputError(f"two policies have the name {quoted(each.policy.name)}", "--policy")
    return list(found.values())


def _named(option: str) -> list[PolicyName]:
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
    return [PolicyName(each, file) for each in ([name] if name else policies)]


@run_cache(16)
def _policies_in(file: UserFile) -> dict[str, Policy]:
    variables = {key: x for key, x in vars(file.run()).items() if isinstance(x, Policy)}
    if not variables:
        raise InputError("defines no policy; assign Policy(…) to a variable", file=file.path)
    return variables | {policy.name: policy for policy in variables.values()}
