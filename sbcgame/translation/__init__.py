"""Games with unknown parameters, and their concepts, payoffs and welfare as formulas."""
