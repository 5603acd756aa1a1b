"""A written proof as plain text, LaTeX, Markdown, HTML or JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.files.fields import Document
from .. import markup
from ..exposition import Exposition, WrittenCase, WrittenLine, WrittenStep
from .blocks import display_width, escaped

_WIDTH = 100
_NO_BREAK = "\u00a0"


class Title(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    lead: str = ""
    """Its first words, which stand out."""
    is_indented: bool = False


class SumBlock(NamedTuple):
    lines: Sequence[WrittenLine]


ProofBlock = Title | Paragraph | SumBlock


def _blocks(proofs: Sequence[Exposition]) -> Iterator[ProofBlock]:
    for proof in proofs:
        yield Title(proof["title"])
        yield from map(Paragraph, proof["preface"])
        for lead, texts in (("Setting.", proof["setting"]), ("Statement.", proof["statement"])):
            yield from (Paragraph(text, "" if index else lead) for index, text in enumerate(texts))
        yield Paragraph(proof["induction"], "Proof.")
        for number, step in enumerate(proof["steps"], 1):
            yield from _step_blocks(number, step)
        yield Paragraph(proof["ending"])


def _step_blocks(number: int, step: WrittenStep) -> Iterator[ProofBlock]:
    yield Paragraph(step["statement"], f"Step {number}. {step['name']}.")
    cases, opening = step["cases"], step["opening"]
    if not cases:
        facts = "; ".join(step["facts"])
        yield Paragraph(f"{opening} {facts}." if facts else opening, is_indented=True)
    elif len(cases) == 1 and not cases[0]["where"]:
        yield Paragraph(f"{opening} {_adding(cases[0])}", is_indented=True)
        yield SumBlock(cases[0]["lines"])
    else:
        yield Paragraph(opening, is_indented=True)
        for index, case in enumerate(cases, 1):
            where = " and ".join(case["where"])
            yield Paragraph(f"Case {index}: {where}. {_adding(case)}", is_indented=True)
            yield SumBlock(case["lines"])
    if step["closing"]:
        yield Paragraph(step["closing"], is_indented=True)


def _adding(case: WrittenCase) -> str:
    if not case["lines"][1:]:
        return f"This line says {case['total']}:"
    return f"These add up to {case['total']}:"


def _times(line: WrittenLine) -> str:
    return "" if line["multiplier"] == "1" else f"${line['multiplier']} ×$"


def _inequality(line: WrittenLine) -> str:
    return f"${line['left']} {line['relation']} {line['right']}$"


def _multiplied(line: WrittenLine) -> str:
    """Bracket a line that has a multiplier, which would else seem a factor of its left side."""
    return f"$({_inequality(line)[1:-1]})$" if _times(line) else _inequality(line)


def as_text(proofs: Sequence[Exposition]) -> str:
    pieces = []
    for block in _blocks(proofs):
        match block:
            case Title(text):
                text = markup.as_text(text)
                pieces.append(f"\n{text}\n{'=' * display_width(text)}")
            case Paragraph(text, lead, is_indented):
                filled = _filled(f"{lead} {text}".strip(), "  " if is_indented else "")
                pieces.append(filled if is_indented else f"\n{filled}")
            case SumBlock(lines):
                pieces += _text_lines(lines)
    return "\n".join(pieces).lstrip("\n") + "\n"


def _filled(text: str, indent: str) -> str:
    """Fill a paragraph to the width of the page.

    A formula is broken only if it is too long for a line.
    """

    def unbroken(formula: str) -> str:
        plain = markup.text_formula(formula)
        return plain if len(plain) > _WIDTH - 10 else plain.replace(" ", _NO_BREAK)

    filled = textwrap.fill(
        markup.shown(text, str, unbroken),
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_NO_BREAK, " ")


def _text_lines(lines: Sequence[WrittenLine]) -> Iterator[str]:
    """Lay out a sum. Each reason stands beside its line if all of them fit, and else below it."""
    times = [markup.as_text(_times(line)) for line in lines]
    margin = 4 + max(len(each) + bool(each) for each in times)
    rows = [
        f"{each} ".rjust(margin) + markup.as_text(_multiplied(line))
        for each, line in zip(times, lines, strict=True)
    ]
    reasons = [f"[{markup.as_text(line['reason'])}]" for line in lines]
    column = max(map(display_width, rows)) + 2
    is_beside = column + max(map(display_width, reasons)) <= _WIDTH + 10
    for row, reason in zip(rows, reasons, strict=True):
        gap = " " * (column - display_width(row)) if is_beside else "\n" + " " * (margin + 6)
        yield f"{row}{gap}{reason}"


def as_latex(proofs: Sequence[Exposition]) -> str:
    """Write the proofs as a LaTeX fragment, which needs no package but amsmath."""
    pieces, latex = [], markup.as_latex
    for block in _blocks(proofs):
        match block:
            case Title(text):
                pieces.append(f"\\section*{{{latex(text)}}}")
            case Paragraph(text, lead, is_indented):
                space = "\\smallskip" if is_indented or not lead else "\\medskip"
                bold = f"\\textbf{{\\boldmath {latex(lead)}}} " if lead else ""
                pieces.append(f"{space}\\noindent {bold}{latex(text)}")
            case SumBlock(lines):
                rows = (
                    f"{latex(_times(x))} & \\raggedright\\hangindent=2em {latex(_multiplied(x))} & "
                    f"\\raggedright\\small {latex(x['reason'])}\\tabularnewline[2pt]\n"
                    for x in lines
                )
                columns = r"@{}p{0.05\linewidth}@{}p{0.56\linewidth}@{\quad}p{0.35\linewidth}@{}"
                table = f"\\begin{{tabular}}{{{columns}}}\n{''.join(rows)}\\end{{tabular}}"
                pieces.append(f"\\nopagebreak\\smallskip\\noindent\n{table}")
    return "{\\sloppy\n" + "\n\n".join(pieces) + "\n\\par}\n"


def as_markdown(proofs: Sequence[Exposition]) -> str:
    """Write the proofs as Markdown, with formulas as GitHub typesets them."""

    def shown(text: str) -> str:
        return markup.shown(text, _spaced_markdown, lambda x: f"$`{markup.latex_formula(x)}`$")

    pieces = []
    for block in _blocks(proofs):
        match block:
            case Title(text):
                pieces.append(f"# {shown(text)}")
            case Paragraph(text, lead, _):
                pieces.append(f"**{shown(lead)}** {shown(text)}" if lead else shown(text))
            case SumBlock(lines):
                cells = ((f"{_times(x)} {_multiplied(x)}".strip(), x["reason"]) for x in lines)
                rows = (f"| {shown(line)} | {shown(reason)} |" for line, reason in cells)
                pieces.append("\n".join(["| line | reason |", "|---|---|", *rows]))
    return "\n\n".join(pieces) + "\n"


def _spaced_markdown(prose: str) -> str:
    """Escape prose, but keep the spaces at its ends, which here stand beside a formula."""
    before = " " if prose.startswith(" ") else ""
    after = " " if prose.endswith(" ") else ""
    return f"{before}{escaped(prose)}{after}" if prose.strip() else " "


def as_html(proofs: Sequence[Exposition]) -> str:
    """Write the proofs as the body of an HTML page."""
    pieces, html = [], markup.as_html
    for block in _blocks(proofs):
        match block:
            case Title(text):
                pieces.append(f"<h1>{html(text)}</h1>")
            case Paragraph(text, lead, is_indented):
                bold = f"<b>{html(lead)}</b> " if lead else ""
                tag = "<p class=within>" if is_indented else "<p>"
                pieces.append(f"{tag}{bold}{html(text)}</p>")
            case SumBlock(lines):
                cells = ((_times(x), _multiplied(x), x["reason"]) for x in lines)
                rows = ("<tr>" + "".join(f"<td>{html(cell)}" for cell in row) for row in cells)
                pieces.append("\n".join(["<table>", *rows, "</table>"]))
    return "\n".join(pieces)


def as_document(proofs: Sequence[Exposition]) -> Document:
    """Write the proofs for `proof --json`. A step by the solver has facts, and no cases."""
    text = markup.as_text

    def cases(step: WrittenStep) -> list[Document]:
        return [
            {
                "where": list(map(text, case["where"])),
                "lines": [
                    {
                        "multiplier": line["multiplier"],
                        "inequality": text(_inequality(line)),
                        "reason": text(line["reason"]),
                    }
                    for line in case["lines"]
                ],
                "total": text(case["total"]),
            }
            for case in step["cases"]
        ]

    return {
        "setting": list(map(text, proofs[0]["setting"])),
        "statement": list(map(text, proofs[0]["statement"])),
        "induction": text(proofs[0]["induction"]),
        "steps": [
            {
                "id": step["id"],
                "size": proof["size"],
                "name": text(step["name"]),
                "statement": text(step["statement"]),
                "by": step["by"],
                "opening": text(step["opening"]),
                "cases": cases(step),
                "facts": list(map(text, step["facts"])),
            }
            for proof in proofs
            for step in proof["steps"]
        ],
    }
