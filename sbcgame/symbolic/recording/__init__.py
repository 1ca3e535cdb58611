"""The second translation: Python itself runs code, on numbers that record their comparisons.

It checks the tracer, so it imports nothing of the tracer's, not even its algebra.
"""
