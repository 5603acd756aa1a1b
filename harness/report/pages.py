"""The pages of a report. Each template escapes every value unless it is marked as markup."""

import base64
import re
import unicodedata
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from ...model.errors import printable
from ...model.files.stored import ORIGIN
from ...model.rules import Model
from ...properties.catalogue import CATALOGUE, CITATION, GROUPS
from ...properties.paper.steps.relaxed_set import MOST_STATES
from ..evidence import KINDS, Result
from ..run.tasks import Settings, counterexample_name, proof_name
from ..run.verify import VerifyRun
from ..text import blocks
from ..text.formulas import latex_lines, mathml_lines
from ..witness.counterexamples import replay_command
from . import erratum, proof_pages
from .corrections import example
from .dependencies import HEIGHT, WIDTH, picture
from .findings import Findings, evidence_text, reuse_text, short_scope
from .narrowings import repairs_text
from .plots import plot_counterexample
from .proof_markdown import as_markdown
from .survival import LEGEND, Survival
from .worked import work_through

_NOTATION = (
    "With q vacancies filled and scores s in hand, J(q, m, s) is the sum of the m best "
    "scores plus the next period's EV(q + m), and V(q, s) is the largest J. After the "
    "last period, each open vacancy costs u."
)
_CHANGED_NOTATION = (
    "Here J and the last row of EV follow the changed model. V(q, s) is still the largest J, "
    "and EV its mean."
)
_READABLE = (
    "This page shows only which facts z3 was given. For calculations that you can check by hand, "
    "run this in the folder where the report was made:"
)
_ABOUT_REPAIRS = (
    "Each of these was checked again under one further assumption at a time: independent periods, "
    "identical laws, i.i.d. candidates, positive scores, no cost, one candidate, one vacancy, a "
    "fixed batch size, and the last two periods. “proved” is for every size. “open” means that a "
    "short run found neither such a proof nor a counterexample. Under any other that it can take, "
    "it is refuted or says nothing. `secretary narrow` searches longer, and also tries pairs."
)
_PICTURE_CAPTION = (
    "An arrow leads from a result to one whose machine proof used it. These proofs need not "
    "follow the paper's. Arrows both ways mark results that are proved in one induction."
)


def pages(run: VerifyRun, folder: Path) -> dict[str, str]:
    """Render the report's pages, and return each text by its file's name."""
    findings, survival = Findings(run), Survival(run)
    stored_at = partial(counterexample_name, run.settings)
    context: dict[str, Any] = {
        "origin": ORIGIN,
        "run": run,
        "findings": findings,
        "survival": survival,
        "picture": picture(findings.numbered),
        "box_width": WIDTH,
        "box_height": HEIGHT,
        "worked": {
            r.claim.name: work_through(r.claim, r.witness) for r in run.results if r.witness
        },
        "example": example,
        "has_an_erratum": erratum.has_an_erratum(findings),
        "citation": CITATION,
        "most_states": MOST_STATES,
        "what_stands": erratum.what_stands,
        "verdict_in_words": erratum.verdict_in_words,
        "weakest_label": erratum.weakest_label,
        "catalogue": CATALOGUE,
        "groups": GROUPS,
        "labels": KINDS,
        "about": _about(run),
        "legend": LEGEND,
        "notation": _NOTATION,
        "changed_notation": _CHANGED_NOTATION,
        "picture_caption": _PICTURE_CAPTION,
        "described": _described,
        "lesson": partial(_lesson, survival),
        "about_repairs": _ABOUT_REPAIRS,
        "repairs": partial(repairs_text, run),
        "stored_at": stored_at,
        "replay_command": lambda c: replay_command(
            c, stored_at(c), run.settings.option_for(c), folder
        ),
        "proof_at": lambda result, suffix: proof_name(run.settings, result.claim, suffix),
        "has_a_markdown_page": partial(_has_a_markdown_page, run.settings),
        "latex_lines": latex_lines,
        "evidence_text": evidence_text,
        "short_scope": short_scope,
    }
    markdown = _environment(finalize=_as_markdown)
    markdown.filters |= {"block": lambda block: Markup(blocks.markdown(block)), "line": printable}
    html = _environment(autoescape=True)
    html.filters |= {
        "mathml": lambda formula: list(map(Markup, mathml_lines(formula))),
        "plot": plot_counterexample,
        "svg": _svg_address,
        "subscripts": _subscripts,
    }
    texts = {"README.md": markdown.get_template("report.md.jinja").render(context)}
    if context["has_an_erratum"]:
        texts["erratum.md"] = markdown.get_template("erratum.md.jinja").render(context)
    if survival.models:
        texts["models.md"] = markdown.get_template("models.md.jinja").render(context)
    if context["picture"]:
        texts["dependencies.svg"] = html.get_template("dependencies.svg.jinja").render(context)
    drawing = texts.get("dependencies.svg", "").encode()
    page = html.get_template("report.html.jinja").render(context, drawing=drawing)
    return texts | {"index.html": _spelling_out_controls(page)}


def pages_of_a_proof(result: Result, settings: Settings) -> dict[str, str]:
    """Render one proof's pages, and return each text by its file's name."""
    name = partial(proof_name, settings, result.claim)
    # Calculations take long to find, so only the deep profile does, or else a kept proof has them.
    has_sums = any(step["by"] == "sums" for each in result.expositions for step in each["steps"])
    command = "" if settings.seeks_sums or has_sums else settings.command("proof", result.claim)
    page = _proof_template().render(
        command=command,
        readable=_READABLE,
        origin=ORIGIN,
        name=result.claim.name,
        file=PurePosixPath(name()).name,
        body=Markup(proof_pages.as_html(result.expositions)),
    )
    page = _spelling_out_controls(page)
    if not _has_a_markdown_page(settings, result):
        return {name(".html"): page}
    markdown = f"<!-- {ORIGIN} -->\n{as_markdown(result.expositions)}"
    if command:
        title = markdown.index("\n\n")
        markdown = f"{markdown[:title]}\n\n{_READABLE}\n\n    {command}{markdown[title:]}"
    return {name(".html"): page, name(".md"): markdown}


def _has_a_markdown_page(settings: Settings, result: Result) -> bool:
    """Tell whether the proof gets a page in Markdown. All of them would make a report too large."""
    is_of_the_first_model = result.claim.model.name == settings.models[0].name
    return bool(result.expositions) and result.every_size and is_of_the_first_model


@cache
def _proof_template() -> Template:
    return _environment(autoescape=True).get_template("proof.html.jinja")


def _about(run: VerifyRun) -> str:
    settings = run.settings
    profile = f"Profile {settings.profile}"
    if settings.proof_profile:
        profile += f" for the search and the sweep, and {settings.proof_profile} for the prover"
    if settings.model_profile:
        profile += f" ({settings.model_profile} for changed models)"
    return (
        "An employer fills d vacancies over T periods, from n scored candidates a period. "
        "A proof about that model covers every law of the scores, every cost and every horizon. "
        f"All arithmetic is exact. {profile}, seed {settings.seed}; "
        f"engines: {', '.join(run.engines)}.{reuse_text(run)}"
    )


def _described(model: Model) -> str:
    return f"{model.description} For {model.scope}." if model.scope else model.description


def _lesson(survival: Survival, model: Model) -> str:
    """Return the lesson of a changed model.

    A lesson is written beforehand, so it is shown only where the verdicts bear it out.
    """
    is_borne_out = all(r.as_expected for r in survival.results if r.claim.model == model)
    lesson = model.lesson if is_borne_out and not model.values else ""
    tally = survival.summary(model)
    return f"{lesson} ({tally})".strip() if tally else lesson


def _environment(**options: object) -> Environment:
    return Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,  # type: ignore[arg-type]
    )


def _spelling_out_controls(page: str) -> str:
    """Write each control character as its code.

    Escaping lets through what a browser would hide or obey, such as a change of direction.
    """
    return re.sub(r"[^\n -~]", lambda found: _shown_character(found[0]), page)


def _shown_character(character: str) -> str:
    return character if unicodedata.category(character) == "Zs" else printable(character)


def _as_markdown(value: object) -> str:
    return value if isinstance(value, Markup) else blocks.escaped(str(value))


def _subscripts(text: str) -> Markup:
    """Set `EV_2`, `s̄_1` and `m̄_{t+1}` with real subscripts, once the text is escaped."""
    pattern = r"((?:\b(?:EV|[JVqsiu])|\u0304|Δ))_(?:\{([^{}]{1,8})\}|(\d+|[tim]\b))"
    return Markup(re.sub(pattern, r"\1<sub>\2\3</sub>", str(Markup.escape(text))))


def _svg_address(image: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(image).decode()
