def table(T, d, values, probabilities):
    """A wrong solver, which must hire in every period."""
    rows = [[0] * (d + 1)]
    for _ in range(T):
        later = rows[0]
        mean = sum(p * v for p, v in zip(probabilities, values, strict=True))
        rows.insert(0, [*(mean + later[q + 1] for q in range(d)), 0])
    return rows
