"""The search: claims evaluated in `Fraction`s on cases from Hypothesis."""
