"""Implications for every number of players, from one move with unknown numbers of players in each role."""
