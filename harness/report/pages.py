"""README.md and index.html. Both templates escape every value unless it is marked as markup."""

import base64
import re

from jinja2 import Environment, PackageLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup

from ...model.errors import printable
from ...model.files.stored import ORIGIN
from ...properties.catalogue import CATALOGUE, GROUPS
from ..evidence import VERDICTS
from ..run.verify import Run
from ..witness.counterexamples import replay_command
from . import blocks, findings
from .formulas import latex_lines
from .plots import plot_counterexample
from .worked import Worked, work_through


def pages(run: Run) -> dict[str, str]:
    context = {
        "origin": ORIGIN,
        "run": run,
        "findings": findings,
        "results": {result.claim.id: result for result in run.results},
        "worked": {r.claim.id: work_through(r.claim, r.witness) for r in run.results if r.witness},
        "catalogue": CATALOGUE,
        "groups": GROUPS,
        "verdicts": VERDICTS,
        "replay_command": replay_command,
        "latex_lines": latex_lines,
    }
    markdown = _environment(finalize=_as_markdown)
    markdown.filters |= {"block": lambda block: Markup(blocks.markdown(block)), "line": printable}
    html = _environment(autoescape=True)
    html.filters |= {"mathml": _mathml, "picture": _picture, "subscripts": _subscripts}
    return {
        "README.md": markdown.get_template("report.md.jinja").render(context),
        "index.html": html.get_template("report.html.jinja").render(context),
    }


def _environment(**options: object) -> Environment:
    return Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,  # type: ignore[arg-type]
    )


def _as_markdown(value: object) -> str:
    return value if isinstance(value, Markup) else blocks.escaped(str(value))


def _mathml(latex: str) -> Markup:
    return Markup(convert(latex))


def _subscripts(text: str) -> Markup:
    """Set `EV_2`, `s̄_1` and `m̄_{t+1}` with real subscripts, once the text is escaped."""
    pattern = r"((?:\b(?:EV|[JVqsiu])|\u0304|Δ))_(?:\{([^{}]{1,8})\}|(\d+|[tim]\b))"
    return Markup(re.sub(pattern, r"\1<sub>\2\3</sub>", str(Markup.escape(text))))


def _picture(worked: Worked) -> tuple[str, str] | None:
    if (plot := plot_counterexample(worked)) is None:
        return None
    return plot[0], "data:image/svg+xml;base64," + base64.b64encode(plot[1]).decode()
