"""Following Python code on unknown numbers: both sides of a branch are run, and then merged.

The tracer interprets the syntax tree. As it merges the variables after each branch that depends on an
unknown, a loop over m moves costs m steps and not 2**m, even if it keeps state.
"""
