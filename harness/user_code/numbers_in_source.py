"""The whole numbers that stand in a user's source. A special case is likeliest at such a size."""

import ast
import linecache
from contextlib import suppress

from .program import PROGRAM
from .recompile import instructions

_MOST_NUMBERS = 30
_SIZES = range(5, 10**7)
"""Every engine tries the smaller sizes anyway."""


def numbers_in_source() -> list[int]:
    """List those in the files of the running program, starting with those in its own functions."""
    written = PROGRAM.functions.values()
    # From Python 3.14, a small integer stands in its instruction, and not among the constants.
    steps = instructions(*written)
    inside = [step.argval for step in steps if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT")]
    beside: list[object] = []
    for file in sorted({code.co_filename for code in written}):
        with suppress(SyntaxError):
            nodes = ast.walk(ast.parse("".join(linecache.getlines(file))))
            beside += (node.value for node in nodes if isinstance(node, ast.Constant))
    sizes = (x for x in (*inside, *beside) if type(x) is int and x in _SIZES)
    return list(dict.fromkeys(sizes))[:_MOST_NUMBERS]
