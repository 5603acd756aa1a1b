"""The steps of the paper's proofs: those that hold, those that fail, and their repairs."""
