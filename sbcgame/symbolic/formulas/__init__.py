"""Formulas of real arithmetic, and the solver that decides them. Nothing here knows of games."""
