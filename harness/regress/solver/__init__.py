"""The solver under test: its process, the protocol, and the host for Python solvers."""
