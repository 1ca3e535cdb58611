"""Equilibria of any concept that counts who gains and who loses by one player's move."""

from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cached_property, partial
from itertools import count

import sbcgame
from sbcgame import Game, Partition, PluginError, clock
from sbcgame.anytime import Budget, restart_in_turns
from sbcgame.counting import CountingRule, counting_rule
from sbcgame.exact import Number
from sbcgame.parts import Concept
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.search import Method, NamedMethods
from sbcgame_hedonic.pairwise.stable_program import stable_extremes

_GROWTH = 4  # from one turn to the next
_STEPS_PER_PLAYER, _SECONDS_FOR_ANY, _SECONDS_FOR_AN_EXTREME = 15, 8, 4  # the first turns
_SHARE_FOR_THE_SOLVER = 0.7  # of the time left
_FOR_ANY_EQUILIBRIUM = Budget(share=0.5)
# With fewer players the general search is the first to prove an extreme, and with more to find a good one.
_SOLVER_FIRST = range(19, 41)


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
        players = self.game.player_count
        for turn in count():
            steps = players * max(_STEPS_PER_PLAYER, players // 4) * _GROWTH**turn
            run = follow(start, order="random" if turn else "first", seed=turn, max_steps=steps)
            if run.converged:
                return run.final.coalitions
            if self.rule is None:
                break
            budget = Budget(_SHARE_FOR_THE_SOLVER, _SECONDS_FOR_ANY * _GROWTH**turn)
            try:
                with budget.spend(), closing(self._by_solver(0)) as offers:
                    return next((found for found, _ in offers if found), None)
            except OverflowError:
                break
            clock.tick()
            start = run.final
        return None

    @property
    def is_small(self) -> bool:
        """Whether the compiled engine is likely to prove any extreme within seconds."""
        return self.game.player_count < _SOLVER_FIRST.start

    def suits_the_solver(self, sign: int) -> bool:
        """Whether it is likely to prove this extreme before the general search does."""
        if self.is_small:
            return sign > 0 and not self.network.mean
        return self.game.player_count in _SOLVER_FIRST

    def extreme(self, sign: int, bound: Number, by_general_search: Method) -> Iterator[Offer]:
        """The best equilibrium, or the worst if `sign` is -1."""
        incumbent = NetworkIncumbent(self.network, bound, sign)
        with _FOR_ANY_EQUILIBRIUM.spend():
            incumbent.offer(self.any_equilibrium(None))
        methods: NamedMethods = [
            ("vote solver", lambda: self._by_solver(sign, incumbent.solution)),
            ("vote solver for bounds", lambda: self._by_solver(sign, incumbent.solution, bounding=True)),
        ]
        solver_first = incumbent.solution is not None and self.suits_the_solver(sign)
        methods.insert(1 if solver_first else 0, ("general search", by_general_search))
        question = f"{'best' if sign > 0 else 'worst'} {self.concept.name}"
        seconds = min(_SECONDS_FOR_AN_EXTREME, clock.remaining() / 2)
        yield from incumbent.taking(restart_in_turns(question, methods, seconds))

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
