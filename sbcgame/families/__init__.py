"""Sets of games to ask about."""
