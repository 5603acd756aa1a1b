"""From the arguments of `verify` and `claim_suite` to the options of the command."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from ...model.errors import InputError, suggestion
from ...model.instance import Instance
from ...model.numerals import Numeral
from ...properties.claim import Claim

if TYPE_CHECKING:
    from ..job import Options

PathLike = str | os.PathLike[str]
Claims = PathLike | Claim | Iterable[PathLike | Claim]
GivenInstances = PathLike | Instance | Iterable[PathLike | Instance] | None


class Flags(TypedDict, total=False):
    """The flags of `secretary verify`. One that may repeat takes a list; `values` is `--set`."""

    model: PathLike | Iterable[PathLike] | None
    values: Mapping[str, Numeral] | None
    instance: GivenInstances
    profile: str
    model_profile: str | None
    proof_profile: str | None
    engine: str | Iterable[str] | None
    seed: int
    require: str | None
    out: PathLike | None
    smt: PathLike | None
    workers: int | None
    scheduler: str | None
    resume: bool
    narrow: bool
    reuse: PathLike | Iterable[PathLike] | None


def options_from(ids: Iterable[Claims], claims: Claims | None, flags: Flags) -> "Options":
    """Turn the arguments into the command's options.

    A claim object may stand for its own id, and is then added to the claims.
    """
    from ..job import Options

    for name in flags.keys() - Flags.__optional_keys__:
        known = ["claims", *sorted(Flags.__optional_keys__)]
        advice = suggestion("values" if name == "set" else name, known)
        raise InputError(f"there is no such argument; {advice}", name)
    selected = [each for id in ids for each in _listed(id, "ID", "an id or a claim", Claim)]
    if files := [each for each in selected if str(each).endswith(".py")]:
        raise InputError(f"this is a file; write claims={str(files[0])!r}", "ID")
    added = _listed(claims, "claims", "a file, or a function with @claim", Claim)
    if claims is not None and not added:
        raise InputError("there is no claim in it", "claims")
    models = _listed(flags.get("model"), "model", 'a name, "FILE.py" or "FILE.py:NAME"')
    others: dict[str, Any] = {
        name: Path(str(value)) if name in ("out", "smt") else value
        for name, value in flags.items()
        if name not in ("model", "values", "engine", "instance", "reuse") and value is not None
    }
    return Options(
        ids=[each.id if isinstance(each, Claim) else str(each) for each in selected],
        claim_files=[Path(each) for each in added if not isinstance(each, Claim)],
        claim_objects=list(dict.fromkeys(x for x in selected + added if isinstance(x, Claim))),
        models=list(map(os.fspath, models)),
        values=set_options(flags.get("values")),
        instances=instances_from(flags.get("instance")),
        engines=_listed(flags.get("engine"), "engine", "the name of an engine"),
        reuse=list(map(Path, _listed(flags.get("reuse"), "reuse", "a folder"))),
        **others,
    )


def instances_from(given: GivenInstances) -> list[Path | Instance]:
    entries = _listed(given, "instance", "a file or an Instance", Instance)
    return [each if isinstance(each, Instance) else Path(each) for each in entries]


def set_options(values: Mapping[str, Numeral] | None) -> list[str]:
    """Write the values of parameters as `--set` takes them."""
    if not isinstance(values or {}, Mapping):
        raise InputError('expected a dict, such as {"beta": "9/10"}', "values")
    return [f"{name}={value}" for name, value in (values or {}).items()]


def _listed(given: Any, argument: str, expected: str, *kinds: type) -> list[Any]:
    """Make a list of one thing, of several, or of None. Each is text, a path, or of the `kinds`."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    entries = list(given) if is_several else [] if given is None else [given]
    for entry in entries:
        if not isinstance(entry, (str, os.PathLike, *kinds)):
            raise InputError(f"expected {expected}, found a {type(entry).__name__}", argument)
    return entries
