"""Instances from and to the keys of an instance file."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..display import texts
from ..errors import InputError, within
from ..instance import Instance
from ..laws import KINDS, AnyLaw, Markov
from ..laws.iid import independent
from ..laws.joint import outcomes_document
from ..numerals import is_list, listed, whole
from .fields import Document, fields_of, text_field
from .scores.reader import ScoreColumn, read_scores
from .scores.rows import ScoreFile
from .stored import versioned_fields
from .toml_and_json import JsonInteger, read_document

ScoreReader = Callable[[ScoreFile], ScoreColumn]

_FILE_KEYS = (
    ("candidates", "file"),
    ("column", "counts", "sheet", "decimal", "missing", "keep", "skip"),
)
_LAW_KEYS = {"file": _FILE_KEYS} | {
    kind.required_keys[-1]: (kind.required_keys, kind.optional_keys) for kind in KINDS
}
"""The required and the optional keys, by the key that tells the kind."""
_ANY_LAW_KEY = sorted({key for keys in _LAW_KEYS.values() for part in keys for key in part})


def load(
    path: str | os.PathLike[str],
    *,
    notify: Callable[[str], object] = lambda _: None,
    any_cost_order: bool = False,
) -> Instance:
    """Read a TOML or JSON instance. `notify` hears how many rows of a score file were used.

    `any_cost_order` is that of `Instance`.

    >>> load("examples/die.toml").periods
    3
    """
    file = Path(path)

    @cache
    def reader(named: ScoreFile) -> ScoreColumn:
        source = file.parent / named.path
        if not os.path.lexists(source):
            source = file.parent / str(named.path).replace("\\", "/")
        scores = read_scores(replace(named, path=source))
        notify(f"{source}: {scores.summary}")
        return scores

    document = read_document(file)
    with within(file=file):
        return from_document(document, reader=reader, any_cost_order=any_cost_order)


def from_document(
    document: object, *, reader: ScoreReader | None = None, any_cost_order: bool = False
) -> Instance:
    fields = versioned_fields(
        document, ["periods", "vacancies"], ["underage_cost", "scores", "markov", "format"]
    )
    if ("scores" in fields) == ("markov" in fields):
        raise InputError("give either a scores table or a markov table", "scores")
    scores: AnyLaw | list[AnyLaw] | Markov
    if "markov" in fields:
        with within("markov"):
            optional = ["initial", "transitions", "initial_weights", "transition_weights"]
            scores = Markov(**fields_of(fields["markov"], ["vectors"], optional))
    elif isinstance(fields["scores"], list):
        scores = [_law(law, f"scores[{t}]", reader) for t, law in enumerate(fields["scores"], 1)]
    else:
        scores = _law(fields["scores"], "scores", reader)
    instance = Instance(
        fields["periods"],
        fields["vacancies"],
        scores,
        underage_cost=fields.get("underage_cost", 0),
        any_cost_order=any_cost_order,
    )
    if isinstance(scores, list) and len(scores) != instance.periods:
        cause = f"lists {len(scores)} law for {instance.periods} periods; give a law for each"
        raise InputError(f"{cause}, or one table in place of the list", "scores")
    return instance


def _law(document: object, field: str, reader: ScoreReader | None) -> AnyLaw:
    with within(field):
        fields = fields_of(document, [], _ANY_LAW_KEY)
        if not (kind := next((key for key in _LAW_KEYS if key in fields), "")):
            raise InputError(f"needs one of the keys {', '.join(_LAW_KEYS)}")
        required, optional = _LAW_KEYS[kind]
        for key in fields:
            if key not in required + optional:
                raise InputError(f"cannot be given with {kind}", key)
        fields = fields_of(fields, required, optional)
        for law in KINDS:
            if kind in law.required_keys:
                return law(**fields)
        if reader is None:
            raise InputError("a stored instance must hold its scores itself", "file")
        scores = reader(_score_file(fields))
        return independent(fields["candidates"], scores.counted)


def _score_file(fields: Document) -> ScoreFile:
    given: Document = {"path": Path(text_field(fields, "file"))}
    for key in ("column", "counts", "sheet", "decimal"):
        if key in fields:
            is_number = key != "decimal" and type(fields[key]) in (int, JsonInteger)
            with within(key if is_number else ""):
                given[key] = whole(fields[key], least=1) if is_number else text_field(fields, key)
    for key in fields.keys() & {"keep", "skip"}:
        with within(key):
            lines = listed(fields[key]) if is_list(fields[key]) else [fields[key]]
            given[key] = frozenset(whole(line, least=1) for line in lines)
    if "missing" in fields:
        codes = listed(fields["missing"]) if is_list(fields["missing"]) else [fields["missing"]]
        if not all(type(code) is int or isinstance(code, str) for code in codes):
            raise InputError('expected a list of texts, such as ["EX", "-99"]', "missing")
        given["missing"] = frozenset(map(str, codes))
    return ScoreFile(**given)


def to_document(instance: Instance, *, expanded: bool = False) -> Document:
    """Return the keys of the instance's file.

    `expanded` spells out one joint law a period, or one matrix a step, for outside solvers.
    """
    document: Document = {
        "periods": instance.periods,
        "vacancies": list(instance.vacancies),
        "underage_cost": texts(instance.underage_cost),
    }
    if chain := instance.chain:
        document["markov"] = chain.document()
        if expanded and len(chain.transitions) == 1:
            document["markov"]["transitions"] *= instance.periods - 1
        return document
    laws = [outcomes_document(law) if expanded else law.document() for law in instance.laws]
    if len(laws) == 1:
        return document | {"scores": laws * instance.periods if expanded else laws[0]}
    return document | {"scores": laws}
