"""Hunts: simulated annealing over games, for the examples that are too large for a proof or a sweep."""
