"""The checks of a solver: tables, theorems and relations, and their instances."""
