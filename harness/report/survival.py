"""Which results survive which changed model: results down the side, models across."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from ...model.rules import Model
from ..evidence import BOUNDED, Result
from ..run.verify import VerifyRun
from ..text.blocks import Table
from .findings import tally_text, weakest

_SHORT_LABELS = {BOUNDED: "bounded"}
_FEW_CLASSES = re.compile(r"proved \(.*?(\d+) classes\)")
_TOPICS = {"paper": "others", "beyond": "beyond"}
LEGEND = "“bounded” is proved at bounded sizes only, and “held” is tested only."


class Survival:
    def __init__(self, run: VerifyRun) -> None:
        self.results = [result for result in run.results if result.claim.model.is_changed]
        self.models = list(dict.fromkeys(result.claim.model for result in self.results))
        self.rows: dict[str, dict[Model, Result]] = defaultdict(dict)
        for result in self.results:
            self.rows[result.claim.id][result.claim.model] = result
        self.left_out: dict[str, dict[str, None]] = defaultdict(dict)
        for claim, reason in run.left_out:
            is_checked_elsewhere = claim.id in self.rows
            self.left_out[reason][claim.name if is_checked_elsewhere else claim.id] = None

    @cached_property
    def table(self) -> dict[str, dict[Model, Result]]:
        """Make a row for each claim.

        What is false in the paper's own model has nothing to survive, so it goes last. A result
        that goes beyond another stands just under it.
        """
        ids = list(self.rows)

        def place(id: str) -> tuple[bool, int]:
            result = next(iter(self.rows[id].values()))
            is_beside = result.claim.group == "beyond" and result.claim.compare in ids
            return _is_false_anyway(result), ids.index(result.claim.compare if is_beside else id)

        return {id: self.rows[id] for id in sorted(ids, key=place)}

    @staticmethod
    def cell(result: Result | None) -> str:
        if result is None:
            return "left out"
        return _SHORT_LABELS.get(result.label, result.label) + ("" if result.as_expected else "!")

    def summary(self, model: Model) -> str:
        own = [r for r in self.results if r.claim.model == model and not _is_false_anyway(r)]
        return tally_text(own)

    def table_of_claims(self) -> Table:
        rows = [
            [id, *(self.cell(row.get(model)) for model in self.models)]
            for id, row in self.table.items()
        ]
        return self._for_a_terminal(f"Results under each changed model. {LEGEND}", rows)

    def table_of_results(self) -> Table:
        """Make one row for each numbered result, so that the table fits a screen."""
        topics: dict[str, list[Result]] = defaultdict(list)
        for result in self.results:
            if topic := result.claim.numbered_result or _TOPICS.get(result.claim.group):
                topics[topic].append(result)
        rows = [
            [topic, *(_worst([r for r in results if r.claim.model == m]) for m in self.models)]
            for topic, results in sorted(topics.items(), key=lambda x: x[0] in _TOPICS.values())
        ]
        return self._for_a_terminal(f"Each result's weakest part. {LEGEND}", rows)

    def _for_a_terminal(self, caption: str, rows: list[list[str]]) -> Table:
        """Cut each model's name at its hyphen, and shorten the cells, so that seven fit across."""
        rows = [[_FEW_CLASSES.sub(r"proved k≤\1", cell) for cell in row] for row in rows]
        tops, _, bottoms = zip(*(model.name.rpartition("-") for model in self.models), strict=True)
        if not any(tops):
            return Table(caption, ["", *bottoms], rows, names_first=True)
        header = ["", *(top and f"{top}-" for top in tops)]
        return Table(caption, header, [["", *bottoms], *rows], names_first=True)


def _worst(results: Sequence[Result]) -> str:
    refuted = sum(result.verdict == "refuted" for result in results)
    if 0 < refuted < len(results):
        return f"{refuted}/{len(results)} fail"
    return Survival.cell(weakest(results) if results else None)


def _is_false_anyway(result: Result) -> bool:
    return result.claim.group in ("printed", "without")
