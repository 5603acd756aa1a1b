"""Which check of `regress` catches which wrong solver. Usage: detection_matrix.py OUTPUT.md"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from batch_secretary.harness.files.writing import write_all
from batch_secretary.harness.regress.solver.session import open_session
from batch_secretary.harness.regress.suite import CHECKS, run_suite
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.model.files.stored import ORIGIN

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from narrow_solvers import NARROW
from wrong_solvers import WRONG

SEEDS = range(5)


def failed_checks(name: str, seed: int) -> list[str]:
    """Every check runs at seed 0. At the other seeds, the first failure is enough."""
    session = open_session(WRONG[name])
    outcomes = run_suite(session, {}, list(CHECKS.values()), seed=seed, fail_fast=seed > 0)
    # A solver that crashes would be caught for the wrong reason.
    return [each.name for each in outcomes if each.failure and not each.failure.fault]


def first_catch(name: str, seed: int) -> str:
    """For a narrow solver, at the quick profile. Empty if it is not caught."""
    effort, checks = PROFILES["quick"].regress_effort, list(CHECKS.values())
    session = open_session(NARROW[name])
    results = run_suite(session, {}, checks, seed=seed, effort=effort, fail_fast=True)
    return next((each.name for each in results if each.failure and not each.failure.fault), "")


def narrow_section(found: dict[tuple[str, int], str]) -> list[str]:
    caught = {name: sum(bool(found[name, seed]) for seed in SEEDS) for name in NARROW}
    lines = [
        "",
        "## Narrow solvers",
        "",
        f"{sum(count == len(SEEDS) for count in caught.values())} of {len(NARROW)} wrong solvers "
        f"of one special case are caught on each of {len(SEEDS)} seeds at the quick profile, with "
        "no `--scope`. They are in `tests/narrow_solvers.py`.",
        "",
        row("solver", "scope", "slip", "seeds", "first caught by, at seed 0"),
        row(*["---"] * 5),
    ]
    return lines + [
        row(name, type(solver).__base__.__name__, solver.__doc__, caught[name], found[name, 0])
        for name, solver in NARROW.items()
    ]


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def page(found: dict[tuple[str, int], list[str]]) -> list[str]:
    claims = [check for check in CHECKS if check.startswith("claim.")]
    others = [check for check in CHECKS if check not in claims]
    caught = {name: sum(bool(found[name, seed]) for seed in SEEDS) for name in WRONG}
    catchers = {check: [name for name in WRONG if check in found[name, 0]] for check in claims}
    lines = [
        f"<!-- {ORIGIN} -->",
        "# Which check catches which wrong solver",
        "",
        f"{sum(count == len(SEEDS) for count in caught.values())} of {len(WRONG)} "
        "wrong solvers are "
        f"caught on each of {len(SEEDS)} seeds at the default profile. "
        f"{sum(map(bool, catchers.values()))} of the {len(claims)} claims about a "
        "solver fail on at "
        "least one. The marks are for seed 0. The solvers are in `tests/wrong_solvers.py`, and "
        "`make matrix` writes this page.",
        "",
        row("solver", "slip", "seeds", *(check.replace(".", " ") for check in others), "claims"),
        row(*["---"] * (len(others) + 4)),
    ]
    for name, solver in WRONG.items():
        marks = ("x" * (check in found[name, 0]) for check in others)
        broken = sum(check in claims for check in found[name, 0])
        lines.append(row(name, solver.__doc__, caught[name], *marks, broken))
    lines += ["", "## By claim", "", row("claim", "fails on"), row("---", "---")]
    return lines + [row(f"`{c.removeprefix('claim.')}`", ", ".join(catchers[c])) for c in claims]


def main(output: str) -> int:
    jobs = [(name, seed) for seed in SEEDS for name in WRONG]
    narrow_jobs = [(name, seed) for seed in SEEDS for name in NARROW]
    with ProcessPoolExecutor() as pool:
        catches = pool.map(first_catch, *zip(*narrow_jobs, strict=True))
        narrow = dict(zip(narrow_jobs, catches, strict=True))
        found = dict(zip(jobs, pool.map(failed_checks, *zip(*jobs, strict=True)), strict=True))
    write_all({Path(output): "\n".join(page(found) + narrow_section(narrow)) + "\n"})
    return 0 if all(found.values()) and all(narrow.values()) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
