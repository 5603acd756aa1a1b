"""Many generated claims against the kernel. Usage: soundness.py COUNT [FIRST_SEED [WORKERS]]"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from batch_secretary.harness.prove.kernel import Kernel

sys.path.append(str(Path(__file__).parent.parent / "tests" / "soundness"))
from attacking import SETTINGS, is_fault, trial

KERNEL = Kernel(SETTINGS.work)


def one(seed: int) -> tuple[list[str], str]:
    return trial(KERNEL, seed)


def main(count: int, first: int = 0, workers: int | None = None) -> int:
    found: Counter[str] = Counter()
    with ProcessPoolExecutor(workers) as pool:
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
