"""Python code into formulas, twice over, and the solver for them. Nothing here knows a game."""
