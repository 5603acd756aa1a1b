def table(T, d, values, probabilities):
    rows = [[0] * (d + 1)]  # after the last period, by vacancies filled
    for _ in range(T):
        later = rows[0]
        worth = [[max(later[q], v + later[q + 1]) for v in values] for q in range(d)]
        means = [sum(p * x for p, x in zip(probabilities, w, strict=True)) for w in worth]
        rows.insert(0, [*means, 0])
    return rows
