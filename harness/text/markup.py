"""Prose with formulas, written once and shown as plain text, LaTeX or HTML.

A formula stands between dollar signs, in the symbols that a terminal shows: `$W_{t+1}(q) ≤ 0$`.
Within it, `_{…}` and `^{…}` are set low and high, and a word stands in double quotes. `$@key$` is a
reference to a step.
"""

import html
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence

from ...model.errors import printable

_PIECE = re.compile(r"\\(.)|\$([^$]*)\$|([^\\$]+)", re.DOTALL)
_TOKEN = re.compile(r'"[^"]*"|[_^]\{|.[\u0302-\u0304]?', re.DOTALL)
_OPERATORS = ("max", "min")
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}
_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Theta Lambda Xi Pi Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΘΛΞΠΥΦΨΩ", strict=True))
_SYMBOLS = {
    **{letter: f"\\{name} " for name, letter in GREEK.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{"ς": r"\varsigma ", "∧": r"\wedge ", "∨": r"\vee ", "±": r"\pm ", "∑": r"\sum "},
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "−": "-", "·": r"\cdot ", "×": r"\times "},
    **{"|": r"\vert ", "⪯": r"\preceq ", "⊕": r"\oplus ", "⌊": r"\lfloor ", "⌋": r"\rfloor "},
    **{"′": "'", "…": r"\dots ", "Σ": r"\textstyle\sum ", "Δ": r"\Delta ", "∞": r"\infty "},
    **{"→": r"\to ", "⇒": r"\Rightarrow ", "∈": r"\in ", "∣": r"\mid ", "≈": r"\approx "},
}
_IN_PROSE = {
    **{character: f"\\{character}" for character in "#%&"},
    **{character: f"\\texttt{{\\char{ord(character)}}}" for character in '\\^~_{}$"'},
    **{character: f"${character}$" for character in "<>|"},
    **{"[": "{[}", "]": "{]}", "–": "--", "—": "---", "“": "``", "”": "''", "’": "'", "§": r"\S{}"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}"},
    **{"Ł": r"\L{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}", "‘": "`", "°": r"$^\circ$"},
    **{"£": r"$\mathsterling$", "€": "EUR{}", "¥": "JPY{}", "•": r"$\bullet$"},
}
_MARKS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
"""The combining accents, each with its command in LaTeX."""


def verbatim(text: str) -> str:
    """Escape a user's words, so that none of them is read as markup."""
    return re.sub(r"[\\$]", r"\\\g<0>", printable(" ".join(text.split())))


def reference(key: str) -> str:
    return f"$@{key}$"


def resolved(text: str, labels: Mapping[str, str]) -> str:
    """Put its label in the place of each reference."""

    def labelled(piece: re.Match[str]) -> str:
        return labels[piece[2][1:]] if (piece[2] or "").startswith("@") else piece[0]

    return _PIECE.sub(labelled, text)


def listing(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if items[1:] else "".join(items)


def together(conditions: Sequence[str]) -> str:
    """Join conditions with no comma, since `0 ≤ q, y ≤ d` would be read as one condition."""
    return " and ".join(conditions)


def as_formula(prose: str) -> str:
    """Quote the words of a sentence, so that it can stand within a formula."""
    pieces = prose.split("$")
    return "".join(x if i % 2 else f'"{x}"' for i, x in enumerate(pieces) if x)


def shown(text: str, prose: Callable[[str], str], formula: Callable[[str], str]) -> str:
    return "".join(
        prose(piece[1] or piece[3]) if piece[2] is None else formula(piece[2])
        for piece in _PIECE.finditer(text)
    )


def as_text(text: str) -> str:
    return shown(text, str, text_formula)


def as_latex(text: str) -> str:
    return shown(text, _latex_prose, lambda formula: f"${latex_formula(formula)}$")


def as_html(text: str) -> str:
    return shown(text, html.escape, html_formula)


def text_formula(formula: str) -> str:
    return re.sub(r"([_^])\{(\w)\}", r"\1\2", formula).replace('"', "")


def latex_formula(formula: str) -> str:
    return " ".join("".join(map(_latex_token, _TOKEN.findall(formula))).split())


def _latex_token(token: str) -> str:
    if token[0] == '"':
        word = token[1:-1]
        # Within `\text`, no way to write an underscore suits LaTeX, MathJax and KaTeX alike.
        text = "\\_".join(f"\\text{{{_latex_prose(x)}}}" for x in word.split("_"))
        return f"\\{word} " if word in _OPERATORS else text
    if token[-1] in _ACCENTS:
        return f"\\{_ACCENTS[token[-1]]}{{{_latex_token(token[0])}}}"
    return _SYMBOLS.get(token) or (token if token.isascii() else f"\\text{{{_latex_prose(token)}}}")


def _latex_prose(text: str) -> str:
    """Write prose in ASCII, to need no font but LaTeX's own. What that lacks is given by code."""
    pieces: list[str] = []
    for character in text:
        letter, *marks = list(unicodedata.normalize("NFD", character))
        if character in _IN_PROSE:
            pieces.append(_IN_PROSE[character])
        elif character in _SYMBOLS:
            pieces.append(f"${_SYMBOLS[character].strip()}$")
        elif character in _MARKS and pieces and pieces[-1].isalpha():
            pieces[-1] = f"\\{_MARKS[character]}{{{pieces[-1]}}}"
        elif letter.isascii() and not marks:
            pieces.append(letter)
        elif letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _MARKS:
            pieces.append(f"\\{_MARKS[marks[0]]}{{{letter}}}")
        else:
            pieces.append(f"{{[}}U+{ord(character):04X}{{]}}")
    return "".join(pieces)


def html_formula(formula: str) -> str:
    """Set a formula in italics and subscripts. MathML would make pages five times as large."""
    pieces, closings = ["<i>"], []
    for token in _TOKEN.findall(formula):
        if token in ("_{", "^{"):
            tag = "sub" if token == "_{" else "sup"
            pieces.append(f"<{tag}>")
            closings.append(f"</{tag}>")
        elif token == "}":
            pieces.append(closings.pop())
        elif token[0] == '"':
            pieces.append(f"<span>{html.escape(token[1:-1])}</span>")
        else:
            pieces.append(html.escape(token))
    return "".join([*pieces, "</i>"])


def with_subscripts(text: str) -> str:
    """Turn each s_1 or m̃_k of our own prose into a formula."""
    return re.sub(r"\b([A-Za-z][\u0302-\u0304]?)_(\w)\b", r"$\1_{\2}$", verbatim(text))
