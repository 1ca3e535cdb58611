"""Drawing one improving move of a large game without listing them all."""

import random

from sbcgame.analysis.question import Question
from sbcgame.games.caches import allowed_in
from sbcgame.moves.deviation import Deviation
from sbcgame.moves.random_order import RandomOrder
from sbcgame.partition import Partition

# Up to these sizes the moves are listed, and a seed picks from that list.
_LISTED_PLAYERS = 40
_LISTED_PLAYERS_WITH_A_SHORTCUT = 16


def draws_quickly(question: Question) -> bool:
    """Whether a random move is likely to be found sooner than the first."""
    game = question.game
    plain = question.concept.locality == "pairs" and not game.agents and not allowed_in(game).labels
    return plain and game.player_count > _LISTED_PLAYERS


def drawn_move(question: Question, partition: Partition, rng: random.Random) -> Deviation | bool:
    """A random one of the definition's moves. True if there is none; False if they must be listed."""
    players = question.game.player_count
    if players <= _LISTED_PLAYERS_WITH_A_SHORTCUT:
        return False
    shuffled = RandomOrder(partition, rng)
    with shuffled.open():
        offered = question.by_shortcut("check", partition)
    if shuffled.entered and isinstance(offered, Deviation) and offered.feasible:
        return offered
    if offered is None:
        return True
    if players <= _LISTED_PLAYERS:
        return False
    with shuffled.open():
        move = next(question.faults(partition), None)
    if not isinstance(move, Deviation) or move is not shuffled.latest:
        return False
    if not _judged_by_itself(question, shuffled, move):
        return False
    return move


def _judged_by_itself(question: Question, shuffled: RandomOrder, move: Deviation) -> bool:
    """Whether the definition, shown just the move's row in order, reads it all and accepts the move.

    One that stops early, compares moves or has further kinds of move may need them all, and in order.
    """
    shuffled.rehearse()
    with shuffled.open():
        faults = list(question.faults(shuffled.partition))
    shown = set(map(id, shuffled.rehearsed or ()))
    return all(id(fault) in shown for fault in faults) and move in faults
