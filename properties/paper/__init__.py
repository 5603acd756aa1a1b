"""The claims, one file per result of Li and Yu (2021), with variants beside the original."""
