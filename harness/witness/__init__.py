"""A counterexample: exact evaluation, shrinking, its file, and replay."""
