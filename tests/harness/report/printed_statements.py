"""Reading a statement of the Markdown proofs back, as a reader would, on a real instance.

It shares no code with the writer. A state is a NumPy vector, so that q + e_i and q ≤ d read as they
are printed.
"""

import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np

FORMULA = r"\$`([^`]*)`\$"
_SPELLINGS = [
    (r"\\text\{ if \}", " if "),
    (r"\\text\{, else \}", " else "),
    (r"\\vert (\w)\\vert", r"count(\1)"),
    (r"\\vert (\\bar\{m\}_\{t\}\((?:[^()])*\))\\vert", r"count(\1)"),
    (r"E_\{t\}\[V_\{t\}\(([^,]*), S\)\]", r"mean_of_V(\1)"),
    (r"\\hat\{V\}_\{t\}", "rival_V"),
    (r"\\bar\{m\}_\{t\+1\}", "next_m"),
    (r"\\bar\{m\}_\{t\}", "m_bar"),
    (r"([VW])_\{t\}", r"\1"),
    (r"B\(", "B_{s}("),
    (r"B_\{([\w']+)\}\(", r"B(\1, "),
    (r"_\{\\le ([^}]*)\}", r".upto(\1)"),
    (r"_\{([^}]*)\}", r".at(\1)"),
    (r"\\(min|max|kappa) ?", r"\1"),
    (r"(\d) (?=[A-Za-z])(?!if|else)", r"\1 * "),
    (r"(?<=\s)=(?=\s)", "=="),
    (r"\\le ", "<= "),
    (r"\\ne ", "!= "),
    ("'", "_primed"),
]


def python(formula):
    for pattern, spelling in _SPELLINGS:
        formula = re.sub(pattern, spelling, formula)
    return formula


class Batch(tuple):
    first = 0

    def at(self, i):
        assert 0 <= i - self.first < len(self), f"position {i} is out of range"
        return self[i - self.first]


class PapersBatch(Batch):
    first = 1


class Counts(np.ndarray):
    def at(self, i):
        assert 1 <= i <= len(self), f"there is no class {i}"
        return int(self[i - 1])

    def upto(self, i):
        return int(sum(self[:i]))

    def __le__(self, other):
        return all(np.asarray(self) <= np.asarray(other))

    def __ge__(self, other):
        return all(np.asarray(self) >= np.asarray(other))


def counts(entries):
    return np.array(list(map(int, entries))).view(Counts)


class Hires(NamedTuple):
    k: int

    def at(self, i):
        return counts(j == i for j in range(1, self.k + 1))


def best(s, m):
    assert 0 <= m <= len(s), f"B({m}) reads past a batch of {len(s)}"
    return sum(sorted(s, reverse=True)[: int(m)])


def names_of(p, batches):
    """The printed symbols, from a period and the batches in hand."""
    is_one_class = len(p.vacancies) == 1

    def state(q):
        return int(q) if is_one_class else tuple(map(int, q))

    def offers(period, q, s):
        return period.m(q, s) if is_one_class else counts(period.offers(state(q), s))

    s = batches[0] if batches else ()
    return dict(zip("sr", map(Batch, batches), strict=False)) | {
        "t": 0,
        "T": p.periods_after,
        "n": len(s),
        "k": len(p.vacancies),
        "d": p.d if is_one_class else counts(p.vacancies),
        "e": Hires(len(p.vacancies)),
        "V": lambda q, s: p.V(state(q), s),
        "W": lambda q: p.EV(state(q), s),
        "rival_V": lambda q, s: p.rival.V(q, s),
        "mean_of_V": lambda q: p.mean(lambda s: p.V(q, s)),
        "m_bar": lambda q, s: offers(p, q, s),
        "next_m": lambda q, s: offers(p.next, q, s),
    }


class Names(dict):
    """The symbols, with each definition evaluated when it is first read."""

    def __init__(self, known, definitions):
        general = {"B": best, "min": min, "max": max}
        general["count"] = lambda x: int(sum(x)) if isinstance(x, Counts) else len(x)
        super().__init__(general | known)
        self.definitions = definitions

    def __missing__(self, name):
        self[name] = self.definitions[name](self)
        return self[name]

    def read(self, formula):
        return eval(python(formula), {}, self)


def _definitions(text):
    found = {}

    def edited(s, x, i):
        return lambda v: Batch(v.read(x) if j == v.read(i) else y for j, y in enumerate(v.read(s)))

    def argmax(body, i):
        return lambda v: max(range(v["n"] + 1), key=lambda x: Names(v | {i: x}, found).read(body))

    f = FORMULA
    for name, s, x, place in re.findall(f"Let {f} be {f} with {f} in place of {f}", text):
        found[python(name)] = edited(s, x, re.search(r"_\{(.*)\}", place)[1])
    for name in re.findall(rf"Let {f} be the batch \$`\(s \+ r\)/2`", text):
        found[name] = lambda v: Batch(map(lambda x, y: Fraction(x + y, 2), v["s"], v["r"]))
    for name, body, i in re.findall(rf"Let {f} maximise {f} over \$`(\w) = 0", text):
        found[name] = argmax(body, i)
    equations = re.sub(r"Let [^.]* maximise.*", "", text)
    for name, body in re.findall(r"\$`(\w) = ([^`]*)`\$", equations):
        found[name] = lambda v, body=body: v.read(body)
    return found


class Printed(NamedTuple):
    label: str
    definitions: dict
    premise: str
    conclusion: str

    def sides(self, known):
        """Evaluate the two sides, or return None if the premise fails."""
        names = Names(known, self.definitions)
        conditions = re.findall(FORMULA, re.sub(f"entries of {FORMULA}", "", self.premise))
        if not all(map(names.read, conditions)):
            return None
        if "are distinct" in self.premise and len(set(names["s"])) < len(names["s"]):
            return None
        return tuple(map(names.read, _split(self.conclusion)))


def _split(comparison):
    """Split at the relation that stands outside every bracket."""
    for found in re.finditer(r" (\\le|<|=) ", comparison):
        left = comparison[: found.start()]
        if left.count("(") == left.count(")"):
            return left, comparison[found.end() :]
    raise AssertionError(f"{comparison} is no comparison")


def statements(markdown):
    """Map each claim's id to its own printed statements, which leaves out the lemmas."""
    found = {}
    for title, body in re.findall(r"(?ms)^#+ ([^\n]*\\\[[^\n]*)\n(.*?)(?=^#|\Z)", markdown):
        place, id = re.fullmatch(r"(?:\d+\\?\. )?(.*) \\\[(.*)\\\]", title).groups()
        pattern = rf"(?m)^\*\*({re.escape(place)}(?:, part \d+)?)(?: \(\$?.*\))?\\?\.\*\* (.*)"
        found[id] = []
        for label, text in re.findall(pattern, body):
            before, premise, conclusion = re.match(f"(.*?)If (.*), then {FORMULA}", text).groups()
            found[id].append(Printed(label, _definitions(before), premise, conclusion))
    return found
