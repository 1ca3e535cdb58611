"""Measuring concepts on many games: the rows, their summary, and keeping both."""
