"""A case: the concrete data on which a claim is evaluated. A failing one is a witness."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...model.display import exact, texts
from ...model.errors import InputError, within
from ...model.files.fields import Document, fields_of
from ...model.files.instances import from_document, to_document
from ...model.instance import Instance
from ...model.laws import Row
from ...model.numerals import listed, rational, rationals, whole

BATCH_NAMES = ("s", "r")
FEWEST = "fewest"
"""The input that replaces the tie rule in the case's own period.

It has a number for each state, which is positive where m̄ makes the fewest offers.
"""
CHOICES = "choices"
"""The input that replaces the tie rule in every period.

The j-th tied decision that the claim reads goes this far down its list of optimal actions, from the
one that the tie rule takes.
"""
TIE_INPUTS = (FEWEST, CHOICES)
_VALUE_KEYS = ("parameters", "rival_parameters")


@dataclass(frozen=True)
class Case:
    """Named inputs, with an instance and a period, or else with the size of a plain function."""

    inputs: Mapping[str, Row]
    instance: Instance | None = None
    period: int = 1
    rival: Instance | None = None
    size: tuple[int, ...] = ()
    parameters: Mapping[str, Fraction] = field(default_factory=dict)
    """The values of the model's parameters. One that is missing has its default."""
    rival_parameters: Mapping[str, Fraction] = field(default_factory=dict)
    """The values of the parameters in which the rival differs."""

    def of(self, instance: Instance, rival: Instance | None = None) -> "Case":
        """Return the same case, but of these instances."""
        return replace(self, instance=instance, rival=rival)

    @property
    def instances(self) -> list[Instance]:
        return [each for each in (self.instance, self.rival) if each]

    @property
    def subject(self) -> tuple[object, ...]:
        """What counts as one instance: all but the period and batches, or the plain numbers."""
        return (*self.instances, *self.parameters.values()) or (self.size, *self.inputs.values())

    @property
    def batches(self) -> list[Row]:
        return [row for name, row in self.inputs.items() if name not in TIE_INPUTS]

    @property
    def longest_batch(self) -> int:
        sizes = (size for instance in self.instances for size in instance.batch_sizes)
        return max([*sizes, *map(len, self.batches)], default=0)

    def numbers(self) -> Iterator[Fraction]:
        """Every score and cost, as often as it stands."""
        rows = self.batches
        for instance in self.instances:
            rows.append(instance.underage_cost)
            for law in instance.batch_distributions:
                rows += law.score_rows
        return (number for row in rows for number in row)

    def to_document(self) -> Document:
        document: Document = {"size": list(self.size)}
        if self.instance:
            document = {"instance": to_document(self.instance), "period": self.period}
        if self.rival:
            document["rival"] = to_document(self.rival)
        for key, values in zip(_VALUE_KEYS, (self.parameters, self.rival_parameters), strict=True):
            if values:
                document[key] = {name: exact(value) for name, value in values.items()}
        return document | {"inputs": {name: texts(row) for name, row in self.inputs.items()}}

    @staticmethod
    def from_document(document: object) -> "Case":
        fields = fields_of(
            document, ["inputs"], ["instance", "period", "rival", "size", *_VALUE_KEYS]
        )
        with within("inputs"):
            if not isinstance(fields["inputs"], dict):
                raise InputError("expected a table of lists of numbers")
            inputs = {name: rationals(row, name) for name, row in fields["inputs"].items()}
        with within("size"):
            size = tuple(map(whole, listed(fields.get("size", []))))
        instance, rival = (_instance(fields, key) for key in ("instance", "rival"))
        start = (0,) * len(instance.vacancies) if instance else ()
        period = instance.query(fields.get("period", 1), start).period if instance else 1
        values = (values_field(fields, key) for key in _VALUE_KEYS)
        return Case(inputs, instance, period, rival, size, *values)


def values_field(fields: Document, key: str) -> dict[str, Fraction]:
    """The parameters of a stored file, by name."""
    values = {}
    with within(key):
        if not isinstance(given := fields.get(key, {}), dict):
            raise InputError("expected a table with a number for each parameter")
        for name, value in given.items():
            with within(name):
                values[name] = rational(value)
    return values


def _instance(fields: Document, key: str) -> Instance | None:
    with within(key):
        return from_document(fields[key], any_cost_order=True) if key in fields else None
