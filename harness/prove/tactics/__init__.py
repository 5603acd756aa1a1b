"""Finding proofs and witnesses. Nothing here is trusted: a fault can only lose a proof.

`proof_search` decides which lemmas to prove. For each goal, `instantiate` fills a `ProofContext`
with uses of rules at the points that the goal reads, and z3 says which of them are needed.

A lemma is stated in `lemma_statements`, and `lemma_proofs` says how to prove it. It is cited by the
module for the terms that it speaks of: `batches`, `edits`, `continuations` or `classes`.
"""
