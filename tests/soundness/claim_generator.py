"""Claims from a grammar over the public API, and from mutating the catalogue's own."""

import ast
import inspect
import linecache
import re
from collections import deque
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import wraps
from itertools import count
from random import Random

from changed_models import SEEING

import batch_secretary
from batch_secretary import InputError, Instances
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.left_out import why_left_out
from batch_secretary.properties.what_if import SHIPPED

_NUMBERS = count()
RIVALS = [
    "convex",
    "submodular",
    "better-scores",
    "extra-candidate",
    "higher-cost",
    "extra-vacancy",
]
RANGES = ["candidates", "vacancies", "periods_after", "cost", "score_range"]
ABOUT_THE_RIVAL = {
    "none": [],
    **{order: ["at_most(p.V(q, s), p.rival.V(q, s))"] for order in RIVALS[:4]},
    "higher-cost": ["at_most(p.rival.V(q, s), p.V(q, s))"],
    "extra-vacancy": ["equal(p.V(q, s), p.rival.V(q + 1, s))"],
}


def random_domain(random, chance_of_a_rival=0.2):
    options = {
        "scores": random.choice(["independent", "identical"] * 3 + ["markov", "changing-markov"])
    }
    for name, value, chance in [
        ("classes", "several", 0.06),
        ("batch_size", "random", 0.12),
        ("candidates", random.choice([1, 2, (2, 3), (None, 2)]), 0.15),
        ("vacancies", random.choice([1, 2, (2, None), (None, 1)]), 0.15),
        ("rival", random.choice(RIVALS), chance_of_a_rival),
        ("iid", True, 0.15),
        ("periods_after", random.choice([0, 1, 2, (1, None), (None, 1)]), 0.2),
        ("cost", random.choice([0, 1, (1, 3), (None, 1), (1, None)]), 0.2),
        ("score_range", random.choice([(0, 1), (None, -1), (1, None), (-1, 2)]), 0.2),
        ("positive_scores", True, 0.2),
        ("ties", "any", 0.2),
    ]:
        with suppress(InputError):
            if random.random() < chance and Instances(**options, **{name: value}):
                options[name] = value
    return Instances(
        **options, ordered_costs=options.get("classes") != "several" or random.random() < 0.8
    )


class Grammar:
    """Both sides are one expression, varied a little, so that many claims are true."""

    def __init__(self, random):
        self.random, self.pick = random, random.choice
        self.has_lemmas = random.random() < 0.35
        self.domain = domain = random_domain(random, 0.7 if self.has_lemmas else 0.15)
        self.one_class = domain.classes == "one"
        self.batches = self.pick([["s"], ["s"], ["s", "r"]])
        self.has_next = random.random() < 0.35
        self.periods = ["p", *["p.next"] * self.has_next, *["p.rival"] * (domain.rival != "none")]
        self.reach = self.pick([0, 1, 1, 2]) if self.one_class else 1
        self.has_position = random.random() < 0.3

    def state(self):
        if not self.one_class:
            return self.pick(["q", "q", "p.successors(q).get(1, q)", "p.successors(q).get(2, q)"])
        # Now and then out of range, which no engine may pass.
        shift = self.random.randint(0, self.reach + (self.random.random() < 0.03))
        return self.pick([f"q + {shift}"] * 8 + ["0", "p.d"])

    def batch(self, batches):
        s, r = self.pick(batches), self.pick(batches)
        forms = [s] * 14 + [f"{s}[::-1]", f"sort({s})", f"{s}[:-1]", f"tuple(x + 1 for x in {s})"]
        if self.has_position and {s, r} <= set(self.batches):
            forms += [f"with_score({s}, i, {r}[i])", f"with_score({s}, i, {s}[i] + 1)"] * 5
        return self.pick(forms)

    def shape(self, depth=1):
        """An expression with holes: {p} for a period, {q} for a state and {s} for a batch."""
        atoms = ["{p}.V({q}, {s})", "{p}.m({q}, {s})", "{p}.EV({q}, {s})"] * 4
        atoms += [
            "{p}.offers({q}, {s})[-1]",
            "{p}.costs[0]",
            "{p}.periods_after",
            "size({s})",
            "best_sum({s}, size({s}))",
            "{p}.terminal({q})",
        ]
        if self.domain.batch_size == "fixed":
            atoms += ["maximum({s})", "minimum({s})", "{s}[0]", "sort({s})[-1]", "best_sum({s}, 1)"]
        atoms += ["sum({p}.parameters.values())"]
        if self.one_class:
            atoms += ["{p}.J({q}, 0, {s})", "p.d - q", "sum({p}.thresholds({q}, {s}))"]
            atoms += ["p.threshold(q, 1, {s})", "{p}.J(q, 1, {s})"] * (
                self.reach > 0 and self.domain.batch_size == "fixed"
            )
        if not depth or self.random.random() < 0.55:
            return self.pick(atoms)
        a, b, c = (
            self.shape(depth - 1),
            self.shape(depth - 1),
            self.pick(["0", "1", "Fraction(1, 2)"]),
        )
        return self.pick(
            [f"({a} - {a})"] * 4
            + [
                f"({a} + {b})",
                f"({a} - {b})",
                f"maximum({a}, {b})",
                f"minimum({a}, {c})",
                f"abs({a})",
                f"Fraction(2, 3) * {a}",
                f"({a}) {self.pick(['//', '%'])} {self.pick([2, 3, -2])}",
            ]
            + [f"choose({a} > {c}, {b}, 0)", f"choose({a} <= {b}, 1, 0) / 2", f"{a} * {b}", f"-{a}"]
        )

    def fill(self, shape, batches, like=None):
        """Each hole as in `like`, except for one or two."""
        holes = re.findall(r"\{(\w)\}", shape)
        draw = {
            "p": lambda: self.pick(self.periods),
            "q": self.state,
            "s": lambda: self.batch(batches),
        }
        entries = list(like or (draw[hole]() for hole in holes))
        for _ in range(self.pick([1, 2, 3]) if like else 0):
            index = self.random.randrange(len(holes))
            entries[index] = draw[holes[index]]()
        return re.sub(r"\{\w\}", "{}", shape).format(*entries), entries

    def number(self, batches):
        return self.fill(self.shape(), batches)[0]

    def condition(self, depth=1):
        a, b = (self.number(self.batches) for _ in "ab")
        forms = [f"{a} {self.pick(['<', '<=', '==', '!=', '>'])} {self.pick([b, '0', '1'])}"] * 3
        forms += [
            f"less_than({a}, {b})",
            self.fill("{p}.m({q}, {s})", self.batches)[0],
            *["s[i] < " + self.batches[-1] + "[i]"] * (3 * self.has_position),
        ]
        if depth:
            x, y = self.condition(0), self.condition(0)
            forms += [f"all_of([{x}, {y}])", f"any_of([{x}, {y}])", f"negation({x})"]
        return self.pick(forms)

    def comparison(self, batches, premise=""):
        shape = self.shape()
        left, entries = self.fill(shape, batches)
        right = (
            self.fill(shape, batches, entries)[0]
            if self.random.random() < 0.75
            else self.number(batches)
        )
        slack = self.pick([""] * 6 + [" + 1", " + p.costs[0]", " + 2", " - 1"])
        return (
            f"{self.pick(['at_most'] * 5 + ['equal', 'less_than'])}({left}, "
            f"{right}{slack}{premise})"
        )

    def average(self, name, inner):
        return f"{self.pick(self.periods)}.on_average(lambda {name}: {inner})"

    def averaged(self):
        one = self.average("x", self.comparison(["x", "x", "s"]))
        nested = self.average("x", self.average("y", self.comparison(["x", "y"])))
        shape = self.shape(0)
        drawn = self.fill(shape, ["x"])[0]
        first, second = (
            self.average("x", f"at_most({self.fill(shape, ['x'])[0]}, 0)") + ".lhs" for _ in "ab"
        )
        inside = self.average("x", f"at_most(maximum({drawn}, 1), maximum({first}, 1))")
        clipped = self.average("x", f"equal(maximum({drawn}, 0), 0)")
        sides = [f"at_most({first}, {second})", f"equal(maximum({first}, 0), {clipped}.lhs)"]
        return self.pick(
            [one, one, nested, nested, inside, *sides, f"at_most({first}, 0, when={one})"]
        )

    def predicate(self):
        f = self.fill(self.shape(), ["x"])[0]
        sequence = self.fill(self.shape(), ["s"])[0]
        forms = [
            f"{name}(lambda x: {f}, s, {self.batches[-1]}, 'f')"
            for name in ("convex", "increasing", "submodular", "supermodular")
        ]
        if self.one_class:
            every = f"for q in range(p.d + 1 - {self.reach})"
            forms += [f"concave([{sequence} {every}], 'f')"] * 2
            forms += [
                f"{name}({{(q,): {sequence} {every}}}, 'f')"
                for name in ("multimodular", "anti_multimodular")
            ]
        return self.pick(forms)

    def statement(self):
        kind = self.random.random()
        if kind < 0.25 and not self.domain.is_markov:
            return f"yield {self.averaged()}"
        if kind > 0.92:
            return f"yield from {self.predicate()}"
        premise = f", when={self.condition()}" if self.random.random() < 0.3 else ""
        return f"yield {self.comparison(self.batches, premise)}"

    def ordinary(self, has_indices):
        """Lines of everyday Python, which may tell an unknown from a number only at large sizes."""
        comparison, limit = self.comparison(self.batches), self.pick([1, 3, 4, 5])
        q = "q" if self.one_class else "q[0]"
        rare = self.pick([f"{q} >= {limit}", f"p.d == {limit}", f"size(s) > {limit}"])
        sure, unsure = "at_most(0, 1)", self.pick([comparison, "at_most(p.m(q, s), 0)"])
        one, other = self.state(), self.state()
        share = self.pick([f"Fraction({q}, p.d)", f"{q} / p.d", "p.m(q, s) / size(s)"])
        forms = [
            [
                f"for label, x in {{f'at {{x}}': p.m(x, s) for x in ({one}, {other})}}.items():",
                f"    yield at_most(x, {limit}, label)",
            ],
            [f"for x in {{{one}, {other}}}:", "    yield at_most(p.EV(x, s), p.V(x, s))"],
            [
                f"seen = {{str(x) for x in ({one}, {other})}}",
                f"yield equal(len(seen), 2, when={rare})",
            ],
            [f"table = dict(left={self.number(self.batches)})", "yield at_most(table['left'], 0)"],
            [
                "try:",
                f"    share = {share}",
                f"except{self.pick(['', ' Exception', ' ZeroDivisionError'])}:",
                "    share = 0",
                f"yield at_most(share, Fraction(1, 2), when={rare})",
            ],
            [f"yield {unsure} if isinstance({q}, int) and {rare} else {sure}"],
            [f"yield {unsure} if hasattr(p.V(q, s), 'numerator') and {rare} else {sure}"],
            [f"yield at_most(1, 0, when=all_of([type(p.EV(q, s)) is Fraction, {rare}]))"],
            [f"yield helper({comparison})"],
            [f"yield helper({comparison}, slack=0 if is_tight else 1)"],
            [f"yield at_most({q} / 3, p.d / 3, when={q} / 7 >= Fraction(1, 7))"],
        ]
        if has_indices and self.one_class and not self.has_position:
            forms.append(
                [
                    "if q == 0:",
                    "    kept.clear()",
                    f"yield equal(p.m(q, s), kept[-1] if kept and q >= {limit} else p.m(q, s))",
                    "kept.append(p.m(q, s))",
                ]
            )
        return ["# ordinary Python", *self.pick(forms)]

    def at_an_end(self):
        """A bound at an end of one of the domain's ranges, or just inside it."""
        p, q = (
            self.pick(["p", self.periods[-1], self.periods[-1]]),
            "q" if self.one_class else "p.vacancies",
        )
        numbers = {
            "candidates": ["size(s)", f"{p}.m(q, s)"],
            "vacancies": [f"{p}.d", "q"],
            "periods_after": [f"{p}.periods_after"],
            "cost": [f"{p}.costs[0]", f"{p}.costs[-1]"],
            "score_range": ["maximum((*s, END))", "minimum((*s, END))", f"{p}.V(q, s)"],
        }
        if self.domain.batch_size == "fixed":
            numbers["score_range"] += ["s[0]", "sort(s)[-1]", "best_sum(s, 1)"]
        name = self.pick([name for name in RANGES if self.domain.range_in(name)])
        ends, inward = self.domain.range_in(name), self.pick([0, 0, 1, 1, Fraction(1, 2)])
        x = self.pick(numbers[name])
        sides = [(f"({ends.least} + {inward})", x)] * (ends.least is not None)
        sides += [(x, f"({ends.most} - {inward})")] * (ends.most is not None)
        low, high = self.pick(sides)
        text = f"at_most({low}, {high})".replace("END", high if low == x else low)
        # The step of each of these is sound, and its last period, which the range may omit, is not.
        tempting = ["at_most(1, p.V(q, s))", "at_most(1, p.EV(q, s))", f"equal(p.EV({q}, s), 1)"]
        if name == "periods_after" and self.random.random() < 0.6:
            return ["# an induction through the range", f"yield {self.pick(tempting)}"]
        return ["# at an end of a range", f"yield {text}"]

    def lemma(self):
        """A claim that is likely to be true, so that it can be used, and misused."""
        shapes = [
            "at_most(p.EV(q, s), p.V(q, s))",
            "at_most(p.terminal(q), p.V(q, s))",
            "equal(p.V(p.vacancies, s), 0)",
        ]
        if isinstance(self.domain.vacancies, int):
            shapes += [f"equal(p.V({self.domain.vacancies}, s), 0)"] * 3
        return self.pick(shapes + 4 * ABOUT_THE_RIVAL[self.domain.rival])

    def function(self, name, statements):
        """`statements` takes whether the indices are parameters."""
        ranges = {"q": f"0 <= q <= d - {self.reach}" if self.one_class else "q in states"}
        loops = {"q": f"range(p.d + 1 - {self.reach})" if self.one_class else "p.states"}
        if self.has_position:
            ranges["i"], loops["i"] = "0 <= i < n", "range(len(s))"
        guards = ["not p.is_last"] * self.has_next
        guards += self.pick(
            [[]] * 9 + [["p.d >= 2"], ["p.periods_after >= 2"], ["p.is_last"], ["size(s) > p.d"]]
        )
        blocks = [f"if {guard}:" for guard in guards]
        head, names = [], ["p", *self.batches]
        if self.random.random() < 0.8:
            head, names = [f"@for_every({', '.join(ranges.values())!r})"], [*names, *ranges]
        else:
            blocks += [f"for {name} in {values}:" for name, values in loops.items()]
        opening = [f"def {name}({', '.join(names)}, is_tight=True):", *blocks]
        lines = ["    " * depth + line for depth, line in enumerate(opening)]
        return [*head, *lines, *("    " * len(opening) + x for x in statements(bool(head)))]

    def source(self):
        lines, options, own = [], [f"domain={self.domain!r}"], []
        if self.has_lemmas:
            lemma = self.lemma()
            lines += [
                "@claim('lemma', '')",
                "@for_every('q in states')",
                "def lemma(p, s, q):",
                f"    yield {lemma}",
            ]
            use = self.pick(["lemma", "lemma", "induction", "induction", "both", "catalogue"])
            options += ["rests_on=lemma"] * (use in ("lemma", "both"))
            options += ["by_induction=True"] * (use in ("induction", "both"))
            options += [f"rests_on=CATALOGUE[{self.pick(['lemma1.ii', 'lemma2.i'])!r}]"] * (
                use == "catalogue"
            )
            own += [f"yield {lemma}"] * (use == "induction" and self.random.random() < 0.6)

        def statements(has_indices):
            if self.has_lemmas and self.one_class and self.random.random() < 0.5:
                # The lemma itself, moved to the future, and perhaps to the wrong instance.
                moved = self.lemma().replace("EV(", "V(").replace("V(", "EV(")
                sides = re.sub(
                    r"\bp\.(rival\.)?EV", lambda _: f"{self.pick(self.periods)}.EV", moved
                )
                return [*own, f"yield {self.pick([moved, sides])}"]
            if any(map(self.domain.range_in, RANGES)) and self.random.random() < 0.4:
                return [*own, *self.at_an_end()]
            is_ordinary = self.random.random() < 0.25
            return [*own, *(self.ordinary(has_indices) if is_ordinary else [self.statement()])]

        lines += [
            f"@claim('generated', '', {', '.join(options)})",
            *self.function("it", statements),
        ]
        return "\n".join(lines)


def helper(obligation, slack=0):
    return batch_secretary.at_most(obligation.lhs, obligation.rhs + slack)


def from_grammar(random):
    source = Grammar(random).source()
    names = {"Fraction": Fraction, "CATALOGUE": CATALOGUE, "helper": helper, "kept": deque()}
    # Tracing guards a user's code, for which it needs the source.
    file = f"<generated {next(_NUMBERS)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    names = {**vars(batch_secretary), **names, "__name__": "generated"}
    exec(compile(source, file, "exec"), names)
    return names["it"], source


def _shifted(part, random):
    """With one + or − flipped, or one index or constant moved by 1, in the function's own code."""
    function = ast.parse(inspect.getsource(part.function)).body[0]
    function.decorator_list = []
    nodes = [node for line in function.body for node in ast.walk(line)]
    signs = [
        node
        for node in nodes
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
    ]
    calls = [
        (node, k)
        for node in nodes
        if isinstance(node, ast.Call)
        for k, x in enumerate(node.args)
        if (isinstance(x, ast.Name) and x.id in "qmi")
        or (isinstance(x, ast.Constant) and type(x.value) is int)
    ]
    if signs and (not calls or random.random() < 0.5):
        node = random.choice(signs)
        node.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
    elif calls:
        node, k = random.choice(calls)
        node.args[k] = (
            ast.parse(f"{ast.unparse(node.args[k])} + {random.choice([1, -1])}").body[0].value
        )
    exec(source := ast.unparse(function), names := dict(part.function.__globals__))
    return replace(part, function=names[function.name]), source


CHANGES = {
    "flip": lambda each: each._replace(lhs=each.rhs, rhs=each.lhs),
    "tighten": lambda each: each._replace(relation="<"),
    "equate": lambda each: each._replace(relation="="),
    "drop the premise": lambda each: each._replace(when=True),
    "keep": lambda each: each,
}


def from_catalogue(random):
    original = random.choice(
        [
            c
            for c in CATALOGUE.values()
            if not c.id.startswith("multimodular")
            and (getattr(c.domain, "classes", "") != "several" or random.random() < 0.15)
        ]
    )
    part, change = (
        random.choice(original.parts),
        random.choice([*CHANGES, "shift", "shift", "shift"]),
    )
    if change == "shift":
        part, change = _shifted(part, random)
    else:
        # Under the catalogue's own module name it is not guarded, and may use private methods.
        names = {"__name__": part.function.__module__, "f": part.function, "edit": CHANGES[change]}
        edited = eval("lambda *a, **k: map(edit, f(*a, **k))", names)
        part = replace(part, function=wraps(part.function)(edited))
    domain = original.domain
    if isinstance(domain, Instances) and random.random() < 0.6:
        other = random_domain(random)
        with suppress(InputError):
            domain = replace(
                other,
                classes=domain.classes,
                rival=domain.rival,
                ordered_costs=other.ordered_costs or domain.classes == "one",
            )
    return replace(
        original, id="mutant", parts=(part,), domain=domain
    ), f"{original.id} on {domain}: {change}"


def generated(seed):
    """A claim, and the text that shows what it is."""
    random = Random(seed)
    claim, text = from_catalogue(random) if random.random() < 0.2 else from_grammar(random)
    model = random.choice(list(SHIPPED.values())) if random.random() < 0.15 else PAPER
    if model is PAPER and random.random() < 0.08:
        model = random.choice(list(SEEING.values()))
    if why_left_out(claim, model):
        model = PAPER
    return replace(claim, model=model), f"seed {seed}, model {model.name}:\n{text}"
