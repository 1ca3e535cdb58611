"""Formats that say what they hold, and graphs in Python."""
