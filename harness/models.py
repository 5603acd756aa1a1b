"""What `--model` names: a model that we ship, or those of a user's file."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError, quoted, suggestion
from ..model.instance import Instance
from ..model.laws.joint import Joint
from ..model.literal import LiteralSolution
from ..model.rules import PAPER, Model
from ..properties.what_if import SHIPPED
from .user_code import UserFile

_TRIED_VACANCIES = 8


class ModelName(NamedTuple):
    """Travels with each task, where the model's own functions could not."""

    name: str
    file: UserFile | None = None

    @property
    def model(self) -> Model:
        return _models_in(self.file)[self.name] if self.file else _BUILT_IN[self.name]

    @property
    def option(self) -> str:
        return f"{self.file.path}:{self.name}" if self.file else self.name


_BUILT_IN = {PAPER.name: PAPER, **SHIPPED}


def named_models(options: Iterable[str]) -> tuple[ModelName, ...]:
    found: dict[str, ModelName] = {}
    for each in (each for option in options for each in _named(option)):
        if found.setdefault(each.name.lower(), each) != each:
            raise InputError(f"two models have the name {quoted(each.name)}", "--model")
    return tuple(found.values())


def one_model(option: str | None) -> ModelName:
    """The paper's, if none is named."""
    found = named_models([PAPER.name if option is None else option])
    if len(found) > 1:
        names = ", ".join(each.option for each in found)
        raise InputError(f"this command takes one model; choose from {names}", "--model")
    return found[0]


def _named(option: str) -> list[ModelName]:
    path, colon, name = option.rpartition(":")
    if not (colon and path.lower().endswith(".py")):
        path, name = option, ""
    if not path.lower().endswith(".py"):
        if option != "all" and option not in _BUILT_IN:
            advice = f"{suggestion(option, [*_BUILT_IN, 'all'])} For your own, give FILE.py"
            raise InputError(f"unknown model {quoted(option)}; {advice}", "--model")
        return list(map(ModelName, SHIPPED if option == "all" else [option]))
    file = UserFile.read(Path(path))
    models = _models_in(file)
    if name and name not in models:
        raise InputError(f"defines no model {quoted(name)}; {suggestion(name, models)}", file=path)
    chosen = [models[name]] if name else list(dict.fromkeys(models.values()))
    for model in chosen:
        _try_out(model)
    return [ModelName(model.name, file) for model in chosen]


@lru_cache(maxsize=16)
def _models_in(file: UserFile) -> dict[str, Model]:
    """By their own names, and then by the names of their variables. Lists are looked into."""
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


def _try_out(model: Model) -> None:
    """So that a plain fault shows before any long work. A later one is reported in the same way."""
    for d, n in product(range(_TRIED_VACANCIES + 1), (1, _TRIED_VACANCIES)):
        instance = Instance(1, d, Joint([range(1, n + 1)]), underage_cost=1)
        solution = LiteralSolution(instance, model)
        for q in range(d + 1):
            solution.answer(1, q, range(n))
