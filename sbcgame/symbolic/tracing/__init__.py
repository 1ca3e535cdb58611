"""Following Python code on unknown numbers: both sides of a branch are run, and then merged."""
