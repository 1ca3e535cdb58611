"""Equilibria of any concept that counts who gains and who loses by one player's move.

Such a concept can be read as a `CountingRule`, which `stable_program` turns into an integer program.
"""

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

# Methods take turns that grow by this factor. A larger one wastes less on restarts, and more on one method.
_GROWTH = 4
# The lengths of the first turns: of the dynamics, and of the solver for any equilibrium or an extreme one.
_STEPS_PER_PLAYER = 15
_SECONDS_FOR_ANY = 8
_SECONDS_FOR_AN_EXTREME = 4
_SHARE_FOR_THE_SOLVER = 0.7  # of the time left
_FOR_ANY_EQUILIBRIUM = Budget(share=0.5)
# With fewer players the general search is the first to prove an extreme, and with more to find a good one.
_SOLVER_FIRST = range(19, 41)


class CountingSearch:
    """The search for equilibria of one counting concept on a network.

    It serves one question only, as a user's code may read other values by the next.
    """

    def __init__(self, game: Game, concept: Concept, network: Network) -> None:
        self.game = game
        self.concept = concept
        self.network = network

    @cached_property
    def rule(self) -> CountingRule | None:
        """The concept as a counting rule, or None if its source cannot be read as one."""
        return counting_rule(self.concept, self.game.player_count)

    def any_equilibrium(self, start: Partition | None) -> Coalitions | None:
        """An equilibrium, from ever longer turns of the dynamics and of the solver.

        None if the dynamics do not soon end, and the concept or the numbers are beyond the solver. Raises
        NoEquilibrium if the solver proves that there is none.
        """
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
        """Whether the solver is likely to be the first to prove the best (`sign` 1) or worst (-1)."""
        if self.is_small:
            return sign > 0 and not self.network.mean
        return self.game.player_count in _SOLVER_FIRST

    def extreme(self, sign: int, bound: Number, by_general_search: Method) -> Iterator[Offer]:
        """Yield ever better equilibria, or worse if `sign` is -1, with bounds from `bound` on."""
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
        """The offers of `stable_extremes`. Each partition is checked against the concept's own code."""
        assert self.rule is not None
        for found, bound in stable_extremes(self.network, self.rule, sign, start, bounding):
            if found:
                verdict = sbcgame.check(self.game, found, self.concept, shortcuts=False)
                if not verdict:
                    raise PluginError(
                        f"the concept {self.concept.name} does not do what its source says: "
                        f"{verdict.reason}; ask with shortcuts=False"
                    )
            yield found, bound
