"""The words with which people label a summary row, and which statistic each of them names."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_MEANINGS = {
    "sum": "total totals subtotal subtotals sum sums σ summe somme totale totaal subtotaal suma "
    "summa soma somma razem celkem osszesen yhteensa toplam ergebnis итого всего сумма",
    "mean": "average averages avg ave avrg mean means μ ø schnitt mittel moyenne moy media medio "
    "promedio srednia prumer atlag keskiarvo ortalama snitt medel gem среднее средняя среднии",
    "sum or mean": "overall aggregate summary",
    "median": "median mediane mediana mediaan медиана",
    "mode": "mode",
    "greatest": "highest high best top greatest largest hoogste beste bester meilleure mejor",
    "least": "lowest low worst bottom least smallest min minimum minimo minima laagste минимум",
    "range": "range spread",
    "count": "count headcount n number anzahl aantal effectif",
    "deviation": "sd std stdev stddev stdevp dev deviation σ stabw ecart desviacion desvio",
    "variance": "variance var varianz",
    "full marks": "max maximum maximal maximale maximo maxima massimo possible available "
    "attainable achievable obtainable full perfect key out bareme moglich mogliche erreichbar "
    "erreichbare максимум",
    "a mark that cannot be checked": "pass passing cutoff threshold target benchmark weight "
    "weighting quartile percentile",
}
"""The words for each statistic, in lower case and without accents. Sigma has two meanings."""
_STEMS = {
    "sum": "gesamt|summe$|合计|总计|合計|總計|小计|小計|总和|합계",
    "mean": "durchschnitt|.schnitt$|mittelwert|gemiddeld|gennemsnit|genomsnitt|gjennomsnitt|"
    "medelvarde|平均|평균",
    "greatest": "hochst|bestwert|最高|최고",
    "least": "niedrigst|schlechtest|最低|최저",
    "deviation": "abweichung|deviatie|标准差|標準偏差",
    "full marks": "maximalpunkt|hochstpunkt|满分|満点|滿分",
}
"""The stems for each statistic, in languages that join their words."""
_FILLERS = frozenset(
    re.split(
        " ",
        "the of all for per in and a class course cohort group section team grand sub column "
        "score scores mark marks grade grades point points pts result results value values "
        "student students candidates pupils learners applicants participants entries responses "
        "papers scripts exam test standard st weighted arithmetic sample rounded marked graded "
        "scored achieved off der die klasse punkte punktzahl note de la du des classe type "
        "generale general clase nota puntos punteggio балл",
    )
)
_ALSO_NAMES = frozenset({"max", "min", "n", "sd"})
_ALSO_RATINGS = frozenset(
    {"average", "ave", "high", "low", "top", "best", "worst", "bottom", "full", "perfect"}
    | {"pass", "out", "key", "media", "medio", "mittel", "gem", "dev", "moy", "soma"}
)
_ORDINARY = (
    _ALSO_NAMES
    | _ALSO_RATINGS - {"average"}
    | {
        "mode",
        "range",
        "count",
        "number",
        "var",
        "target",
        "weight",
        "maximo",
        "maxima",
        "massimo",
        "beste",
    }
)
"""Words that name no statistic beside an unknown word, or beside each other as in "Max Low"."""
_VAGUE = frozenset(
    {"all", "all students", "all candidates", "class", "whole class", "cohort", "answer key"}
    | {"points", "marks", "pts", "punkte"}
)
"""Whole labels that may stand for any of the usual statistics."""
_SHORT_FOR_NUMBER = frozenset({"no", "nr", "num"})
"""Words that mean "number" before "of". A bare "No" is an answer."""
USUAL = frozenset({"sum", "mean", "median", "greatest", "least", "deviation", "full marks"})
_WORD = re.compile(r"[^\W\d_]+")


class Wording(NamedTuple):
    statistics: frozenset[str]
    is_name: bool
    """Whether it is one word, such as Max, that is also a name or initials."""
    is_loose: bool
    """Whether it has further words, as "Total Recall" does, or may be a rating like "Average"."""


def wording(label: str) -> Wording | None:
    """Read which statistics a label may name, or return None if it names none."""
    words = _words(label)
    if label.casefold().strip(" .:") in _VAGUE:
        return Wording(USUAL, is_name=False, is_loose=True)
    if words[1:2] == ["of"] and words[0] in _SHORT_FOR_NUMBER:
        words[0] = "number"
    if len(words) > 1 and _ORDINARY.issuperset(words[words[0] == "mark" :]):
        return None
    has_unknown = any(not _meanings(word) and _plain(word) not in _FILLERS for word in words)
    telling = [word for word in words if not (has_unknown and _plain(word) in _ORDINARY)]
    statistics = frozenset[str]().union(*map(_meanings, telling))
    # A user name such as max7 or dev2 is no word, but "N = 7" and "Out of 20" have their words.
    if not statistics or (len(words) == 1 and re.search(r"[^\W\d]_?\d|\d[^\W\d]", label)):
        return None
    alone = _plain(words[0]) if len(words) == 1 else ""
    return Wording(statistics, alone in _ALSO_NAMES, has_unknown or alone in _ALSO_RATINGS)


def is_a_unit(cell: str) -> bool:
    """Tell whether a cell of a header's second row is like "points", "(%)" or "out of 20"."""
    words = set(map(_plain, _words(cell)))
    units = {"points", "pts", "marks", "score", "percent", "punkte", "out", "of", "max", "in"}
    return (
        words <= units if words else bool(re.fullmatch(r"[(\[]?(%|/ ?\d+|\d+[-–]\d+)[)\]]?", cell))
    )


@lru_cache(maxsize=4096)
def _meanings(word: str) -> frozenset[str]:
    plain = _plain(word)
    found = {name for name, stems in _STEM_PATTERNS.items() if stems.search(plain)}
    return frozenset(found.union(_BY_WORD.get(plain, ())))


def may_name_a_statistic(text: str) -> bool:
    """Test a label roughly, and quickly enough for the names in a million rows."""
    words = set(map(_plain, set(_words(text))))
    if "of" in words and not words.isdisjoint(_SHORT_FOR_NUMBER):
        return True
    return any(word in _BY_WORD or word in _VAGUE or _ANY_STEM.search(word) for word in words)


def _words(text: str) -> list[str]:
    # An accent stored apart from its letter would split the word.
    return _WORD.findall(unicodedata.normalize("NFC", text.casefold()))


def _plain(word: str) -> str:
    if word.isascii():
        return word
    letters = (c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", "".join(letters))


_BY_WORD = {
    word: [name for name, listed in _MEANINGS.items() if word in listed.split()]
    for words in _MEANINGS.values()
    for word in words.split()
}
_STEM_PATTERNS = {name: re.compile(stems) for name, stems in _STEMS.items()}
_ANY_STEM = re.compile("|".join(_STEMS.values()))
