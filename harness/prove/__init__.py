"""The prover: find a proof, then check it.

    claim ──tracing──▶ statement ──tactics──▶ proof ──kernel──▶ proved

`engine` takes those steps. `tracing` is checked by its audit, `tactics` is not trusted at all, and
`kernel` is. `proof_files` and `replay` store a proof, and check it again without the tactics.
"""
