"""What `--model` names: a model that we ship, or those of a user's file."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, quoted, suggestion, within
from ...model.instance import Counts, Instance, states
from ...model.laws.law import Joint
from ...model.literal import LiteralSolution
from ...model.numerals import rational
from ...model.rules import PAPER, Model
from ...model.run_caches import run_cache
from ...properties.what_if import SHIPPED
from .exact import exactly
from .loading import UserFile, python_file_and_name, require_that_it_ends

_TRIED_VACANCIES = 8


class ModelName(NamedTuple):
    """How to find a model again. It travels with each task, where functions could not."""

    name: str
    file: UserFile | None = None
    values: tuple[tuple[str, Fraction], ...] = ()
    """The values that `--set` gave to its parameters."""

    @property
    def model(self) -> Model:
        family = _models_in(self.file)[self.name] if self.file else _BUILT_IN[self.name]
        return family.at(dict(self.values))

    @property
    def option(self) -> str:
        return f"{self.file.path}:{self.name}" if self.file else self.name


_BUILT_IN = {PAPER.name: PAPER, **SHIPPED}


def named_models(options: Iterable[str], settings: Iterable[str] = ()) -> tuple[ModelName, ...]:
    """Resolve `--model`. A setting such as "beta=9/10" goes to every model with that parameter."""
    found: dict[str, ModelName] = {}
    for each in (each for option in options for each in _named(option)):
        if found.setdefault(each.name.lower(), each) != each:
            raise InputError(f"two models have the name {quoted(each.name)}", "--model")
    known = [name for each in found.values() for name in each.model.parameters]
    with within("--set"):
        values = _values(settings, known)
        return tuple(_fixed(each, values) for each in found.values())


def _values(settings: Iterable[str], known: list[str]) -> dict[str, Fraction]:
    values: dict[str, Fraction] = {}
    for setting in (part for each in settings for part in re.split(r",(?=[^,]*=)", each)):
        name, sign, text = (piece.strip() for piece in setting.partition("="))
        if not sign:
            raise InputError(f"expected NAME=VALUE, found {quoted(setting)}")
        if name not in known:
            advice = (
                suggestion(name, dict.fromkeys(known)) if known else "give a --model that has it"
            )
            raise InputError(f"there is no parameter {quoted(name)}; {advice}")
        with within(name):
            if values.setdefault(name, rational(text)) != rational(text):
                raise InputError("it is given two values")
    return values


def _fixed(name: ModelName, values: dict[str, Fraction]) -> ModelName:
    own = {key: x for key, x in name.model.parameters.items() if key in values}
    fixed = name._replace(values=tuple((key, x.checked(values[key])) for key, x in own.items()))
    if own and name.file:
        _try_out(fixed.model)
    return fixed


def one_model(option: str | None, settings: Iterable[str] = ()) -> ModelName:
    """Return the one model that is named, or else the paper's."""
    found = named_models([PAPER.name if option is None else option], settings)
    if len(found) > 1:
        names = ", ".join(each.option for each in found)
        raise InputError(f"this command takes one model; choose from {names}", "--model")
    return found[0]


def _named(option: str) -> list[ModelName]:
    path, name = python_file_and_name(option)
    if not path:
        if option != "all" and option not in _BUILT_IN:
            advice = f"{suggestion(option, [*_BUILT_IN, 'all'])} For your own, give FILE.py"
            raise InputError(f"unknown model {quoted(option)}; {advice}", "--model")
        return list(map(ModelName, SHIPPED if option == "all" else [option]))
    file = UserFile.read(Path(path))
    require_that_it_ends(_try_out_each, file)
    models = _models_in(file)
    if name and name not in models:
        raise InputError(f"defines no model {quoted(name)}; {suggestion(name, models)}", file=path)
    chosen = [models[name]] if name else list(dict.fromkeys(models.values()))
    for model in chosen:
        _try_out(model)
    return [ModelName(model.name, file) for model in chosen]


@run_cache(16)
def _models_in(file: UserFile) -> dict[str, Model]:
    """Find a file's models, in lists too. Index them by their own names and their variables'."""
    variables = vars(file.run())
    found: dict[str, Model] = {}
    for value in variables.values():
        entries = list(value.values()) if isinstance(value, dict) else value
        for model in entries if isinstance(entries, list | tuple) else [value]:
            if isinstance(model, Model) and (
                found.setdefault(model.name, model) is not model or model.name.lower() == PAPER.name
            ):
                raise model.fault("name", f"the name {quoted(model.name)} is taken")
    if not found:
        raise InputError("defines no model; assign Model(…) to a variable", file=file.path)
    return found | {
        key: x for key, x in variables.items() if isinstance(x, Model) and key not in found
    }


def _try_out_each(file: UserFile) -> None:
    for model in _models_in(file).values():
        with suppress(InputError):
            _try_out(model)


def _try_out(model: Model) -> None:
    """Solve a few tiny instances, so that a plain fault shows before any long work."""
    vacancies: list[Counts] = [(d,) for d in range(_TRIED_VACANCIES + 1)]
    vacancies += [(2, 2), (1, 0, 1)] if model.classes == "several" else []
    periods = 3 if model.reads("periods_after") else 1
    with exactly(model.functions):
        for member, d, n in product(model.at_landmarks(), vacancies, (1, _TRIED_VACANCIES)):
            instance = Instance(periods, d, Joint([range(1, n + 1)]), underage_cost=1)
            solution = LiteralSolution(instance, member)
            for q in states(d):
                solution.answer(1, q, range(n))


class StoredModels:
    """The models that a stored file may be about: those of `--model`, or else all that we ship."""

    def __init__(self, options: Sequence[str] = (), settings: Iterable[str] = ()) -> None:
        self.names = named_models(options, settings) if options else ()
        # With no --model, a value is checked only against the model that a file names.
        known = [name for model in SHIPPED.values() for name in model.parameters]
        with within("--set"):
            self._values = {} if options else _values(settings, known)

    @property
    def given(self) -> list[Model]:
        return [each.model for each in self.names]

    def named(self, name: str) -> Model:
        for model in self.given:
            if model.name == name:
                return model
        if self.given or name not in _BUILT_IN:
            cause = f"it is about the model {quoted(name)}; give that with --model"
            raise InputError(cause, "model")
        with within("--set"):
            return _fixed(ModelName(name), self._values).model
