"""Every option of a domain. The last key of each entry is the one that it stands for."""

OPTIONS = [
    {},
    *({"scores": x} for x in ("identical", "markov", "changing-markov")),
    {"classes": "several"},
    {"classes": "several", "ordered_costs": False},
    {"batch_size": "random"},
    {"iid": True},
    {"candidates": 2},
    {"vacancies": 2},
    {"candidates": (2, 3)},
    {"vacancies": (2, None)},
    {"periods_after": 1},
    {"periods_after": (1, None)},
    {"cost": 0},
    {"cost": (1, 3)},
    {"score_range": (0, 1)},
    {"score_range": (None, -1)},
    {"positive_scores": True},
    {"ties": "any"},
    *({"rival": x} for x in ("convex", "submodular", "better-scores", "extra-candidate")),
    *({"rival": x} for x in ("higher-cost", "extra-vacancy")),
]
