"""The solver protocol, format 1: one JSON line asks about an instance, and one line answers."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from ....model.display import shown_list, texts
from ....model.errors import InputError, quoted, within
from ....model.files.instances import to_document
from ....model.files.toml_and_json import parse_json
from ....model.instance import Answer, Instance, Query, Unsupported
from ....model.numerals import is_list, listed, rational, whole
from ....model.rules import PAPER, Model, ModelError
from .table_replies import SolverTable, answer_from, completed, read_rows


class Fault(Exception):
    """The solver gave no usable answer. The text says what it did instead."""


class Hang(Fault):
    """The solver ran out of time, so asking again is expensive."""


class WrongShape(Fault):
    """The solver gave a table of another shape than the instance needs."""


def request_line(instance: Instance, queries: Sequence[Query], *, expanded: bool) -> str:
    scores = cache(texts)
    asked = [{"period": t, "filled": q, "scores": scores(s)} for t, q, s in queries]
    return json.dumps({"format": 1, **to_document(instance, expanded=expanded), "queries": asked})


class Reply(NamedTuple):
    answers: list[Answer]
    table: SolverTable | None = None
    is_plain: bool = False
    """Whether the reply is from a Python solver that takes plain numbers."""


def read_reply(
    line: str,
    instance: Instance,
    queries: Sequence[Query],
    model: Model = PAPER,
    rearrange: Callable[[SolverTable], SolverTable] = list,
) -> Reply:
    try:
        reply = parse_json(line)
    except InputError:
        advice = "standard output is for answers alone"
        raise Fault(
            f"the solver printed {quoted(line.strip())}, which is not JSON; {advice}"
        ) from None
    if isinstance(reply, dict) and "unsupported" in reply:
        raise Unsupported(str(reply["unsupported"])[:200])
    if isinstance(reply, dict) and "error" in reply:
        raise Fault(f"the solver failed: {str(reply['error'])[:500]}")
    if isinstance(reply, dict) and "table" in reply and "answers" not in reply:
        table = _table(reply["table"], instance, model, rearrange)
        found = [answer_from(table, instance, model, query) for query in queries]
        return Reply(found, table, reply.get("plain") is True)
    if not isinstance(reply, dict) or not isinstance(answers := reply.get("answers"), list):
        raise Fault(f'the solver printed {quoted(line.strip())}, which has no list of "answers"')
    if len(answers) != len(queries):
        raise Fault(f"the solver gave {len(answers)} answers to {len(queries)} queries")
    found = []
    for entry, query in zip(answers, queries, strict=True):
        try:
            found.append(_answer(entry, instance, query, model))
        except InputError as error:
            raise Fault(f"the answer at {query_text(query)} is unusable: {error}") from None
    return Reply(found, None, reply.get("plain") is True)


def _table(
    given: object, instance: Instance, model: Model, rearrange: Callable[[SolverTable], SolverTable]
) -> SolverTable:
    if instance.chain or len(instance.vacancies) > 1:
        raise Unsupported("a table serves one class and independent periods")
    try:
        rows = read_rows(given)
    except InputError as error:
        raise Fault(f"the solver's result is neither a table nor has `answer`: {error}") from None
    try:
        return completed(rearrange(rows), instance, model)
    except ModelError:
        raise
    except InputError as error:
        raise WrongShape(f"the solver's table has the wrong shape: {error}") from None


def _answer(entry: Any, instance: Instance, query: Query, model: Model) -> Answer:
    field = ""
    try:
        value = rational(entry[field := "value"])
        continuation = rational(entry[field := "continuation"])
        given = entry[field := "offers"]
    except (KeyError, TypeError):
        raise InputError("this key is missing", field) from None
    except InputError as error:
        raise InputError(error.cause, field) from None
    with within("offers"):
        # Some JSON writers drop the brackets of a list of one.
        offers = tuple(map(whole, listed(given) if is_list(given) else [given]))
        room = [d - q for d, q in zip(instance.vacancies, query.filled, strict=True)]
        fits = len(offers) == len(room) and all(map(int.__le__, offers, room))
        if not fits or sum(offers) > len(query.scores):
            limits = f"{len(query.scores)} candidates and open vacancies {shown_list(room)}"
            raise InputError(f"{shown_list(offers)} is infeasible with {limits}")
        rules = model.in_period(instance.periods - query.period)
        if not rules.allows(instance.vacancies, query.filled, offers, len(query.scores)):
            raise InputError(f"the model {model.name} does not allow {shown_list(offers)}")
    return Answer(value, offers, continuation)


def query_text(query: Query) -> str:
    scores = shown_list(query.scores[:12]) + (" …" if query.scores[12:] else "")
    return f"t = {query.period}, q = {shown_list(query.filled)}, s = {scores}"
