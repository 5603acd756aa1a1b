"""How often, and after how much work, the search refutes statements that are known to be false.

false_statements.py [--seeds N] [tuned] [far] [unseen] [shipped]     a table for each set
false_statements.py speed                                            instances screened a second
"""

import argparse
import gc
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

import unseen_models

from batch_secretary import Model
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.engine import hunt, search
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.what_if import RARELY_REFUTED, SHIPPED

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from rare_statements import FAR, RARE, RARE_AND_WIDE, under

SETTINGS = PROFILES["ci"].search


def broken_by(models):
    return [claim for model in models for claim in under(model, *model.breaks)]


SETS = {
    "tuned": RARE + RARE_AND_WIDE,
    "far": FAR,
    "unseen": broken_by(x for x in vars(unseen_models).values() if isinstance(x, Model)),
}
SETS["shipped"] = [
    x
    for x in broken_by(SHIPPED.values())
    if x not in SETS["tuned"] and x.name not in RARELY_REFUTED
]
TRUE = [
    *under(PAPER, "lemma1.ii", "theorem1.iv", "theoremA2.i", "beyond.theorem2.markov"),
    *under(SHIPPED["discount"], "beyond.concave-in-time"),
    *under(SHIPPED["offer-cap"], "beyond.better-thresholds"),
    *under(SHIPPED["declined-offers"], "theorem1.i.convex", "theorem1.v.convex-order"),
]


class Attempt(NamedTuple):
    is_found: bool
    exact: int
    screened: int
    seconds: float


def attempt(name: str, index: int, seed: int) -> Attempt:
    """Do the tasks of `verify --engine search`, up to the first that finds a witness."""
    claim, start = SETS[name][index], time.process_time()
    with exactly(claim.functions):
        parts = [search(claim, SETTINGS, seed)]
        while not parts[-1].witness and len(parts) <= SETTINGS.hunts(claim):
            parts.append(hunt(claim, SETTINGS, seed, len(parts)))
        is_found = bool(parts[-1].witness) and refutes(claim, parts[-1].witness)
    screened = sum(part.screened for part in parts)
    return Attempt(is_found, parts[0].instances, screened, time.process_time() - start)


def print_table(name: str, seeds: int) -> None:
    print(f"\n| {name} | seeds: Hypothesis | its instances | seeds: search | screened | seconds |")
    print("|---|--:|--:|--:|--:|--:|")
    jobs = [(name, index, seed) for index in range(len(SETS[name])) for seed in range(seeds)]
    by_hypothesis = by_search = 0
    with ProcessPoolExecutor(initializer=gc.set_threshold, initargs=(50_000,)) as pool:
        results = pool.map(attempt, *zip(*jobs, strict=True))
        for claim in SETS[name]:
            attempts = [next(results) for _ in range(seeds)]
            found, exact, screened, seconds = zip(*attempts, strict=True)
            # Hypothesis goes first, so what it finds is found with nothing screened.
            alone = sum(each.is_found and not each.screened for each in attempts)
            by_hypothesis, by_search = by_hypothesis + alone, by_search + sum(found)
            print(
                f"| `{claim.name}` | {alone} | {median(exact):,.0f} | {sum(found)} "
                f"| {median(screened):,.0f} | {median(seconds):.1f} |",
                flush=True,
            )
    print(
        f"\nOf {len(jobs)} attempts, Hypothesis wins {by_hypothesis}, and the search {by_search}."
    )


def print_speed() -> None:
    print("\n| claim | instances a second | seconds for the long screening |")
    print("|---|--:|--:|")
    for claim in TRUE:
        start, parts = time.process_time(), range(1, SETTINGS.hunts(claim) + 1)
        count = sum(hunt(claim, SETTINGS, 0, part).screened for part in parts)
        seconds = time.process_time() - start
        print(f"| `{claim.name}` | {round(count / seconds, -3):,.0f} | {seconds:.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*", default=["tuned", "far", "unseen"])
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    for name in options.names:
        if name == "speed":
            print_speed()
        else:
            print_table(name, options.seeds)
