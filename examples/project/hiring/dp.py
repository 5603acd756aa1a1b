"""The expected values for one candidate a period, by backward induction."""


def table(T, d, u, values, probabilities):
    """Return a row for each period and one for the end, by the number of vacancies filled."""
    rows = [[-u * (d - q) for q in range(d + 1)]]
    for _ in range(T):
        later = rows[0]
        worth = [[max(later[q], v + later[q + 1]) for v in values] for q in range(d)]
        means = [sum(p * x for p, x in zip(probabilities, w, strict=True)) for w in worth]
        rows.insert(0, [*means, later[d]])
    return rows
