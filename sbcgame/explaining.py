"""The logger `sbcgame`, which has a line for each method: what it achieved, or why it did not apply."""

import logging

__all__ = ["explain"]

LOGGER = logging.getLogger("sbcgame")


def explain(question: str, method: str, outcome: str) -> None:
    """Log at INFO what a method did for a question. If it did not apply, give the cause and the cure.

    >>> explain("worst nash", "engine", "does not apply: the game has more than 20 players")
    """
    LOGGER.info("%s: %s: %s", question, method, outcome)
