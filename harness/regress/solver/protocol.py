"""The solver protocol, format 1: one JSON line asks about an instance, and one line answers."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

from ....model.display import shown_list, texts
from ....model.errors import InputError, quoted, within
from ....model.files.instances import to_document
from ....model.files.parsing import parse_json
from ....model.instance import Answer, Instance, Query, Unsupported
from ....model.numerals import is_list, listed, rational, whole


class Fault(Exception):
    """The solver gave no usable answer. The text says what it did instead."""


class Hang(Fault):
    """It ran out of time, so asking again is expensive."""


def request_line(instance: Instance, queries: Sequence[Query], *, expanded: bool) -> str:
    scores = cache(texts)
    asked = [{"period": t, "filled": q, "scores": scores(s)} for t, q, s in queries]
    return json.dumps({"format": 1, **to_document(instance, expanded=expanded), "queries": asked})


def read_reply(line: str, instance: Instance, queries: Sequence[Query]) -> list[Answer]:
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
    if not isinstance(reply, dict) or not isinstance(answers := reply.get("answers"), list):
        raise Fault(f'the solver printed {quoted(line.strip())}, which has no list of "answers"')
    if len(answers) != len(queries):
        raise Fault(f"the solver gave {len(answers)} answers to {len(queries)} queries")
    found = []
    for entry, query in zip(answers, queries, strict=True):
        try:
            found.append(_answer(entry, instance, query))
        except InputError as error:
            raise Fault(f"the answer at {query_text(query)} is unusable: {error}") from None
    return found


def _answer(entry: Any, instance: Instance, query: Query) -> Answer:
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
    return Answer(value, offers, continuation)


def query_text(query: Query) -> str:
    scores = shown_list(query.scores[:12]) + (" …" if query.scores[12:] else "")
    return f"t = {query.period}, q = {shown_list(query.filled)}, s = {scores}"
