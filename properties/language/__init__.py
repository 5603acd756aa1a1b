"""What a claim is written in: the period, arithmetic, obligations and predicates."""
