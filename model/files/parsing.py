"""TOML and JSON documents. Decimals stay text, so that no digit is lost to a float."""

import json
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError, quoted, suggestion, within
from ..rationals import kind_of, whole
from .text import decode, read_bytes

Document = dict[str, Any]

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?|'''
    r"""'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|\#[^\n]*+""",
    re.DOTALL,
)
_STRING_OR_NBSP = re.compile(f"{_STRING_OR_COMMENT.pattern}|\u00a0", re.DOTALL)
_DOTTED_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){2,}+")


def read_document(path: Path) -> object:
    with within(file=path):
        text = decode(read_bytes(path, limits.DOCUMENT_BYTES))
        # Text pasted from a web page or a PDF brings no-break spaces. Within quotes they stay.
        if "\u00a0" in text:
            text = _STRING_OR_NBSP.sub(lambda match: match[0].strip("\u00a0") or " ", text)
        if not text.strip():
            raise InputError("the file is empty")
        suffix = path.suffix.lower()
        is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
        return parse_json(text) if is_json else _parse_toml(text)


def parse_json(text: str) -> object:
    """All numbers come back as text, for `rational` to read."""
    _check_nesting(text)
    try:
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {error.msg}{_hint(text, error.lineno)}", place) from None


def _parse_toml(text: str) -> object:
    _check_nesting(text)
    try:
        return tomllib.loads(text, parse_float=lambda written: written.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        hint = _hint(text, int(line[1]) if line else text.count("\n") + 1)
        raise InputError(f"not valid TOML: {error}{hint}") from None
    except ValueError:
        raise InputError("an integer of over 4,300 digits must stand in quotes") from None


def _hint(text: str, line_number: int) -> str:
    line = text.split("\n")[line_number - 1].strip()
    if re.search("[“”‘’]", line):
        advice = "; use straight quotes"
    elif re.search(r"\d\s*[/%]", _STRING_OR_COMMENT.sub("", line)):
        advice = '; put fractions and percentages in quotes, like "1/3"'
    elif line.startswith(("}", "]")):
        advice = "; look for a stray comma just before it"
    else:
        advice = ""
    return f" in {quoted(line)}{advice}" if line else ""


def _check_nesting(text: str) -> None:
    """The parsers recurse, and a long dotted key takes them quadratic time, so measure first."""
    bare = _STRING_OR_COMMENT.sub("x", text)
    depth = deepest = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", bare):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    dotted = max((key[0].count(".") + 1 for key in _DOTTED_KEY.finditer(bare)), default=0)
    limits.NESTING.check(max(deepest, dotted))


def _unique(pairs: Iterable[tuple[str, object]]) -> Document:
    found: Document = {}
    for key, value in pairs:
        if key in found:
            raise InputError("this key is given twice", quoted(key))
        found[key] = value
    return found


def table(value: object, required: Collection[str], optional: Collection[str] = ()) -> Document:
    """The fields of a table. Keys may be in any case, with spaces or hyphens for underscores."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table of keys and values, found {kind_of(value)}")
    known = {_plain(name): name for name in (*required, *optional)}
    for key in value:
        if _plain(key) not in known:
            raise InputError(
                f"unknown key {quoted(key)}; {suggestion(key.lower(), known.values())}"
            )
    fields = _unique((known[_plain(key)], entry) for key, entry in value.items())
    for key in required:
        if key not in fields:
            raise InputError("this key is missing", key)
    for key, entry in fields.items():
        if entry is None:
            raise InputError("is null; give it a value, or leave the key out", key)
    return fields


def _plain(key: str) -> str:
    return re.sub(r"[\s_-]", "", key).casefold()


def check_format(fields: Mapping[str, object]) -> None:
    with within("format"):
        if whole(fields.get("format", 1)) != 1:
            raise InputError("this release reads format 1 only; upgrade batch-secretary")


def text_field(fields: Mapping[str, object], key: str) -> str:
    value = fields[key]
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, found {kind_of(value)}", key)
    return value


def json_text(document: object) -> str:
    """Indented, but with each list of plain values on one line, so that diffs are readable."""
    return _indented(document, "") + "\n"


def _indented(value: object, margin: str) -> str:
    inner = margin + "  "
    if isinstance(value, dict) and value:
        lines = [f"{json.dumps(key)}: {_indented(entry, inner)}" for key, entry in value.items()]
        return "{\n" + ",\n".join(inner + line for line in lines) + f"\n{margin}}}"
    if isinstance(value, list) and any(isinstance(entry, dict | list) for entry in value):
        return "[\n" + ",\n".join(inner + _indented(v, inner) for v in value) + f"\n{margin}]"
    return json.dumps(value)
