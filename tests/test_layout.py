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
properties.left_out properties.narrowings
properties.claim
properties.domains
properties.language
model.files
model.solvers
model.literal_policy model.literal_prophet
model.literal
model.rules
model.parameters model.rule_arguments
model.instance model.laws model.numerals model.display model.rationals model.limits model.errors
model.whole model.signatures model.run_caches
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


def test_the_manual_lists_the_rules_of_the_kernel():
    from batch_secretary.harness.prove.kernel.lemmas import LEMMA_RULES
    from batch_secretary.harness.prove.kernel.rules import RULES

    page = (ROOT / "docs/reference/kernel.md").read_text()
    listed = re.findall(
        r"(?m)^\| `([a-z-]+)` \|", page.split("## Proof rules")[1].split("\n## ")[0]
    )
    assert listed == [*RULES, *LEMMA_RULES]


def modules_named_in(table):
    """Expand each `folder/*.py` and `folder/{a,b}.py`."""
    for name in re.findall(r"`([^`]+\.py)`", table):
        start, options, end = re.fullmatch(r"([^{]*)(?:{(.*)})?(.*)", name).groups("")
        for pattern in (start + option + end for option in options.split(",")):
            paths = list(ROOT.glob(pattern))
            assert paths, pattern
            for path in paths:
                parts = path.relative_to(ROOT).with_suffix("").parts
                yield ".".join(parts).removesuffix(".__init__")


def test_what_is_trusted_follows_from_the_imports():
    section = (ROOT / "docs/reference/kernel.md").read_text().split("## Trusted files")[1]
    trusted, harmless = (set(modules_named_in(x)) for x in section.split("Those import"))
    graph, reached = imports_by_module(), set()
    waiting = ["harness.run.verify", "harness.prove.replay"]
    while waiting:
        if (module := waiting.pop()) not in reached and module not in harmless - trusted:
            reached.add(module)
            waiting += graph[module]
    packages = {name for name in graph if (ROOT / name.replace(".", "/")).is_dir()}
    assert reached - packages == trusted - packages


def test_the_top_of_the_harness_has_no_loose_files():
    assert {x.stem for x in (ROOT / "harness").glob("*.py")} == {"__init__", "evidence", "job"}
