"""Values that every improving move raises: samples pick a candidate, and the solver proves it."""
