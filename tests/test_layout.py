"""Imports run downward: between the three floors, and between the lines of each floor."""

import ast
import graphlib
import importlib.util
import re
import sys
from collections import Counter

from support import ROOT

# From the top down. Names on one line may import each other.
LINES = """
harness.cli harness.api
harness.regress harness.job
harness.report
harness.run
harness.search harness.sweep harness.prove
harness.witness harness.arrays
harness.evidence harness.user_code harness.files
harness.text harness.score_files
properties.catalogue
properties.paper
properties.what_if
properties.left_out
properties.claim
properties.domains
properties.language
model.files
model.solvers
model.literal
model.rules
model.parameters
model.instance model.laws model.numerals model.display model.rationals model.limits model.errors
model.whole model.signatures
"""
DEPTH = {name: depth for depth, line in enumerate(LINES.split("\n")) for name in line.split()}
ENGINES = {"harness.search", "harness.sweep", "harness.prove"}


def imports_by_module():
    """Late and type-only imports too. Names are such as "harness.run.tasks"."""
    floors = ("model", "properties", "harness")
    paths = [path.relative_to(ROOT) for floor in floors for path in (ROOT / floor).rglob("*.py")]
    modules = {".".join(x.with_suffix("").parts).removesuffix(".__init__"): x for x in paths}
    found = {module: set() for module in modules}
    for module, path in modules.items():
        package = ".".join(["batch_secretary", *path.parent.parts])
        for node in ast.walk(ast.parse((ROOT / path).read_bytes())):
            if isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                top, _, below = base.partition(".")
                for alias in node.names if top == "batch_secretary" else ():
                    inner = f"{below}.{alias.name}"
                    found[module].add(inner if inner in modules else below)
    return found


def imports():
    """Pairs of parts, such as ("harness.run", "model.literal")."""
    for module, targets in imports_by_module().items():
        for target in targets:
            yield tuple(".".join(name.split(".")[:2]) for name in (module, target))


def test_no_modules_import_each_other_in_a_circle():
    graph = imports_by_module()
    assert "harness.run.verify" in graph["harness.job"]
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(graph)


def test_no_part_imports_a_higher_one():
    assert {(low, high) for low, high in imports() if DEPTH[high] < DEPTH[low]} == set()


def test_the_engines_are_independent():
    assert {(a, b) for a, b in imports() if a != b and {a, b} <= ENGINES} == set()


def test_the_fast_solvers_do_not_use_the_rules():
    users = {x for x, targets in imports_by_module().items() if "model.rules" in targets}
    assert "model.solvers.break_even.solution" in users
    assert [x for x in users if x.startswith(("model.solvers.exact", "model.solvers.appr"))] == []


def modules_imported_by(folder):
    for path in (ROOT / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield "." * node.level + (node.module or "")


def test_the_kernel_imports_only_itself_z3_and_the_standard_library():
    own = {f".{path.stem}" for path in (ROOT / "harness/prove/kernel").glob("*.py")}
    others = set(modules_imported_by("harness/prove/kernel")) - own
    assert {x for x in others if x.partition(".")[0] not in sys.stdlib_module_names} == {"z3"}


def type_names(path):
    """Classes and aliases; a private one counts under its name without the underscore."""
    for node in ast.parse(path.read_bytes()).body:
        match node:
            case ast.Assign(value=ast.Call(func=ast.Name("TypeVar"))):
                pass
            case ast.ClassDef(name) | ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                if re.fullmatch(r"_?[A-Z][a-z]\w*", name):
                    yield name.lstrip("_")


def test_each_name_of_a_type_has_one_meaning():
    paths = (
        x for floor in ("model", "properties", "harness") for x in (ROOT / floor).rglob("*.py")
    )
    counts = Counter(name for path in paths for name in type_names(path))
    assert counts["Instance"] == 1
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_part_of_a_term_is_read_by_position():
    sources = {path: path.read_text() for path in (ROOT / "harness/prove").rglob("*.py")}
    assert any("as_value(" in text for text in sources.values())
    assert [x for x, text in sources.items() if re.search(r"\.(arguments|label)\[", text)] == []


def test_tracing_imports_no_tactic():
    assert not [x for x in modules_imported_by("harness/prove/tracing") if "tactics" in x]


def test_the_manual_gives_the_size_of_the_kernel_and_all_its_rules():
    from batch_secretary.harness.prove.kernel.lemmas import LEMMA_RULES
    from batch_secretary.harness.prove.kernel.rules import RULES

    page, files = (
        (ROOT / "docs/proofs.md").read_text(),
        (ROOT / "harness/prove/kernel").glob("*.py"),
    )
    lines = sum(path.read_text().count("\n") for path in files)
    assert f"{lines:,} lines" in page
    listed = re.findall(r"(?m)^\| `([a-z-]+)` \|", page.split("## The rules")[1].split("\n## ")[0])
    assert listed == [*RULES, *LEMMA_RULES]


def test_the_manual_counts_the_trusted_lines():
    section = (ROOT / "docs/proofs.md").read_text().split("## What is trusted")[1].split("\n## ")[0]
    total = 0
    for files, stated in re.findall(r"(?m)^\|.*\| (`.*`) \| ([\d,]+) \|$", section):
        paths = [path for name in re.findall("`(.*?)`", files) for path in ROOT.glob(name)]
        total += (lines := sum(path.read_text().count("\n") for path in paths))
        assert abs(lines - int(stated.replace(",", ""))) < 100, files
    assert abs(total - int(re.search(r"about ([\d,]+) lines", section)[1].replace(",", ""))) < 200
