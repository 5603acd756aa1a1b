"""Asking cvc5 the questions that z3 has answered."""

from functools import lru_cache

_WORK = 10**8


@lru_cache(maxsize=8192)
def cvc5_says_unsat(script: str) -> bool:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("rlimit", str(_WORK))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "question")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager()).split()
    return answers == ["unsat"]
