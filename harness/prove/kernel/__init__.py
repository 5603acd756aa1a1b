"""The kernel: all that can turn a statement and a proof into `proved`. It imports only z3.

Read it in this order:

    terms       numbers and conditions, as data
    language    the things that they speak of: V, EV, m̄, batches, averages
    views       the parts of each kind of term, by name
    states      counts by class, where the number of classes may be unknown
    setting     what a claim assumes, and the three rules of its model
    statements  what a claim says, and so what must be proved
    rules       the facts that a proof may use
    lemmas      the rules that use a lemma, and the induction that allows them
    smt         the one question that z3 is asked
    proofs      `check`
"""
