"""Instances from and to the keys of an instance file."""

from collections.abc import Callable

from ..display import texts
from ..errors import InputError, within
from ..instance import Instance
from ..laws import KINDS, AnyLaw, Markov
from ..laws.law import outcomes_document
from .fields import Document, fields_of
from .stored import versioned_fields

ScoreReader = Callable[[Document], AnyLaw]
"""A function that makes a law from the keys of a table that names a score file."""

_FILE_KEYS = (
    ("candidates", "file"),
    ("column", "counts", "sheet", "decimal", "missing", "keep", "skip"),
)
_LAW_KEYS = {"file": _FILE_KEYS} | {
    kind.required_keys[-1]: (kind.required_keys, kind.optional_keys) for kind in KINDS
}
"""The required and the optional keys, by the key that tells the kind."""
_ANY_LAW_KEY = sorted({key for keys in _LAW_KEYS.values() for part in keys for key in part})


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
        return reader(fields)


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
