"""What questions return: `answers` about one game, and the graphs and findings about many."""

from sbcgame.results.answers import Analysis, Outcome, Prices, Run, Step, Verdict

__all__ = ["Analysis", "Outcome", "Prices", "Run", "Step", "Verdict"]
