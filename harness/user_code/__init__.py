"""A user's Python: loading it, rewriting it, the guards, and the limits on its time."""
