"""The equilibria of a concept with a `locality`: combine the coalitions that are stable by themselves."""

from collections.abc import Iterator
from typing import TypeAlias

from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions, members
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.question import Question
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import depth_first
from sbcgame.games.symmetry import Symmetry
from sbcgame.partition import Fragment, Partition

# With more shapes than this, listing them would hold up the first equilibrium for too long.
_MOST_SHAPES = 2**17
# The engine lists in the standard order, for up to so many players. With more, it is quicker to go on with
# the player who has the fewest coalitions left.
_PLAYERS_IN_STANDARD_ORDER = 20

_Node: TypeAlias = tuple[tuple[int, ...], dict[int, int], int]
"""The positions of the shapes chosen, the players left in each class, and the shapes that may be added."""


def locally_stable(question: Question, symmetry: Symmetry) -> Iterator[Partition]:
    """One equilibrium from each class of symmetric ones."""
    source = AllowedCoalitions.of(question.game, symmetry)
    listed = source.listed(_MOST_SHAPES)
    if listed is None:
        return allowed_in(question.game).partitions(
            symmetry.classes, lambda chosen: question.holds_by_definition(Fragment(chosen))
        )
    candidates = Candidates.of(source, listed, question)

    def children(node: _Node) -> Iterator[_Node]:
        chosen, left, live = node
        if question.game.player_count <= _PLAYERS_IN_STANDARD_ORDER:
            options = candidates.options_in_standard_order(left, live)
        else:
            options = members(candidates.options(left, live))
        for position in options:
            rest, fitting = candidates.take(candidates.shapes[position], left, live)
            # The later branches do without this shape, so that no partition is found twice.
            live ^= 1 << position
            grown = (*chosen, position)
            if candidates.places_all(rest, fitting) and candidates.stable_as_a_whole(grown):
                yield grown, rest, candidates.peaceful(position, fitting)

    root: _Node = ((), candidates.stock, candidates.everything)
    return (candidates.partition(chosen) for chosen, left, _ in depth_first(root, children) if not left)
