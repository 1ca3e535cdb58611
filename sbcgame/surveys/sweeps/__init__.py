"""The method that tries every game of a family, a sample or a list."""
