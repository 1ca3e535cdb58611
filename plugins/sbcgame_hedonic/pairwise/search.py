"""Which methods look for the optimum and for the extreme equilibria, and in what order.

The optimum starts with the `heuristics`, and goes on to `set_partitioning`; for sums also to `pair_program`.
The best equilibrium starts with the `dynamics` from the optimum, and goes on to `set_partitioning` and
`stable_program`. The worst has the dynamics from many starts, and `stable_program`. None of the exact methods
can pause, so they restart in turns.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import count
from typing import TYPE_CHECKING, TypeAlias

from sbcgame import clock
from sbcgame.anytime import Budget, restart_in_turns
from sbcgame_hedonic.pairwise.cycle_bound import cycle_bounds
from sbcgame_hedonic.pairwise.dynamics import RandomDynamics
from sbcgame_hedonic.pairwise.heuristics.local_search import good_partitions
from sbcgame_hedonic.pairwise.incumbent import NetworkIncumbent
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.pair_program import greatest_sum
from sbcgame_hedonic.pairwise.stable_program import bundled_rule, none_exists, stable_extremes

if TYPE_CHECKING:
    from sbcgame_hedonic.pairwise.column_generation import Prices

Method: TypeAlias = Callable[[], Iterator[Offer]]
NamedMethods: TypeAlias = list[tuple[str, Method]]

# The effort of the heuristics, for each player. More finds better starts, and delays the exact methods.
_FIRST_SHAKES = 1  # of the local search, before any solver
_MORE_SHAKES = 100  # of the local search, in place of annealing
_WANDERS = 30  # rounds of the random dynamics
_SOME_ANNEALING = 10**8  # edges looked at, in about a third of a second
_WELL_SHAKEN = 30  # up to so many players annealing finds nothing better
_MOST_PRICED_PLAYERS = 400  # beyond, column generation would only take time from the other methods
_MOST_SEARCHED_PLAYERS = 1000  # by any exact method, the general search included
_FEW_CONFLICTS = 100  # up to so many players the exact methods soon have a better bound
_LARGE_COALITION = 14  # with a larger one in the best partition, the program on pairs goes before pricing
_FIRST_TURN = 4  # seconds, in which the first method mostly proves the optimum
_DEFINITION_FIRST = 13  # up to so many players the search by the definition comes before the solver
_DEFINITION_TOO = 18  # and up to so many it takes turns with it
_FOR_THE_OPTIMUM = Budget(share=0.4, seconds=10)
_FOR_THE_CYCLE_BOUND = Budget(share=1 / 3)


class NetworkSearch:
    """The searches of one network for its optimum and its extreme equilibria.

    A game keeps it as its progress, so that a question with a time limit builds on the earlier ones. With
    `consent` the equilibria are individually stable, and without it Nash stable.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.count = len(network.players)
        self._seeds = count()
        self._incumbents: dict[tuple[bool, int], NetworkIncumbent] = {}

    @cached_property
    def top(self) -> NetworkIncumbent:
        """The best partition of all so far, and the bound on the optimum. It starts with everybody alone."""
        top = NetworkIncumbent(self.network, self.network.ceiling())
        top.offer(list(zip(self.network.players)), None)
        return top

    @cached_property
    def prices(self) -> "Prices":
        from sbcgame_hedonic.pairwise.column_generation import Prices

        return Prices(self.network, self.top.solution or ())

    def first_offers(self) -> Iterator[Offer]:
        """The first part of `optimum`, which needs no solver."""
        network = self.network
        top = self.top
        yield from top.taking(self._shaken(0))
        if self.count > _FEW_CONFLICTS and not network.mean:
            yield from top.taking(_FOR_THE_CYCLE_BOUND.take(cycle_bounds(network)))
        yield from top.taking(self._shaken(_FIRST_SHAKES))

    def optimum(self) -> Iterator[Offer]:
        """Yield ever better partitions and upper bounds, by heuristics and then by exact methods.

        Too many players get annealing alone, for as long as the caller goes on. A mean `among_others` gets
        only the heuristics, so it may end without a proof.
        """
        network = self.network
        top = self.top
        rounds = count(1)
        yield from self.first_offers()
        while self.count > _MOST_SEARCHED_PLAYERS and not top.settled():
            yield from top.taking(self._annealed(_SOME_ANNEALING * next(rounds) ** 2))
        if network.among_others and self.count > _WELL_SHAKEN and not top.settled():
            yield from top.taking(self._annealed(_SOME_ANNEALING))
        if top.settled() or network.among_others:
            return
        seconds = min(_FIRST_TURN, max(1, clock.remaining() / 4))
        yield from top.taking(restart_in_turns("optimum", self._methods_for_the_optimum(), seconds))

    def _methods_for_the_optimum(self) -> NamedMethods:
        """The methods that take turns on the optimum, the most promising for this network first."""
        network = self.network
        top = self.top
        methods: NamedMethods = [("column generation", partial(self._priced, top, None))]
        if not network.mean:
            # Pricing is slow where many coalitions tie: the parts of a large one, or unions of strangers.
            large = max(map(len, top.solution or ())) > _LARGE_COALITION
            sparse = 3 * sum(links.count(0) for links in network.links) > self.count**2
            on_pairs = ("integer program on pairs", lambda: greatest_sum(network, top.solution))
            methods.insert(0 if large or sparse else 1, on_pairs)
        # Annealing waits for the first method, which settles most games before numba could load.
        if self.count > _WELL_SHAKEN:
            brief = partial(self._annealed, min(_SOME_ANNEALING, 10 * self.count**4))
            methods.insert(1, ("brief annealing", brief))
        methods.append(("annealing", partial(self._annealed, 100 * self.count**4)))
        return methods

    def extreme(self, consent: bool, sign: int, by_definition: Method) -> Iterator[Offer]:
        """Yield offers up to the best equilibrium, or the worst if `sign` is -1.

        It ends only with a proof. `by_definition` is the general search, which has the last word if the other
        methods give up. Raises NoEquilibrium if there is none.
        """
        network = self.network
        dynamics = RandomDynamics(network, consent)
        if (consent, sign) not in self._incumbents:
            bound = self.top.bound if sign > 0 else network.floor(consent)
            self._incumbents[consent, sign] = NetworkIncumbent(network, bound, sign)
        incumbent = self._incumbents[consent, sign]

        def wander() -> Iterator[Offer]:
            return ((one, None) for one in dynamics.wander(incumbent.solution, sign, _WANDERS * self.count))

        def by_solver(bounding: bool) -> Iterator[Offer]:
            return stable_extremes(network, bundled_rule(consent), sign, incumbent.solution, bounding)

        methods: NamedMethods = [
            ("integer program", partial(by_solver, False)),
            ("integer program for bounds", partial(by_solver, True)),
        ]
        if self.count <= _DEFINITION_TOO:
            methods.insert(0 if self.count <= _DEFINITION_FIRST else 1, ("the definition", by_definition))
        if self.count > _DEFINITION_FIRST:
            methods.insert(0, ("random dynamics", wander))
        if sign > 0:
            near = partial(self._near_the_optimum, dynamics)
            yield from incumbent.taking(_FOR_THE_OPTIMUM.take(near()))
            priced = ("column generation", partial(self._priced, incumbent, consent))
            methods.insert(1 if incumbent.solution is None else 0, priced)
            methods.append(("dynamics from the optimum", near))
        question = f"{'best' if sign > 0 else 'worst'} {'individual' if consent else 'nash'}"
        for offer in incumbent.taking(restart_in_turns(question, methods)):
            if incumbent.bound < sum(network.own):  # in an equilibrium nobody gets less than alone
                raise none_exists(bundled_rule(consent))
            yield offer
        yield from incumbent.taking(by_definition())

    def any_equilibrium(self, consent: bool) -> Coalitions | None:
        """An equilibrium from random dynamics or the solver; None if the game is beyond both."""
        wandering = RandomDynamics(self.network, consent).wander(None, 1, self.count)
        found = next(wandering, None)
        if found:
            return found
        by_solver = stable_extremes(self.network, bundled_rule(consent), 0, None, bounding=False)
        return next((found for found, _ in Budget().take(by_solver) if found), None)

    def _shaken(self, shakes: int) -> Iterator[Offer]:
        """Offer the grand coalition if allowed, then local search with `shakes` for each player."""
        network = self.network
        top = self.top
        if network.most == self.count:
            yield [tuple(network.players)], None
        # Few players do better by a fresh start, and many by building on the best so far.
        start = top.solution if shakes and self.count > _FEW_CONFLICTS else None
        for found in good_partitions(network, shakes * self.count, start, next(self._seeds)):
            yield found, None

    def _annealed(self, work: int) -> Iterator[Offer]:
        """Offer the results of annealing, or of local search for few players or long numbers."""
        from sbcgame_hedonic.pairwise.heuristics.annealing import annealed_partitions, precision_for

        if self.count <= _WELL_SHAKEN or not precision_for(self.network):
            return self._shaken(_MORE_SHAKES)
        found = annealed_partitions(self.network, self.top.solution or (), work, next(self._seeds))
        return ((partition, None) for partition in found)

    def _priced(self, incumbent: NetworkIncumbent, consent: bool | None) -> Iterator[Offer]:
        """The offers of column generation and set partitioning: of any partitions if `consent` is None."""
        if self.count <= _MOST_PRICED_PLAYERS:
            from sbcgame_hedonic.pairwise.set_partitioning import by_prices

            yield from by_prices(incumbent, self.prices, consent)

    def _near_the_optimum(self, dynamics: RandomDynamics) -> Iterator[Offer]:
        """Offer the optimum's bounds, and the equilibrium into which each of its partitions settles."""
        latest = None
        for partition, bound in self.optimum():
            yield None, bound
            if partition and partition is not latest:
                latest = partition
                yield dynamics.settled(partition), None
