"""The one place where a file's bytes become text."""

import codecs
import stat
from pathlib import Path

from ..errors import InputError, file_errors
from ..limits import Limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "mac_roman",
    "cp850",
    "cp932",
    "gbk",
    "cp949",
    "big5",
    "latin-1",
)


def read_bytes(path: Path, limit: Limit) -> bytes:
    if "\0" in str(path):
        raise InputError("the path holds a NUL character")
    with file_errors(path, "read"):
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            limit.check(status.st_size)
        with path.open("rb") as file:
            content = file.read(limit.most + 1)
    limit.check(len(content))
    return content


def decode(content: bytes, *, expected: str = "") -> str:
    """Text with plain newlines.

    A legacy code page cannot be recognised for certain, but all agree on digits and punctuation,
    so the choice changes no number. The first page that shows the `expected` word is used.
    """
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "this is a workbook or an archive, not text; a workbook is read only as a score file"
        )
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"broken {encoding} at byte {error.start}") from None
        content = content.removeprefix(codecs.BOM_UTF8)
        head = content[:65536]
        shows = (
            p for p in CODE_PAGES if expected.casefold() in head.decode(p, "replace").casefold()
        )
        text = content.decode(next(shows, CODE_PAGES[0]), "replace")
    if "\0" in text:
        raise InputError("this is not a text file: it holds NUL bytes")
    # A mark can also stand inside a file that was joined from two; 0x1A ends a DOS file.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and newline.
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) * 8 > len(content[:4096]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
