"""A run of `verify`: tasks, workers, the journal, profiles, and weighing the evidence."""
