"""What a few coalitions, a *fragment*, show about the stability of every partition that holds them.

There are three grounds for giving up a fragment:

- The concept declares a `locality`, and the fragment is not stable by itself.
- The concept's requirement is declared `hereditary`, and the fragment fails it.
- The concept judges each move by what its players gain or lose, and accepts one within the fragment. Without
  externalities the same move, with the same gains, is open in the whole partition. That holds for owners too,
  since what they own elsewhere adds the same to their totals before and after.
"""

from functools import cached_property

from sbcgame.analysis.exhaustive.allowed_coalitions import AllowedCoalitions
from sbcgame.analysis.move_by_move import move_by_move
from sbcgame.analysis.question import Question
from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.extension.decorators import is_hereditary
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import Coalitions
from sbcgame.games.game import Game
from sbcgame.partition import Fragment

# With fewer players, all partitions are checked sooner than a concept's source is read.
_PLAYERS_TO_READ = 7
# Under owners all payoffs must be known to be finite. So many coalitions are paid in a few seconds.
_MOST_SHAPES_WITH_OWNERS = 2**18


def is_local(question: Question) -> bool:
    """Whether the concept's `locality` may be used: the fragments of a stable partition are then stable."""
    game = question.game
    independent = not game.externalities and not game.agents and allowed_in(game).separable
    return bool(question.concept.locality) and independent


def _moves_carry_over(question: Question) -> bool:
    """Whether a move that the concept accepts in a fragment counts against the whole partition."""
    game = question.game
    if game.player_count < _PLAYERS_TO_READ or game.externalities or not allowed_in(game).separable:
        return False
    if type(game).coalition_values is not Game.coalition_values:  # it may read the other coalitions
        return False
    judging = move_by_move(game, question.concept)
    return judging is not None and judging.ignores_the_rest


class FragmentTest:
    """Tells which fragments no equilibrium holds. Only with `is_local` does it apply the whole concept."""

    def __init__(self, question: Question, coalitions: AllowedCoalitions) -> None:
        self.question = question
        self.is_local = is_local(question)
        self.by_requirement = question.concept.requires is not None and (
            self.is_local or is_hereditary(question.concept.requires)
        )
        self.by_moves = not self.is_local and _moves_carry_over(question)
        self._coalitions = coalitions

    @staticmethod
    def of(question: Question | None, coalitions: AllowedCoalitions) -> "FragmentTest | None":
        """None if no fragment could fail."""
        if question is None or allowed_in(question.game).labels:
            return None
        test = FragmentTest(question, coalitions)
        if test.is_local or test.by_requirement or test.by_moves:
            return test
        return None

    def passes(self, fragment: Fragment) -> bool:
        if self.is_local:
            return self.question.holds_by_definition(fragment)
        if self.by_requirement and self.question.inadmissible(fragment):
            return False
        return not (self.by_moves and self._has_a_deviation(fragment))

    def is_promising(self, chosen: Coalitions) -> bool:
        """For an enumeration, which checks each whole partition itself, and so gets only the cheap test."""
        fragment = Fragment.from_sorted(sorted(chosen))
        if self.by_moves and sum(map(len, chosen)) == self.question.game.player_count:
            return not (self.by_requirement and self.question.inadmissible(fragment))
        return self.passes(fragment)

    def _has_a_deviation(self, fragment: Fragment) -> bool:
        try:
            fault = self.question.fault_by_moves(fragment)
        except KeyError:  # it asks about a player who is not there, so only the whole partition can tell
            return False
        return fault is not None and self._gains_carry_over

    @cached_property
    def _gains_carry_over(self) -> bool:
        """An owner who gets an infinite payoff elsewhere gains nothing by a move within the fragment."""
        game = self.question.game
        if not game.agents:
            return True
        shapes = None
        if self._coalitions.cells <= _MOST_SHAPES_WITH_OWNERS:
            shapes = self._coalitions.listed()
        # With a free remainder, forbidden coalitions are paid too, but only within the fragment.
        self.by_moves = shapes is not None and all(map(self._pays_finitely, shapes))
        return self.by_moves

    def _pays_finitely(self, shape: tuple[int, ...]) -> bool:
        tick()
        [coalition] = self._coalitions.fragment(shape)
        payoffs = self.question.game.coalition_values(coalition).values()
        return all(isinstance(payoff, Number) for payoff in payoffs)
