"""The layout with one value for each player, such as a list of sizes or of seats. Begin at layout.py."""
