"""Lower bounds on the bins that an equilibrium covers, from weights for the items."""
