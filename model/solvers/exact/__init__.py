"""The fast exact solver for the paper's model."""
