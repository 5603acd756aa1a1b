"""The changed models that we ship. `breaks` is compared with the verdicts; no engine reads it."""

from .costs import convex_shortfall, overage, setup_cost, waiting_cost
from .offers import declined_offers, offer_cap
from .time import discount

SHIPPED = {
    model.name: model
    for model in (
        discount,
        waiting_cost,
        offer_cap,
        convex_shortfall,
        overage,
        declined_offers,
        setup_cost,
    )
}
RARELY_REFUTED = ("beyond.concave-in-time@declined-offers",)
"""The broken claims whose counterexamples are too rare for the default profile to find."""
