"""TOML, JSON and score files in; stored documents in and out."""
