"""TOML and JSON documents. Decimals stay text, so that no digit is lost to a float."""

import json
import re
import tomllib
from pathlib import Path

from .. import limits
from ..errors import InputError, quoted, within
from .fields import unique_keys
from .text import decode, read_bytes

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?|'''
    r"""'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|\#[^\n]*+""",
    re.DOTALL,
)
_STRING_OR_NBSP = re.compile(f"{_STRING_OR_COMMENT.pattern}|\u00a0", re.DOTALL)
_DOTTED_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){2,}+")


class JsonInteger(str):
    """An integer as written, which a key can still tell from digits in quotes."""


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
    """Parse JSON, and leave every number as text for `rational` to read."""
    _check_nesting(text)
    try:
        return json.loads(
            text,
            parse_float=str,
            parse_int=JsonInteger,
            parse_constant=str,
            object_pairs_hook=unique_keys,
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
    """Refuse a document that is nested too deeply.

    The parsers recurse, and a long dotted key takes them quadratic time, so measure first.
    """
    bare = _STRING_OR_COMMENT.sub("x", text)
    depth = deepest = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", bare):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    dotted = max((key[0].count(".") + 1 for key in _DOTTED_KEY.finditer(bare)), default=0)
    limits.NESTING.check(max(deepest, dotted))
