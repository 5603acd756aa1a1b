"""A pinned record, format 1, of the fast solver's exact values and policies."""

import difflib
from bisect import bisect_left
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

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


class Difference(NamedTuple):
    """How today's answers to one pinned instance differ from the stored ones."""

    summary: str
    diff: list[str]


def differences(path: Path) -> tuple[list[Difference], int]:
    """Compare on the instances that the file holds. Also return how many those are."""
    found = []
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
            titles = f"{name}, pinned", f"{name}, now"
            if diff := list(difflib.unified_diff(old, new, *titles, n=0, lineterm="")):
                found.append(Difference(f"{name}: {_summary(entry, fresh)}", diff))
        return found, len(fields["instances"])


def _summary(old: Document, new: Document) -> str:
    value = f"the value was {old['decimal']}, and is {new['decimal']}"
    if old["decimal"] == new["decimal"]:
        is_same = old["expected_value"] == new["expected_value"]
        value = "the value is the same" if is_same else "the value differs after 20 digits"
    pinned = old["policy"] if isinstance(old["policy"], dict) else {}
    changed = [key for key, row in new["policy"].items() if pinned.get(key) != row]
    if not changed:
        return f"{value}; no threshold differs"
    # The solver goes backward in time, so the latest row is where the slip first shows.
    return f"{value}; {len(changed)} of {len(new['policy'])} rows differ, up to {changed[-1]}"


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
