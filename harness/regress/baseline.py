"""A pinned record, format 1, of the fast solver's exact values and policies."""

import difflib
from bisect import bisect_left
from hashlib import sha256
from itertools import groupby
from pathlib import Path

from gmpy2 import invert

from ...model.display import decimal, exact, shown_list
from ...model.errors import InputError, within
from ...model.files.fields import Document, fields_of
from ...model.files.instances import from_document, to_document
from ...model.files.stored import json_text, reading, stored
from ...model.instance import Instance
from ...model.laws import IID, Joint, Markov
from ...model.rationals import common_denominator, scaled
from ...model.solvers.exact.fast import solve
from ...model.solvers.exact.steps import Margins
from ...model.solvers.policy import PolicyRow, policy_rows

_ANSWERS = ("decimal", "expected_value", "policy")
_PRIME = 2**127 - 1
_SPELT_OUT = 12
"""The most periods and vacancies for which each threshold is written in full."""


def uniform(
    periods: int,
    n: int,
    vacancies: int | tuple[int, ...],
    top: int,
    cost: int | tuple[int, ...] = 2,
) -> Instance:
    """Scores uniform on 1, …, `top`, as in the benchmarks."""
    return Instance(periods, vacancies, IID(n, range(1, top + 1)), underage_cost=cost)


def pinned_instances() -> dict[str, Instance]:
    by_period = [Joint([[3, -1], ["1/2"], []], weights=[1, 2, t]) for t in range(1, 5)]
    chain = Markov([[4, 1], [2, 2], [-1, 0]], transition_weights=[[3, 1, 0], [1, 1, 1], [0, 1, 2]])
    random_size = IID({0: "1/4", 3: "3/4"}, [-2, "1/3", 5], weights=[1, 2, 4])
    return {
        "a die, rolled three times": uniform(3, 1, 1, 6, 0),
        "a joint law for each period": Instance(4, 3, by_period, underage_cost="3/2"),
        "a random batch size": Instance(5, 4, random_size, underage_cost=1),
        "Markov scores, two classes": Instance(4, (1, 2), chain, underage_cost=(5, 1)),
        "three classes of 20": uniform(20, 5, (20, 20, 20), 10, (9, 4, 1)),
        **{
            f"T, n, d, K = {sizes}": uniform(*sizes)
            for sizes in (
                (20, 5, 20, 10),
                (52, 20, 100, 20),
                (52, 50, 500, 100),
                (365, 10, 1000, 20),
            )
        },
    }


def baseline_text(instances: dict[str, Instance]) -> str:
    entries = {name: _entry(instance) for name, instance in instances.items()}
    return json_text(stored({"instances": entries}))


def differences(path: Path) -> list[str]:
    """A unified diff from the stored answers to today's, on the instances that the file holds."""
    lines: list[str] = []
    with reading(path, ["instances"]) as fields:
        if not isinstance(fields["instances"], dict) or not fields["instances"]:
            raise InputError("expected a table of named instances", "instances")
        for name, given in fields["instances"].items():
            with within(f"instances.{name}"):
                entry = fields_of(given, ["instance", *_ANSWERS])
                fresh = _entry(from_document(entry["instance"]))
            if isinstance(pinned := entry["policy"], dict):
                entry["policy"] = {
                    key: pinned[key] for key in fresh["policy"] if key in pinned
                } | pinned
            old, new = (
                json_text({key: each[key] for key in _ANSWERS}).splitlines()
                for each in (entry, fresh)
            )
            lines += difflib.unified_diff(
                old, new, f"{name}, pinned", f"{name}, now", n=0, lineterm=""
            )
    return lines


def _entry(instance: Instance) -> Document:
    solution = solve(instance)
    support = sorted(set(instance.possible_scores))
    scale = common_denominator(support)
    numerators, names = scaled(support, scale), [*map(exact, support), "none"]
    is_small = max(instance.periods, sum(instance.vacancies)) <= _SPELT_OUT

    def policy(row: PolicyRow) -> str:
        if is_small:
            return ", ".join(exact(row.threshold(hired)) for hired in range(row.vacancies))
        assert isinstance(row.margins, Margins)
        tops, bottom = row.margins.first(row.vacancies)[::-1], row.margins.denominator
        lowest = (bisect_left(numerators, -(-top * scale // bottom)) for top in tops)
        runs = ", ".join(f"{names[k]} x{len(list(run))}" for k, run in groupby(lowest))
        # Residues pin every digit, whatever the denominator, without reducing each fraction.
        inverse = invert(bottom, _PRIME)
        residues = " ".join(str(top % _PRIME * inverse % _PRIME) for top in tops)
        return f"{runs}; digest {sha256(residues.encode()).hexdigest()[:12]}"

    return {
        "instance": to_document(instance),
        "decimal": decimal(solution.expected_value, 20),
        "expected_value": exact(solution.expected_value),
        "policy": {
            f"t = {row.period}"
            + ("" if row.given is None else f", s = {shown_list(row.given)}"): policy(row)
            for row in policy_rows(solution)
        },
    }
