"""The names under which stored files hold the attributes of our classes.

Users keep these files, so a stored name never changes. When you rename an attribute, change only
the right side of its entry here. `tests/compatibility/test_stored_names.py` pins the left sides.
"""

from typing import Any

STORED_NAMES = {
    # A proof file's fingerprint is a digest of those that are true, in this order.
    "setting": {
        "is_random": "is_random",
        "is_markov": "is_markov",
        "is_stationary": "is_stationary",
        "positive_scores": "positive_scores",
        "ordered_costs": "ordered_costs",
        "has_tie_rule": "has_tie_rule",
    },
    "proof limits": {"one_batch": "one_batch", "two_batches": "two_batches", "classes": "classes"},
    "tally": {
        "strict": "strict",
        "tight": "tight",
        "failed": "failed",
        "premise_unmet": "premise_unmet",
        "off_the_chain": "off_the_chain",
    },
    "case values": {"parameters": "parameters", "rival_parameters": "rival_parameters"},
}
"""The stored names of each kind of object, each with the attribute that it holds."""


def by_stored_name(kind: str, value: object) -> dict[str, Any]:
    """Return the attributes of the value, each under the name that files give it."""
    return {name: getattr(value, attribute) for name, attribute in STORED_NAMES[kind].items()}
