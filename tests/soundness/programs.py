"""Programs in everyday Python, with no `/`, which rewriting must leave doing just what they did.

A program is a function `main(x, y)` that logs what it observes. It hands functions round, keeps
them in containers and compares them, and it uses records, enums, properties and special methods.
"""

from random import Random

DEFINITIONS = """\
import enum, functools, itertools, operator
from collections import defaultdict, namedtuple
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

def double(x): return 2 * x
def less(x, by=3): return x - by
def adder(k): return lambda x: x + k
def logged(f):
    @functools.wraps(f)
    def wrapper(*given): return f(*given)
    return wrapper
@logged
def square(x): return x * x
@functools.cache
def cached(x): return double(x) + 1
def countdown(x):
    yield from range(x % 4, 0, -1)
add_five = adder(5)
less_one = functools.partial(less, by=1)

Pair = namedtuple("Pair", "first second")
class Rule(NamedTuple):
    apply: object = double
    times: int = 2
@dataclass(frozen=True)
class Scale:
    by: int
    def __call__(self, x): return self.by * x
    def shifted(self, x): return self.by + x
    @classmethod
    def of(cls, x): return cls(x + 1)
    @staticmethod
    def negated(x): return -x
TRIPLE = Scale(3)
@dataclass
class Box:
    x: int
    seen: list = field(default_factory=list)
    def __post_init__(self): self.__hidden = self.x + 1
    @property
    def hidden(self): return self.__hidden
    @functools.cached_property
    def first(self):
        self.seen.append(self.x)
        return self.x + len(self.seen)
class Larger(Box):
    def __post_init__(self):
        super().__post_init__()
        self.x += 10
class Table:
    @functools.cached_property
    def rows(self): return {1: 10}
TABLE = Table()
TABLE.rows[2] = 20
class Level(enum.IntEnum):
    LOW = 0
    MIDDLE = 1
    HIGH = 2
    @classmethod
    def _missing_(cls, value): return cls.HIGH
    @property
    def twice(self): return double(self.value)
class Number:
    def __init__(self, x): self.x = x
    def __add__(self, other): return Number(self.x + int(other))
    __radd__ = __add__
    def __iadd__(self, other):
        self.x += 2 * other
        return self
    def __int__(self): return self.x
    def __eq__(self, other): return self.x % 3 == int(other) % 3
    def __hash__(self): return self.x % 3
    def __lt__(self, other): return self.x > other.x
    def __contains__(self, x): return x < self.x
    def __getitem__(self, i): return (self.x, 7)[i]
    def __enter__(self): return self.x
    def __exit__(self, *error): return True
NAMES = {double: 1, less: 2, square: 3, add_five: 4, TRIPLE: 5, TRIPLE.shifted: 6, abs: 7, Scale: 8}
RULES = [double, less, square, add_five, less_one, TRIPLE, TRIPLE.shifted, abs, cached]
"""
FUNCTIONS = """
double | less | square | add_five | less_one | TRIPLE | TRIPLE.shifted | abs | cached | own
kept[-1] | Scale.negated | Rule().apply | Rule(<f>).apply | Pair(0, <f>).second | RULES[<n> % 9]
Scale.of(<n>) | dict(a=<f>)["a"] | next(iter([<f>])) | Pair._make([<f>, 0]).first
next(itertools.repeat(<f>)) | Rule()._replace(apply=<f>).apply | dict.fromkeys("a", <f>)["a"]
max([], default=<f>) | adder(<n>)
"""
NUMBERS = """
<f>(<n>) | <f>(<n>) | NAMES.get(<f>, 0) | RULES.count(<f>) | kept.count(<f>) | len({<f>, <f>})
int(<f> == <f>) | int(<f> in RULES) | int(<f> in NAMES) | sum(map(<f>, [<n>, <n>])) | <n> * <n> % 97
max([<n>, <n>], key=<f>) | sorted([<n>, <n>], key=<f>)[0] | box.first | box.hidden | len(box.seen)
Larger(<n>).first | replace(Box(<n>), x=<n>).hidden | TABLE.rows.get(<n> % 3, 0) | Level(<n>).twice
sum(i * each for i, each in enumerate(Level)) | sum(countdown(<n>)) | int(isinstance(<f>, Scale))
functools.reduce(operator.sub, [<n>, <n>]) | divmod(<n>, 3)[1] | len(format(<n>, "4d")) | total
table[<n> % 2] | (<n> if <n> > <n> else <n>) | sum(itertools.takewhile(<f>, [<n>, <n>]))
[<f>(i) for i in (x, y)][1]
"""
SPECIAL = """
int(<n> + Number(<n>)) | int(<n> in Number(<n>)) | Number(<n>)[0] | len({Number(<n>), Number(<n>)})
min(Number(<n>), Number(<n>)).x | sum(Number(<n>)) | int(<f> is <f>)
"""
STATEMENTS = [
    *["log.append(<n>)"] * 6,
    "kept.append(<f>)",
    "kept += [<f>]",
    "box.x += <n>",
    "table[<n> % 2] -= <n>",
    "add(<n>)",
    "z = <n>\nlog.append(f'{z:+} and {y!s:>3}')",
    "try:\n    log.append(RULES.index(<f>))\nexcept ValueError:\n    log.append(-1)",
    "with suppress(KeyError):\n    log.append(NAMES[<f>])",
    "match <n> % 3:\n    case 0 | 1 as rest:\n        log.append(rest)",
    "from math import prod\nlog.append(prod([<n>, 2]))",
]
SPECIAL_STATEMENTS = [
    "number = other = Number(<n>)\nnumber += <n>\nlog.append(other.x)",
    "with Number(<n>) as inside:\n    log.append(inside)\n    log.append(NAMES[<f>])",
]
OPENING = """\
log, kept, box, table, total = [], [double], Box(x), defaultdict(int), 0
def own(z): return z + y
def add(z):
    nonlocal total
    total += z
"""


def program(seed):
    """Write the source of a module that defines `main`. One in four uses special methods."""
    random = Random(seed)
    is_special = seed % 4 == 3
    options = {"f": _listed(FUNCTIONS), "n": _listed(NUMBERS + SPECIAL * is_special)}
    leaves = {"f": options["f"][:12], "n": ["x", "y", "1", "2", "7"]}

    def expanded(text, depth):
        while (at := min(filter((-1).__ne__, map(text.find, ("<f>", "<n>"))), default=-1)) >= 0:
            choices = (options if random.random() < depth / 3 else leaves)[text[at + 1]]
            text = text[:at] + expanded(random.choice(choices), depth - 1) + text[at + 3 :]
        return text

    statements = random.choices(STATEMENTS + SPECIAL_STATEMENTS * is_special, k=8)
    body = OPENING + "".join(expanded(each, 3) + "\n" for each in statements) + "return log"
    indented = "".join(f"    {line}\n" for line in body.splitlines())
    return f"{DEFINITIONS}def main(x, y):\n{indented}"


def _listed(text):
    return [each for line in text.splitlines() if line for each in line.split(" | ")]
