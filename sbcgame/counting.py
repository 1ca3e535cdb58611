"""Concepts that count who gains and who loses by one player's move, read from their code for a shortcut."""

from types import FunctionType

from sbcgame.code_objects import assigned_cells
from sbcgame.moves.counting_rule import ALWAYS, AtLeast, CountingRule, Junction
from sbcgame.moves.kinds import migrations, unilateral_moves
from sbcgame.parts import Concept

__all__ = ["ALWAYS", "AtLeast", "CountingRule", "Junction", "counting_rule", "may_count"]


def may_count(concept: Concept) -> bool:
    """A glance, which loads no solver. If it is False, the concept has no `counting_rule`.

    >>> from sbcgame.registry import current_registry
    >>> may_count(current_registry().get("concept", "core"))
    False
    """
    if concept.requires or type(function := concept.function) is not FunctionType:
        return False
    names = function.__code__.co_names
    named = [*map(function.__globals__.get, names), *(function.__defaults__ or ())]
    named += assigned_cells(function).values()
    helpers = unilateral_moves, migrations
    return any(helper.__name__ in names or any(each is helper for each in named) for helper in helpers)


def counting_rule(concept: Concept, players: int) -> CountingRule | None:
    """For games of so many players with finite payoffs, and without owners, labels or externalities.

    None unless the concept is one loop over the moves of single players, whose test asks only who gains.

    >>> from sbcgame.registry import current_registry
    >>> counting_rule(current_registry().get("concept", "joint-majority"), 22).gaining
    AtLeast(weights=(1, 0, -1, 1, 0, -1), least=0)
    """
    if not may_count(concept):
        return None
    from sbcgame.translation.theorems.counts import read_counts

    return read_counts(concept, players)
