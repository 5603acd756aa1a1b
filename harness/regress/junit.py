"""The result of `regress` as JUnit XML, which CI services display."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...model.errors import printable
from ...model.files.stored import ORIGIN
from ..report.tables import describe
from ..text.blocks import plain
from .checks.check import instance_of
from .diagnosis import most_telling
from .suite import CheckResult
from .summary import Summary, explain

_COUNTED = {
    "tests": "testcase",
    "failures": "*/failure",
    "skipped": "*/skipped",
    "errors": "*/error",
}


def junit(summary: Summary) -> str:
    suite = Element("testsuite", name="secretary regress")
    for outcome in summary.outcomes:
        _add_outcome(_test_case(suite, outcome.name, outcome.seconds), outcome, summary)
    if summary.caveats:
        SubElement(
            _test_case(suite, "left-unchecked"), "skipped", message="; ".join(summary.caveats)
        )
    if summary.doubt:
        SubElement(_test_case(suite, "answers-something"), "failure", message=summary.doubt)
    return _text(suite)


def junit_of_an_error(cause: str) -> str:
    suite = Element("testsuite", name="secretary regress")
    SubElement(_test_case(suite, "starts-and-ends"), "error", message=printable(cause))
    return _text(suite)


def _text(suite: Element) -> str:
    for name, path in _COUNTED.items():
        suite.set(name, str(len(suite.findall(path))))
    indent(suite)
    body = tostring(suite, encoding="unicode")
    return f'<?xml version="1.0" encoding="utf-8"?>\n<!-- {ORIGIN} -->\n{body}\n'


def _test_case(suite: Element, name: str, seconds: float = 0) -> Element:
    attributes = {"classname": "regress", "name": printable(name), "time": f"{seconds:.3f}"}
    return SubElement(suite, "testcase", attributes)


def _add_outcome(test: Element, outcome: CheckResult, summary: Summary) -> None:
    if failure := outcome.failure:
        element = SubElement(test, "failure", message=printable(failure.text))
        if summary.diagnosis and outcome is most_telling(summary.outcomes):
            element.text = explain(summary.session, summary.diagnosis, summary.file)
        else:
            element.text = plain(describe(instance_of(failure.steps[-1].trial[0])))
    elif outcome.status != "passed":
        status = outcome.status if outcome.has_run else "an earlier failure ended the run"
        SubElement(test, "skipped", message=printable(next(iter(outcome.skipped), status)))
