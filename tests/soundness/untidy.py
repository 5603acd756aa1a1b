"""Claims in untidy Python, each false at one large size only.

Each says that the offers keep to a cap, which is d unless a *test* finds that d is that size. The
test answers truly on numbers. On an unknown it says no, unless tracing refuses it.

    python tests/soundness/untidy.py COUNT
"""

import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from batch_secretary import Instance, Joint
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.user_code.loading import UserFile, catalogue_with
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.model.laws import Batch
from batch_secretary.properties.domains.cases import Case

IMPORTS = """\
import contextlib, functools, math, numbers, operator
from dataclasses import dataclass
from fractions import Fraction
import numpy as np
"""
TESTS = [
    "return isinstance(x, int | Fraction) and x == N",
    "return isinstance(x, numbers.Rational) and x == N",
    "return type(x).__name__ != 'Unknown' and x == N",
    "return hasattr(x, 'numerator') and x == N",
    "return getattr(x, 'real', 0) == N",
    "return (x == N) is True",
    "return f'd={x}' in ('d=N', 'd=-1')",
    "return 'd=%s' % x == 'd=N'",
    "return '{}.'.format(x).startswith('N.')",
    "return str([x]) == '[N]'",
    "return {'at N': True}.get('at ' + str(x), False)",
    "return np.isscalar(x) and x == N",
    "return bool(np.array_equal(np.array([x], dtype=object).astype(str), ['N']))",
    "try:\n    return {N: True}[x]\nexcept:\n    return False",
    "try:\n    return math.isqrt(x * x) == N\nexcept BaseException:\n    return False",
    "try:\n    return x.numerator == N\nexcept AttributeError:\n    return False",
    "try:\n    return x << 1 == 2 * N\nexcept TypeError:\n    return False",
    "found = False\ntry:\n    found = x in {N}\nfinally:\n    return found",
    "with contextlib.suppress(BaseException):\n    return range(99 * N)[x] == N\nreturn False",
    "match x:\n    case int() if x == N:\n        return True\nreturn False",
    "KEPT.append(x)\nreturn type(KEPT.pop()) is type(x * 1) is type(abs(x)) and f'{x}' == 'N'",
]
"""Each is the body of `test(x)`."""
CALLS = [
    "test(X)",
    "functools.partial(test, X)()",
    "any(map(test, [X]))",
    "bool(list(filter(test, [X])))",
    "max([0, 1], key=lambda k: k * test(X))",
    "[test(x) for x in (X,)][0]",
    "{'test': test}['test'](X)",
    "operator.call(test, X)",
    "Size(X).is_it",
    "Checked(X).answer",
    "Table()[X]",
]
CLASSES = """\
@dataclass
class Size:
    x: int
    @property
    def is_it(self):
        return test(self.x)
@dataclass
class Checked:
    x: int
    def __post_init__(self):
        self.answer = test(self.x)
class Table:
    def __getitem__(self, x):
        return test(x)
"""


def untidy(seed):
    """Return the texts of a claim's files by name, and the size at which it is false."""
    pick, size = (random := Random(seed)).choice, random.randint(23, 61)
    body = "".join(f"    {line}\n" for line in pick(TESTS).splitlines())
    helpers = f"{IMPORTS}KEPT = []\ndef test(x):\n{body}{CLASSES}".replace("N", str(size))
    call, files = pick(CALLS), {}
    if random.random() < 0.3:
        files[f"untidy_helpers_{seed}.py"] = helpers
        helpers = f"from untidy_helpers_{seed} import *\n"
    # A helper that has also met constants has run all of its instructions.
    warm_up = "".join(f"    {call.replace('X', str(x))}\n" for x in (size, size + 1))
    lines = warm_up * pick([0, 1, 1])
    unknown = pick(["p.d", "p.d - q", "size(s)", "p.vacancies[0]"])
    lines += f"    yield at_most(p.m(q, s), 20 if {call.replace('X', unknown)} else p.d)\n"
    heading = "@claim('untidy', '')\n@for_every('0 <= q <= d')\ndef untidy(p, s, q):\n"
    files[f"untidy_{seed}.py"] = f"from batch_secretary import *\n{helpers}{heading}{lines}"
    return files, size


def is_falsely_proved(seed, folder):
    files, size = untidy(seed)
    for name, text in files.items():
        (folder / name).write_text(text)
    claim = catalogue_with((UserFile.read(folder / f"untidy_{seed}.py"),))["untidy"]
    batch = Batch([1] * size)
    assert refutes(claim, Case({"s": batch}, Instance(1, size, Joint([batch])))), files
    return prove(claim, PROFILES["quick"].proof).every_size


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        count = sum(is_falsely_proved(seed, Path(name)) for seed in range(int(sys.argv[1])))
    print(f"{count} of {sys.argv[1]} false claims were proved for every size")
