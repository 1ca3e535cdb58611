"""A concept's test for the compiled engine, which lies below and gets it through the core's plugin.

The tracer of proofs follows the concept in a game whose every payoff is an unknown of its own.
"""
