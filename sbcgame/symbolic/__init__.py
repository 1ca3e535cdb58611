"""Python code into formulas, twice over, and the solver for them. Nothing here knows a game.

`tracing` interprets the code and makes the formulas, with `functions` for Python's own functions. `recording`
lets Python itself run the code, to check them. `formulas` has their logic, their algebra and Z3.
"""
