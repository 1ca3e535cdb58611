"""The search behind `tightest`: for the value of an argument at which an implication begins to hold."""
