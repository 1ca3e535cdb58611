"""Whether some game has no equilibrium. The solver proposes games, and learns from their equilibria."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

import attrs

from sbcgame.caching import cached_per_space
from sbcgame.clock import ticking
from sbcgame.extension.decorators import partition_filter
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.allowed import overrides
from sbcgame.games.caches import allowed_in
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.games.models import LabelledGame
from sbcgame.partition import Partition
from sbcgame.planner.listing import equilibria
from sbcgame.proofs.prover import Prover, is_stable
from sbcgame.proofs.query import Answer, Claims, Goal
from sbcgame.results.finding import SOME_PARTITION_ALLOWED
from sbcgame.symbolic.formulas.logic import TRUE, Formula
from sbcgame.translation.possible_partitions import possible_in_game, possible_in_space
from sbcgame.translation.space import Space

# A lemma is a partition that must be unstable. More at once make fewer rounds, and larger formulas.
_LEMMAS_AT_ONCE = 6
_TIMES_THE_LEMMAS = 6
_MOST_AT_ONCE = 250


@partition_filter("of allowed partitions", anonymous=True)
def any_partition(game: Game, partition: Partition) -> bool:
    """A filter that all pass, so that `Prover.passes` gives the formula for being allowed."""
    return True


def may_lack_a_partition(games: SymbolicGames) -> bool:
    """Whether the user's constraints can rule out every partition. Such a game is left out."""
    model = games.model
    given = games.fixed.keys() & constraints_for(model).keys() - {"remainder"}
    restricts = overrides(model, "allows") or overrides(model, "allows_partition")
    return bool(given - {"max_members"} or (given and (restricts or issubclass(model, LabelledGame))))


@attrs.frozen(slots=False)
class Existence(Prover):
    """Seeks a game without an equilibrium. Its lemmas are the equilibria of the games proposed so far."""

    def partitions(self, space: Space) -> Iterator[Partition]:
        return iter([Partition([range(space.players)])])  # one query, in which all players may be renamed

    def domain(self) -> str:
        if may_lack_a_partition(self.games):
            return super().domain() + SOME_PARTITION_ALLOWED
        return super().domain()

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That no lemma is stable and, if constraints could forbid all, that some partition is allowed."""
        (concept,) = self.concepts
        stable = partial(self.unchecked, space, concept, partial(space.tracer.stable, concept))
        unstable = [(f"{each} is not stable under {concept.name}", -stable(each)) for each in lemmas]
        if space.game._sbcgame_constraints.limit_partitions:
            unstable.append(("some partition is allowed", self._some_allowed(space)))
        return unstable + self.renaming(space, partition)

    def without_a_game(self, space: Space, partition: Partition, goal: Goal, answer: Answer) -> Answer:
        """Keep only the lemmas that the proof needs, and check their formulas against Python.

        `claims` uses unchecked formulas, which is safe for a game that is found, as the definitions confirm
        it.
        """
        if not answer.digest:  # a saved proof has only those
            formulas = [formula for _, formula in self._claims(space, partition, goal, answer)]
            needed = space.solver.unsatisfiable_core(formulas)
            pairs = zip(answer.lemmas, formulas, strict=False)
            answer = answer._replace(lemmas=tuple(lemma for lemma, formula in pairs if formula in needed))
        for lemma in answer.lemmas:
            self.stable(space, self.concepts[0], lemma)
        return super().without_a_game(space, partition, goal, answer)

    def _some_allowed(self, space: Space) -> Formula:
        """The formula for the games that allow some partition.

        Mostly a partition that one game allows is allowed in all, so the likely ones go first.
        """
        known_for = _some_allowed_if_symmetric(space)
        symmetric = self.is_symmetric(space)
        if symmetric not in known_for:
            games = map(space.game_at, space.samples(0, 1))
            known = (each for game in games for each in possible_in_game(game) if not game.forbidden(each))
            alone = [] if allowed_in(space.game).labels else [Partition(zip(range(space.players)))]
            found = []
            for each in chain(alone, islice(known, 1), possible_in_space(space, bool(self.users_own()))):
                found.append(self.passes(space, each, any_partition))
                if found[-1] == TRUE:
                    break
            known_for[symmetric] = space.logic.any(found)
        return known_for[symmetric]

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """A few equilibria of the game, or None if it has none."""
        (concept,) = self.concepts
        # The quick search relies on what the concept declares, so its word is not taken for either answer.
        quick = islice(equilibria(game, concept, shortcuts=False), _LEMMAS_AT_ONCE)
        for candidates in (quick, ticking(possible_in_game(game))):
            stable = (each for each in candidates if is_stable(game, concept, each))
            found = list(islice(stable, _LEMMAS_AT_ONCE))
            if found:
                return found
        return None

    def widened(self, game: Game, lemmas: tuple[Partition, ...]) -> tuple[Partition, ...]:
        """The lemmas, and all the game's other partitions too once these are comparatively few.

        To take them at once is then quicker than to learn them round by round.
        """
        if len(lemmas) <= _LEMMAS_AT_ONCE:
            return tuple(dict.fromkeys(lemmas))
        most = min(_TIMES_THE_LEMMAS * len(lemmas), _MOST_AT_ONCE)
        every = list(islice(possible_in_game(game), most + 1))
        if len(every) > most:
            return lemmas
        return tuple(dict.fromkeys([*lemmas, *every]))

    def title(self, goal: Goal) -> str:
        return f"game without a {self.concepts[0].name} equilibrium"


@cached_per_space
def _some_allowed_if_symmetric(space: Space) -> dict[bool, Formula]:
    """When some partition is allowed, by whether the prover takes the space for symmetric."""
    return {}
