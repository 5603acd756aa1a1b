"""Many generated claims against the kernel. Usage: soundness.py COUNT [FIRST_SEED [WORKERS]]"""

import gc
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path += [str(Path(__file__).parent.parent / name) for name in ("tests", "tests/soundness")]
from proof_trials import is_fault, trial


def one(seed: int) -> tuple[list[str], str]:
    """Every claim is attacked. One in five is also compared in the three arithmetics."""
    return trial(seed, compare=seed % 5 == 0)


def main(count: int, first: int = 0, workers: int | None = None) -> int:
    found: Counter[str] = Counter()
    # The caches hold many terms, which the collector would otherwise keep walking over.
    with ProcessPoolExecutor(workers, initializer=gc.set_threshold, initargs=(50_000,)) as pool:
        for done, (words, text) in enumerate(
            pool.map(one, range(first, first + count), chunksize=20), 1
        ):
            found.update(words)
            if is_fault(words):
                print(words, text, flush=True)
            if done % 1000 == 0 or done == count:
                print(f"{done:,} claims:", dict(sorted(found.items())), flush=True)
    return is_fault(found)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
