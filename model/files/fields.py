"""The keys of a parsed table: which it must have, and which it may."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..errors import InputError, quoted, suggestion
from ..numerals import kind_of

Document = dict[str, Any]


def fields_of(value: object, required: Collection[str], optional: Collection[str] = ()) -> Document:
    """The fields of a table. Keys may be in any case, with spaces or hyphens for underscores."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table of keys and values, found {kind_of(value)}")
    known = {plain_key(name): name for name in (*required, *optional)}
    for key in value:
        if plain_key(key) not in known:
            raise InputError(
                f"unknown key {quoted(key)}; {suggestion(key.lower(), known.values())}"
            )
    fields = unique_keys((known[plain_key(key)], entry) for key, entry in value.items())
    for key in required:
        if key not in fields:
            raise InputError("this key is missing", key)
    for key, entry in fields.items():
        if entry is None:
            raise InputError("is null; give it a value, or leave the key out", key)
    return fields


def plain_key(key: str) -> str:
    return re.sub(r"[\s_-]", "", key).casefold()


def unique_keys(pairs: Iterable[tuple[str, object]]) -> Document:
    found: Document = {}
    for key, value in pairs:
        if key in found:
            raise InputError("this key is given twice", quoted(key))
        found[key] = value
    return found


def text_field(fields: Mapping[str, object], key: str) -> str:
    value = fields[key]
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, found {kind_of(value)}", key)
    return value
