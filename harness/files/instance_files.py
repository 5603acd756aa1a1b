"""Reading an instance file, with any files of past scores that it names."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from ...model.errors import InputError, within
from ...model.files.fields import Document, text_field
from ...model.files.instances import from_document
from ...model.files.toml_and_json import JsonInteger, read_document
from ...model.instance import Instance
from ...model.laws import AnyLaw
from ...model.laws.iid import independent
from ...model.numerals import is_list, listed, whole
from ..score_files.reader import ScoreColumn, read_scores
from ..score_files.rows import ScoreFile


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
    def read(named: ScoreFile) -> ScoreColumn:
        source = file.parent / named.path
        if not os.path.lexists(source):
            source = file.parent / str(named.path).replace("\\", "/")
        scores = read_scores(replace(named, path=source))
        notify(f"{source}: {scores.summary}")
        return scores

    def reader(fields: Document) -> AnyLaw:
        return independent(fields["candidates"], read(_score_file(fields)).counted)

    document = read_document(file)
    with within(file=file):
        return from_document(document, reader=reader, any_cost_order=any_cost_order)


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
