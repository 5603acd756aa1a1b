"""Instances and stored documents, from and to TOML and JSON."""
