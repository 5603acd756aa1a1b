"""Which comparisons of a user's claim have met their premise. One that never does says nothing."""

from collections.abc import Iterable
from pathlib import Path

from ...properties.claim import Claim
from ...properties.language.obligations import Obligation
from ...properties.language.unused_obligations import Note
from ..arrays.float_array import FloatArray
from ..evidence import Evidence


def note_premises(evidence: Evidence, claim: Claim, notes: Iterable[Note]) -> None:
    for note in (note for note in notes if isinstance(note.built, Obligation)):
        file, when = note.code.co_filename, note.built.when
        line = f"line {note.line}" + ("" if file == claim.file else f" of {Path(file).name}")
        if not evidence.premises.get(line):
            is_array = isinstance(when, FloatArray)
            evidence.premises[line] = bool(when.values.any()) if is_array else when is True
