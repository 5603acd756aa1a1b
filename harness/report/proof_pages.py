"""Written proofs as plain text, LaTeX, Markdown, HTML or JSON."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ...model.files.fields import Document
from ..text import markup
from ..text.blocks import display_width
from ..text.exposition import Exposition, WrittenCase, WrittenLink, WrittenStep
from ..text.formulas import latex_lines, mathml_lines
from .appendix import (
    CalculationBlock,
    Definitions,
    Formula,
    Paragraph,
    Title,
    induction_over,
    proof_blocks,
    proved_together,
)

_WIDTH = 100
_NO_BREAK = "\u00a0"
_COLUMNS = r"@{\quad}p{0.03\linewidth}@{}p{0.54\linewidth}@{\quad}p{0.37\linewidth}@{}"
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\setlength{\textwidth}{6.5in}\setlength{\oddsidemargin}{0in}
\setlength{\textheight}{9in}\setlength{\topmargin}{-0.5in}
\begin{document}
"""


def as_text(proofs: Sequence[Exposition]) -> str:
    pieces = []
    for block in proof_blocks(proofs):
        match block:
            case Title(text, level):
                text = markup.as_text(text)
                pieces.append(f"\n{text}\n{'=-'[level - 1] * display_width(text)}")
            case Paragraph(text, lead, is_indented):
                filled = _filled(f"{lead} {text}".strip(), "  " if is_indented else "")
                pieces.append(filled if is_indented else f"\n{filled}")
            case CalculationBlock(links):
                pieces += _text_chain(links)
            case Definitions(_, rows):
                pieces += ["", *(_filled(": ".join(row), "  ") for row in rows)]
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


def _text_chain(links: Sequence[WrittenLink]) -> Iterator[str]:
    """Lay out a calculation. Each reason stands beside its sign if it fits, and else below it."""
    rows = [f"    {x['relation']:1} {markup.text_formula(x['expression'])}" for x in links]
    column = max(map(display_width, rows[1:])) + 2
    for row, link in zip(rows, links, strict=True):
        reason = link["reason"] and f"[{link['reason']}]"
        if reason and column + display_width(markup.as_text(reason)) > _WIDTH + 10:
            yield f"{row}\n{_filled(reason, ' ' * 12)}"
        else:
            yield f"{row}{' ' * (column - display_width(row))}{markup.as_text(reason)}".rstrip()


def as_latex(proofs: Sequence[Exposition], *, standalone: bool = False) -> str:
    """Write the proofs as LaTeX, which needs no package but amsmath."""
    pieces, latex = [], markup.as_latex
    for block in proof_blocks(proofs):
        match block:
            case Title(text, level):
                pieces.append(f"\\{'sub' * (level - 1)}section*{{{latex(text)}}}")
            case Paragraph(text, lead, is_indented):
                space = "\\nopagebreak\\smallskip" if is_indented else "\\medskip"
                font = "emph{" if is_indented else "textbf{\\boldmath "
                bold = f"\\{font}{latex(lead)}}} " if lead else ""
                pieces.append(f"{space}\\noindent {bold}{latex(text)}")
            case CalculationBlock(links):
                rows = "".join(map(_latex_link, links))
                table = f"\\begin{{tabular}}{{{_COLUMNS}}}\n{rows}\\end{{tabular}}"
                pieces.append(f"\\nopagebreak\\smallskip\\noindent\n{table}\\pagebreak[0]")
            case Formula(text):
                lines = (f"${line}$\\par" for line in latex_lines(text))
                pieces.append(f"\\begin{{center}}{' '.join(lines)}\\end{{center}}")
            case Definitions(header, entries):
                pieces.append(_latex_definitions(header, entries))
    fragment = "{\\sloppy\n" + "\n\n".join(pieces) + "\n\\par}\n"
    fragment = re.sub(r"\bFact (?=\d)", "Fact~", fragment)
    return f"{_PREAMBLE}{fragment}\\end{{document}}\n" if standalone else fragment


def _latex_definitions(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    first, *others = (" & ".join(map(markup.as_latex, row)) + "\\\\" for row in (header, *rows))
    width = 0.8 if header[0] == "symbol" else 0.3
    start = f"\\bigskip\\noindent\\begin{{tabular}}{{lp{{{width}\\linewidth}}}}"
    return "\n".join([start, f"{first}\\hline", *others, "\\end{tabular}"])


def _latex_link(link: WrittenLink) -> str:
    sign, formula = (markup.latex_formula(x) for x in (link["relation"], link["expression"]))
    reason = f"\\raggedright\\small {markup.as_latex(link['reason'])}"
    return f"${sign}{{}}$ & \\raggedright ${formula}$ & {reason}\\tabularnewline[2pt]\n"


def as_html(proofs: Sequence[Exposition]) -> str:
    """Write the proofs as the body of an HTML page."""
    pieces, html = [], markup.as_html
    for block in proof_blocks(proofs):
        match block:
            case Title(text, level):
                pieces.append(f"<h{level}>{html(text)}</h{level}>")
            case Paragraph(text, lead, is_indented):
                bold = f"<b>{html(lead)}</b> " if lead else ""
                tag = "<p class=within>" if is_indented else "<p>"
                pieces.append(f"{tag}{bold}{html(text)}</p>")
            case CalculationBlock(links):
                cells = ((f"${x['relation']}$", f"${x['expression']}$", x["reason"]) for x in links)
                pieces.append(_html_table(cells))
            case Formula(text):
                pieces += [f"<p>{line}</p>" for line in mathml_lines(text)]
            case Definitions(_, rows):
                pieces.append(_html_table(rows, " class=symbols"))
    return "\n".join(pieces)


def _html_table(rows: Iterable[Sequence[str]], attributes: str = "") -> str:
    lines = ("<tr>" + "".join(f"<td>{markup.as_html(cell)}" for cell in row) for row in rows)
    return "\n".join([f"<table{attributes}>", *lines, "</table>"])


def as_document(proofs: Sequence[Exposition]) -> Document:
    """Write one claim's proofs for `proof --json`. A step by the solver has facts, and no cases."""
    first = proofs[0]
    inductions = (induction_over(x, _labels(first)) for x in proved_together(first["steps"]))
    symbols = (f"{symbol} is {meaning}." for symbol, meaning in first["symbols"])
    return {
        "setting": list(map(markup.as_text, [*first["assumptions"], *symbols])),
        "statement": list(map(markup.as_text, first["statement"])),
        "induction": markup.as_text(" ".join(filter(None, inductions))),
        "steps": [_step_document(step, proof) for proof in proofs for step in proof["steps"]],
    }


def _labels(proof: Exposition) -> dict[str, str]:
    return {step["key"]: f"step {number}" for number, step in enumerate(proof["steps"], 1)}


def _step_document(step: WrittenStep, proof: Exposition) -> Document:
    labels = _labels(proof)

    def text(markup_text: str) -> str:
        return markup.as_text(markup.resolved(markup_text, labels))

    def case_document(case: WrittenCase) -> Document:
        links = ({**x, "expression": f"${x['expression']}$"} for x in case["chain"])
        return {
            "where": list(map(text, case["where"])),
            "lines": [{key: text(str(x)) for key, x in line.items()} for line in case["lines"]],
            "total": text(case["total"]),
            "text": text(case["text"]),
            "chain": [{key: text(str(x)) for key, x in link.items()} for link in links],
            "counting": list(map(text, case["counting"])),
        }

    return {
        "id": step["id"],
        "size": proof["size"],
        "name": text(step["name"] or ("The claim" if step["kind"] == "own" else "A lemma")),
        "statement": text(step["statement"]),
        "by": step["by"],
        "opening": text(step["opening"]),
        "cases": list(map(case_document, step["cases"])),
        "facts": list(map(text, step["facts"])),
    }
