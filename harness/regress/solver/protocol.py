"""The solver protocol, format 1: one JSON line asks about an instance, and one line answers."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from ....model.display import shown_list, texts
from ....model.errors import InputError, quoted, within
from ....model.files.instances import to_document
from ....model.files.parsing import parse_json
from ....model.instance import Answer, Counts, Instance, Query, Unsupported, states
from ....model.laws.batch import Batch, Row
from ....model.numerals import is_list, listed, rational, rationals, whole
from ....model.rationals import as_fraction
from ....model.rules import PAPER, Model


class Fault(Exception):
    """The solver gave no usable answer. The text says what it did instead."""


class Hang(Fault):
    """It ran out of time, so asking again is expensive."""


def request_line(instance: Instance, queries: Sequence[Query], *, expanded: bool) -> str:
    scores = cache(texts)
    asked = [{"period": t, "filled": q, "scores": scores(s)} for t, q, s in queries]
    return json.dumps({"format": 1, **to_document(instance, expanded=expanded), "queries": asked})


class Reply(NamedTuple):
    answers: list[Answer]
    start: Row | None = None
    """EV_1 at each q, which only a table tells."""


def read_reply(
    line: str, instance: Instance, queries: Sequence[Query], model: Model = PAPER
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
        return _from_table(reply["table"], instance, queries, model)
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
    return Reply(found)


def _from_table(given: object, instance: Instance, queries: Sequence[Query], model: Model) -> Reply:
    """Row t − 1 holds EV_t by vacancies filled. Each answer follows from the next period's row."""
    if instance.chain or len(d := instance.vacancies) > 1:
        raise Unsupported("a table serves one class and independent periods")
    try:
        rows = [rationals(row, f"table[{t}]") for t, row in enumerate(listed(given), 1)]
    except InputError as error:
        raise Fault(f"the solver's result is neither a table nor has `answer`: {error}") from None
    if len(rows) == instance.periods:
        rows.append(
            tuple(as_fraction(model.terminal(d, q, instance.underage_cost)) for q in states(d))
        )
    if len(rows) != instance.periods + 1 or any(len(row) != d[0] + 1 for row in rows):
        wanted = (
            f"{instance.periods + 1} rows, one for each period and the end, of {d[0] + 1} "
            f"values, for 0 to d filled"
        )
        raise Fault(f"the solver's table has the wrong shape; it needs {wanted}")

    def answer(t: int, q: Counts, s: Batch) -> Answer:
        worth = {
            m: model.objective(d, q, m, s.best[sum(m)], lambda x: rows[t][x[0]], len(s))
            for m in model.actions(d, q, len(s))
        }
        offers = max(reversed(worth), key=worth.__getitem__)
        return Answer(as_fraction(worth[offers]), offers, rows[t][q[0]])

    return Reply([answer(*query) for query in queries], rows[0])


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
        if not model.allows(instance.vacancies, query.filled, offers, len(query.scores)):
            raise InputError(f"the model {model.name} does not allow {shown_list(offers)}")
    return Answer(value, offers, continuation)


def query_text(query: Query) -> str:
    scores = shown_list(query.scores[:12]) + (" …" if query.scores[12:] else "")
    return f"t = {query.period}, q = {shown_list(query.filled)}, s = {scores}"
