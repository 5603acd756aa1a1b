"""Finding proofs and witnesses. Nothing here is trusted: a fault can only lose a proof.

`finding` decides which lemmas to prove. For each, `suggesting` fills a `Sheet` with uses of rules
at the points that it reads, and z3 says which of them are needed.
"""
