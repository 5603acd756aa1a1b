"""Finding proofs and witnesses. Nothing here is trusted: a fault can only lose a proof.

A *goal* is a clause to prove. z3 sees no quantifier, so the tactics must choose *facts* for it:
rules and lemmas at particular arguments. A goal's *context* holds the facts chosen so far. A term
is *read* once the goal or one of those facts mentions it, and new facts are chosen for the terms
that have been read. To *cite* a lemma is to add it as a fact.

`proof_search` decides which lemmas to prove. For each goal, `instantiate` fills the context, and z3
says which facts are needed. A lemma is stated in `lemma_statements`, and `lemma_proofs` says how to
prove it. It is cited by the module for the terms that it speaks of: `batches`, `edits`,
`continuations` or `classes`.
"""
