"""Whether every game has an admissible partition. Only then does a potential lead to an equilibrium."""

from collections.abc import Iterator, Sequence

import attrs

from sbcgame.analysis.dynamics import usual_start
from sbcgame.analysis.question import Question
from sbcgame.errors import NotProvable
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Part
from sbcgame.proofs.prover import is_stable
from sbcgame.proofs.query import Claims, Goal
from sbcgame.proofs.questions.existence import Existence
from sbcgame.translation.space import Space

# Where the start depends on the game, this is as hard as existence itself, and must not hold up convergence.
_MOST_STARTS = 40


def _no_moves(game: Game, partition: Partition, *arguments: object) -> Iterator[str]:
    yield from ()


@attrs.frozen(slots=False)
class Starts(Existence):
    """Seeks a game in which no partition meets the requirement of the `original` concept.

    Its own concept has that requirement and no moves, so an equilibrium of it is a start for the dynamics.
    """

    original: Concept | None = None

    @classmethod
    def of(cls, games: SymbolicGames, concept: Concept) -> "Starts":
        return cls(games, (attrs.evolve(concept, function=_no_moves),), original=concept)

    def users_own(self, *parts: Part) -> list[str]:
        """As for any prover, but the concept without moves is a user's only if the `original` is."""
        return super().users_own(*(self.original or p if p in self.concepts else p for p in parts))

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That none of the starts met so far is admissible. Raises `NotProvable` once they are too many."""
        if len(lemmas) > _MOST_STARTS:
            raise NotProvable("the games need too many different starts")
        unfit = [
            (f"{each} is not admissible", -self.stable(space, self.concepts[0], each)) for each in lemmas
        ]
        return unfit + self.renaming(space, partition)

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """An admissible partition of the game, one of the usual starts if possible; None if it has none."""

        def likely() -> Iterator[Partition | None]:
            if not game.initial_partition().labelled:
                yield from (Partition(zip(game.players)), Partition([game.players]))
            yield usual_start(Question(game, self.concepts[0], False))

        found = next((each for each in likely() if each and is_stable(game, self.concepts[0], each)), None)
        return [found] if found else super().objections(game, partition, goal)

    def widened(self, game: Game, lemmas: tuple[Partition, ...]) -> tuple[Partition, ...]:
        return lemmas  # a few starts serve all games

    def title(self, goal: Goal) -> str:
        return f"game without a start for the {self.concepts[0].name} dynamics"
