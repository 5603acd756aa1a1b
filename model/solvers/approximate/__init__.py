"""The solver in floats, whose bounds are sure to contain the true answers."""
