"""Written proofs as Markdown, with formulas as GitHub typesets them: as one page, or as several."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from ...model.files.stored import ORIGIN
from ..text import markup
from ..text.blocks import escaped
from ..text.exposition import Exposition
from ..text.formulas import latex_lines
from .appendix import (
    CalculationBlock,
    Definitions,
    Formula,
    Paragraph,
    ProofBlock,
    Title,
    paged_blocks,
    proof_blocks,
)


def as_markdown(proofs: Sequence[Exposition]) -> str:
    return _page(proof_blocks(proofs), {})


def as_pages(proofs: Sequence[Exposition], index: Path) -> dict[Path, str]:
    """Write an index, and a page for each result in the folder of the same name.

    GitHub stops typesetting a page once its formulas and their opening braces number 2,000.
    """
    (opening, results), folder = paged_blocks(proofs), index.with_suffix("")
    files = {result: _file_name(result) for result in results}
    facts = {
        fact[0]: files[result]
        for result, blocks in results.items()
        for block in blocks
        if isinstance(block, Paragraph) and (fact := re.match(r"Fact \d+", block.lead))
    }
    links = {result: quote(f"{folder.name}/{file}") for result, file in files.items()}
    texts = {index: _page(opening, links)}
    for result, blocks in results.items():
        elsewhere = {fact: file for fact, file in facts.items() if file != files[result]}
        title, text = _page(blocks, elsewhere).split("\n", 1)
        back = f"[The index](../{quote(index.name)}) has the notation, and the other results."
        texts[folder / files[result]] = f"{title}\n\n{back}\n{text}"
    return {path: f"<!-- {ORIGIN} -->\n{text}" for path, text in texts.items()}


def _file_name(result: str) -> str:
    """Name a result's page as its claims are named: "Theorem A.1: …" gives `theoremA1.md`."""
    name, has_a_gist, _ = result.partition(":")
    if not has_a_gist:
        # A user's id may be `lemma1` too.
        return f"claim.{name}.md"
    return f"{name[0].lower()}{re.sub('[ .]', '', name[1:])}.md"


def _page(blocks: Iterable[ProofBlock], links: Mapping[str, str]) -> str:
    """Lay out the blocks. `links` has the address for each result or Fact that leads elsewhere."""
    pieces = []
    for block in blocks:
        match block:
            case Title(text, level):
                pieces.append(f"{'#' * level} {_shown(text, {})}")
            case Paragraph(text, lead, _):
                pieces.append(f"**{_shown(lead, {})}** " * bool(lead) + _shown(text, links))
            case CalculationBlock(chain):
                signed = (f"{x['relation']} {x['expression']}".lstrip() for x in chain)
                rows = ([f"${x}$", y["reason"]] for x, y in zip(signed, chain, strict=True))
                pieces.append(_table(rows, links))
            case Formula(text):
                pieces += [f"```math\n{line}\n```" for line in latex_lines(text)]
            case Definitions(header, entries):
                pieces.append(_table([header, *entries], links))
    return "\n\n".join(pieces) + "\n"


def _table(rows: Iterable[Sequence[str]], links: Mapping[str, str]) -> str:
    first, *others = (f"| {' | '.join(_shown(cell, links) for cell in row)} |" for row in rows)
    return "\n".join([first, "|:--|:--|", *others])


def _shown(text: str, links: Mapping[str, str]) -> str:
    def linked(fact: re.Match[str]) -> str:
        return f"[{fact[0]}]({links[fact[0]]})" if fact[0] in links else fact[0]

    shown = markup.shown(text, _spaced, lambda x: f"$`{markup.latex_formula(x)}`$")
    return f"[{shown}]({links[text]})" if text in links else re.sub(r"Fact \d+", linked, shown)


def _spaced(prose: str) -> str:
    """Escape prose, but keep the spaces at its ends, which here stand beside a formula."""
    before = " " if prose.startswith(" ") else ""
    after = " " if prose.endswith(" ") else ""
    return f"{before}{escaped(prose)}{after}" if prose.strip() else " "
