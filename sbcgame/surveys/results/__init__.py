"""The answers about many games."""
