"""A test file of a user's own project, which pytest is started beside."""

from batch_secretary import claim_suite

test_claims = claim_suite(
    "claims.py", "old.helps", "old.eager", profile="quick", instance="die.toml"
)
