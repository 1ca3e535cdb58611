"""Questions about every game of up to n players, decided by a solver.

`sbcgame.translation` makes a game whose parameters are unknowns, and gives its stable partitions and its
welfare as formulas. `questions` puts those to the solver, and `prover` checks each formula
and each example. docs/proofs.md says what a proof covers and what it trusts.
"""
