"""Questions about every game of up to n players, decided by a solver. docs/proofs.md has the method."""
