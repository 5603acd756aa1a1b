"""The mathematics: instances, score laws, the literal recursion, the fast solver, files."""
