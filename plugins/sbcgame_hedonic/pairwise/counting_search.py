"""Equilibria of any concept that counts who gains and who loses by one player's move."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cached_property, partial
from itertools import count

import sbcgame
from sbcgame import Game, OutOfTime, Partition, PluginError, clock
from sbcgame.anytime import take_timed_turns
from sbcgame.counting import CountingRule, counting_rule
from sbcgame.exact import Number
from sbcgame.parts import Concept
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.search import Method
from sbcgame_hedonic.pairwise.stable_program import stable_extremes

# The first turn of the dynamics and of the solver. Each further one is four times as long.
_STEPS_PER_PLAYER, _SECONDS, _GROWTH = 5, 8, 4
_SECONDS_FOR_AN_EXTREME = 2


class CountingSearch:
    """For one question, as a user's code may read other values by the next."""

    def __init__(self, game: Game, concept: Concept, network: Network) -> None:
        self.game, self.concept, self.network = game, concept, network

    @cached_property
    def rule(self) -> CountingRule | None:
        return counting_rule(self.concept, self.game.player_count)

    def any_equilibrium(self, start: Partition | None) -> Coalitions | None:
        """None if the dynamics do not soon end, and the concept or the numbers are beyond the solver."""
        follow = partial(sbcgame.dynamics, self.game, self.concept)
        for turn in count():
            steps = _STEPS_PER_PLAYER * self.game.player_count * _GROWTH**turn
            run = follow(start, order="random" if turn else "first", seed=turn, max_steps=steps)
            if run.converged:
                return run.final.coalitions
            if self.rule is None:
                break
            try:
                with clock.limit(_SECONDS * _GROWTH**turn), closing(self._by_solver(0)) as offers:
                    return next((found for found, _ in offers if found), None)
            except OverflowError:
                break
            except OutOfTime:
                clock.tick()
            start = run.final
        return None

    def extreme(self, sign: int, bound: Number, by_general_search: Method) -> Iterator[Offer]:
        """The best equilibrium, or the worst if `sign` is -1."""
        incumbent = NetworkIncumbent(self.network, bound, sign)
        incumbent.offer(self.any_equilibrium(None))
        methods: list[Method] = [
            lambda: self._by_solver(sign, incumbent.solution),
            by_general_search,
            lambda: self._by_solver(sign, incumbent.solution, bounding=True),
        ]
        seconds = min(_SECONDS_FOR_AN_EXTREME, clock.remaining() / len(methods))
        yield from incumbent.taking(take_timed_turns(methods, seconds))

    def _by_solver(
        self, sign: int, start: Coalitions | None = None, bounding: bool = False
    ) -> Generator[Offer, None, None]:
        assert self.rule is not None
        for found, bound in stable_extremes(self.network, self.rule, sign, start, bounding):
            if found and not (verdict := sbcgame.check(self.game, found, self.concept, shortcuts=False)):
                raise PluginError(
                    f"the concept {self.concept.name} does not do what its source says: {verdict.reason}; "
                    "ask with shortcuts=False"
                )
            yield found, bound
