"""Concepts that count who gains and who loses by one player's move, read from their code for a shortcut."""

from sbcgame.analysis.helper_loop import Unreadable, helper_loop, parameters_of
from sbcgame.explaining import explain
from sbcgame.moves.counting_rule import ALWAYS, AtLeast, CountingRule, Junction
from sbcgame.moves.kinds import migrations, unilateral_moves
from sbcgame.parts import Concept

__all__ = ["ALWAYS", "AtLeast", "CountingRule", "Junction", "counting_rule", "may_count"]

_TYPICAL_PLAYERS = 20  # about where the vote solver starts to beat the general search


def _glance(concept: Concept) -> None:
    """Raises `Unreadable` unless the concept is one loop over a helper that has the moves of one player."""
    if concept.requires:
        raise Unreadable("it has a requirement", "leave out requires, if its moves can say the same")
    found = helper_loop(concept.function, parameters_of(concept, None, None))
    if found.helper not in (unilateral_moves, migrations):
        refusal = Unreadable("it has other moves than those of one player", "use unilateral_moves")
        raise refusal.at(found.function, found.call)


def _rule(concept: Concept, players: int) -> CountingRule:
    """The concept's rule for so many `players`. Raises `Unreadable`, with the cause, if it has none."""
    _glance(concept)
    from sbcgame.translation.theorems.counts import read_counts

    return read_counts(concept, players)


def _explain_refusal(concept: Concept, refusal: Unreadable) -> None:
    explain(concept.name, "vote solver", f"does not apply: {refusal}")


def may_count(concept: Concept) -> bool:
    """A glance, which loads no solver. If it is False, the concept has no `counting_rule`.

    >>> from sbcgame.registry import current_registry
    >>> may_count(current_registry().get("concept", "core"))
    False
    """
    try:
        _glance(concept)
    except Unreadable as refusal:
        _explain_refusal(concept, refusal)
        return False
    return True


def counting_rule(concept: Concept, players: int) -> CountingRule | None:
    """For games of so many players with finite payoffs, and without owners, labels or externalities.

    None unless the concept is one loop over the moves of single players, whose test asks only who gains.
    The logger `sbcgame` is then told why.

    >>> from sbcgame.registry import current_registry
    >>> counting_rule(current_registry().get("concept", "joint-majority"), 22).gaining
    AtLeast(weights=(1, 0, -1, 1, 0, -1), least=0)
    """
    try:
        rule = _rule(concept, players)
    except Unreadable as refusal:
        _explain_refusal(concept, refusal)
        return None
    explain(concept.name, "vote solver", "takes the concept, as a rule about how many gain and lose")
    return rule


def why_no_counting_rule(concept: Concept, players: int = _TYPICAL_PLAYERS) -> str | None:
    """None if the vote solver takes the concept, and else why not, with the line and the cure."""
    try:
        _rule(concept, players)
    except Unreadable as refusal:
        return str(refusal)
    return None
