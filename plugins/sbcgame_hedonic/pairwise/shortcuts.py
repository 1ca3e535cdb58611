"""The shortcuts for payoffs that are a sum or a mean over pairs.

Each turns the game into a `Network`, runs a search on that, and scales the bounds back. One that returns
NotImplemented leaves the question to the general methods.
"""

from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import partial
from math import inf
from types import NotImplementedType
from typing import TypeAlias, cast

import sbcgame
from sbcgame import Deviation, Game, Partition, clock
from sbcgame.caching import cached_per_game, progress_per_game
from sbcgame.counting import may_count
from sbcgame.exact import Number, from_sympy, payoff
from sbcgame.moves import in_turn
from sbcgame.partition import Coalition
from sbcgame.parts import ANY, Concept, Function, Task
from sbcgame.results import Outcome
from sbcgame_hedonic.connected import Connected, components
from sbcgame_hedonic.friends import Friendships, enemies_first, friends_first
from sbcgame_hedonic.matrix import MatrixGame, value_mean, value_sum
from sbcgame_hedonic.modified_fractional import partner_mean
from sbcgame_hedonic.pairwise.blocking import blocking_coalition
from sbcgame_hedonic.pairwise.counting_search import CountingSearch
from sbcgame_hedonic.pairwise.dynamics import by_best_responses, first_move
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.pair_program import MOST_CLAUSES
from sbcgame_hedonic.pairwise.search import NetworkSearch
from sbcgame_hedonic.pairwise.traits import MEAN_OVER_PAIRS, SUM_OVER_PAIRS, pair_values

Offers: TypeAlias = Iterator[Offer] | NotImplementedType

# Up to these numbers of players the definitions answer before a solver has started.
FEW_PLAYERS = {"optimum": 11, "equilibria": 9, "check": 9, "solve": 12, "connected": 20}
_PLAYERS_FOR_THE_ENGINE = range(12, 17)  # here the compiled engine beats the solver on means
_MOST_PLAYERS_IN_STEPS = 400  # beyond, the steps of the general dynamics take too long and too much memory
_STEPS_PER_PLAYER = 200  # of the general dynamics, before they give way to random starts and the solver
# A model that overrides one of these methods may pay other than its network says.
_ABOUT_PAYOFFS = ("pay", "coalition_values", "payoff_values", "agent_values", "welfare_value", "forbidden")


def _applies(game: Game, task: str) -> bool:
    """Whether the shortcuts serve this task: not in small games, nor if the model alters payoffs."""
    if game.player_count <= FEW_PLAYERS[task]:
        return False
    if task in ("optimum", "equilibria") and _engine_is_quicker(game):
        return False
    allowed = sbcgame.allowed_in(game)
    altered = any(getattr(type(game), name) is not getattr(Game, name) for name in _ABOUT_PAYOFFS)
    altered = altered or (isinstance(game, Friendships) and type(game).company is not Friendships.company)
    restricted = allowed.by_model and task != "connected"
    return allowed.separable and not (altered or restricted or game.agents or game.externalities)


def _engine_is_quicker(game: Game) -> bool:
    """Whether it is a fractional game of small whole values, which suits the compiled engine."""
    if (
        game.player_count not in _PLAYERS_FOR_THE_ENGINE
        or game.payoff_rule != value_mean
        or not _is_bundled(game)
    ):
        return False
    return all(type(v) is int and abs(v) < 2**20 for row in cast(MatrixGame, game).values for v in row)


def _search(game: Game, task: str) -> NetworkSearch | None:
    """The game's search, or None if the shortcuts do not apply to this task."""
    if not _applies(game, task):
        return None
    return search_in(game)


def _turns_are_counted() -> bool:
    """Whether work is shared out in steps, as it is when no time limit is in force."""
    return clock.remaining() == inf


@progress_per_game
def search_in(game: Game) -> NetworkSearch | None:
    """The search that keeps the game's progress; None unless its payoffs are rational."""
    # Counted turns must not get cheaper by what an earlier question has worked out about the network.
    network = _network(game) if _turns_are_counted() else network_in(game)
    return NetworkSearch(network) if network else None


@cached_per_game
def _network_made(game: Game) -> list[Network | None]:
    """Empty until `network_in` has put its result here."""
    return []


def network_in(game: Game) -> Network | None:
    """The game's network, made once; None unless its payoffs are rational."""
    made = _network_made(game)
    if not made:
        made.append(_network(game))
    return made[0]


def _network_for(game: Game, task: str) -> Network | None:
    return network_in(game) if _applies(game, task) else None


def _for_a_turn(game: Game) -> Game:
    """The game to give a general search that takes turns with other methods.

    Without a time limit the turns are counted in steps. It then gets a copy, so that no cached result
    changes the count.
    """
    return copy(game) if _turns_are_counted() else game


def _is_bundled(game: Game) -> bool:
    """Whether the game has a bundled rule, so that its network can be read off its `values`."""
    rules = (value_sum, value_mean, partner_mean, friends_first, enemies_first)
    return isinstance(game, MatrixGame) and game.payoff_rule in rules


def _network(game: Game) -> Network | None:
    """A new network for the game; None unless its payoffs are rational."""
    rule = game.payoff_rule
    most = sbcgame.allowed_in(game).most
    count = game.player_count
    mean = MEAN_OVER_PAIRS.declared_by(rule) or rule == partner_mean
    if _is_bundled(game):
        given = cast(MatrixGame, game).values
        if rule not in (friends_first, enemies_first):
            return Network(given, mean, most, among_others=rule == partner_mean)
        if all(not row[at] for at, row in enumerate(given)):
            # A friend is worth `count + 1` more than an enemy under both rules.
            enemy = -1 if rule == friends_first else -count
            return Network(given, mean, most, stranger=enemy, unit=count + 1)
    values = pair_values(game, mean)
    if not all(isinstance(value, Number) for row in values for value in row):
        return None
    return Network(cast(list[list[Number]], values), mean, most)


def _offered(network: Network, found: Outcome) -> Iterator[Offer]:
    """Yield a general search's outcome as one offer in the network's scale, then heed the time limit."""
    bound = cast(Number | None, from_sympy(found.bound))
    yield found.partition.coalitions, bound and bound * network.scale
    clock.tick()  # at the time limit it has returned what it knew


def _unscaled(network: Network, offers: Iterator[Offer]) -> Iterator[Offer]:
    """The offers with their bounds in the game's own scale."""
    for partition, bound in offers:
        yield partition, None if bound is None else Fraction(bound, network.scale)


def _plain_offers(game: Game) -> Iterator[Offer]:
    """Offer everybody alone with the rule's ceiling, and then the grand coalition, however short the time.

    A rule that is not bundled may be slow, so after the first offer it has to keep the time limit.
    """
    rule = game.payoff_rule
    together = tuple(game.players)
    ceilings = rule.ceilings and rule.ceilings(game, *rule.arguments)
    yield list(zip(together)), sum(map(payoff, ceilings)) if ceilings else None  # type: ignore[misc]
    if not _is_bundled(game):
        clock.tick()
    if game.allows(together):
        yield [together], None


def optimum(game: Game) -> Offers:
    """Ever better partitions, with upper bounds on the welfare."""

    def offers() -> Iterator[Offer]:
        yield from _plain_offers(game)
        search = _search(game, "optimum")
        if search:
            yield from _unscaled(search.network, search.optimum())

    return offers() if _applies(game, "optimum") else NotImplemented


def connected_optimum(game: Connected) -> Offers:
    """Offers for the optimum where coalitions must be connected.

    The game without its graph gives a bound, and partitions whose coalitions are split into connected
    parts.
    """

    def offers() -> Iterator[Offer]:
        yield from _plain_offers(game)
        search = cast(NetworkSearch, _search(game, "connected"))
        # Under the graph of the values themselves, to fall apart costs a sum nothing.
        found = search.optimum() if game.graph is None else search.first_offers()
        for partition, bound in _unscaled(search.network, found):
            yield partition and [part for one in partition for part in components(game, one)], bound

    return offers() if _applies(game, "connected") else NotImplemented


def extreme(sign: int, concept: str, game: Game, epsilon: Number | None = None) -> Offers:
    """Offers for the best (`sign` 1) or worst (-1) equilibrium of `nash` or `individual`."""
    search = _search(game, "equilibria")
    if not search:
        return NotImplemented  # type: ignore[no-any-return]

    asked = _for_a_turn(game)

    def by_definition() -> Iterator[Offer]:
        ask = sbcgame.best if sign > 0 else sbcgame.worst
        found = ask(asked, concept, epsilon, shortcuts=False)
        yield from _offered(search.network, found)

    return _unscaled(search.network, search.extreme(concept == "individual", sign, by_definition))


def solve(concept: str, game: Game, start: Partition | None) -> Coalitions | NotImplementedType:
    """An equilibrium of `nash` or `individual`, by best responses.

    If those do not end, it tries the general dynamics, random moves from many starts, and the solver.
    """
    network = _network_for(game, "solve")
    if not network:
        return NotImplemented  # type: ignore[no-any-return]
    consent = concept == "individual"
    first = start or game.initial_partition()
    if not game.forbidden(first):
        found = by_best_responses(network, consent, first.coalitions)
        if found:
            return found
    if game.player_count <= _MOST_PLAYERS_IN_STEPS:
        run = sbcgame.dynamics(game, concept, start, max_steps=_STEPS_PER_PLAYER * game.player_count)
        if run.converged:
            return run.final.coalitions
    return NetworkSearch(network).any_equilibrium(consent) or NotImplemented


def _counting_search(game: Game, concept: Concept) -> CountingSearch | None:
    """A search for a concept that may be a counting rule; None if it does not suit, or is `_left_alone`."""
    if game.player_count**3 > MOST_CLAUSES or not (_applies(game, "solve") and may_count(concept)):
        return None
    if concept in _left_alone(game):
        return None
    search = _search(game, "solve")
    if not search:
        return None
    return CountingSearch(game, concept, search.network)


@progress_per_game
def _left_alone(game: Game) -> set[Concept]:
    """The concepts that are left to the general search for now, which must not call these shortcuts again."""
    return set()


def solve_counting(game: Game, start: Partition | None, concept: Concept) -> Coalitions | NotImplementedType:
    """An equilibrium of a counting concept. If none is found, the concept is left to the general search."""
    search = _counting_search(game, concept)
    if search:
        found = search.any_equilibrium(start)
        if found:
            return found
        _left_alone(game).add(concept)
    return NotImplemented  # type: ignore[no-any-return]


def extreme_counting(sign: int, game: Game, epsilon: Number | None = None, *, concept: Concept) -> Offers:
    """Offers for the best (`sign` 1) or worst (-1) equilibrium of a counting concept.

    The solver and the general search take turns. Without a time limit, those are counted in steps.
    """
    if _engine_is_quicker(game):
        return NotImplemented  # type: ignore[no-any-return]
    search = _counting_search(game, concept)
    if not search:
        return NotImplemented  # type: ignore[no-any-return]
    rule = search.rule
    if not rule:
        _left_alone(game).add(concept)
        return NotImplemented  # type: ignore[no-any-return]
    network = search.network
    is_counted = _turns_are_counted()
    if is_counted and concept.anonymous and search.is_small and not search.suits_the_solver(sign):
        return NotImplemented  # type: ignore[no-any-return]
    ask = partial(sbcgame.best if sign > 0 else sbcgame.worst, _for_a_turn(game), concept, epsilon)

    def by_general_search() -> Iterator[Offer]:
        _left_alone(game).add(concept)
        try:
            # The engine's steps depend on what it has compiled before, so it takes no counted turns.
            found = ask(shortcuts=not is_counted)
        finally:
            _left_alone(game).discard(concept)
        yield from _offered(network, found)

    bound: Number
    if sign > 0:
        bound = network.ceiling()
    elif rule.individually_rational:
        bound = sum(network.own)
    else:
        bound = network.least_welfare()
    return _unscaled(network, search.extreme(sign, bound, by_general_search))


def check_moves(concept: str, game: Game, partition: Partition) -> Deviation | NotImplementedType | None:
    """A single player's move that refutes `nash` or `individual`, or None if the partition is stable."""
    # To ask another rule about all pairs would take longer than its definition needs for most partitions.
    known = len(partition.players) == game.player_count and (_is_bundled(game) or _network_made(game))
    network = _network_for(game, "solve") if known else None
    if not network:
        return NotImplemented  # type: ignore[no-any-return]
    move = first_move(network, concept == "individual", partition.coalitions)
    if move is None:
        return None
    mover, hosts = move
    return Deviation(game, partition, (mover,), [(mover, *hosts)])


def check(concept: str, game: Game, partition: Partition) -> Deviation | NotImplementedType | None:
    """A coalition that blocks the partition under `core` or `strict-core`, as a deviation, or None."""
    network = _network_for(game, "check")
    if not network or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    paid = [network.payoff(player, partition.coalition_of(player)) for player in game.players]
    group = blocking_coalition(network, paid, concept == "strict-core", in_turn(game.players, partition))
    return Deviation(game, partition, group, [group]) if group else None


def check_among_partners(
    concept: str, game: MatrixGame, partition: Partition
) -> Deviation | NotImplementedType | None:
    """`check` for modified fractional games, where a player gets the mean over the other members.

    Such a mean beats a payoff if the values' distances from that payoff add up to more than zero. So the
    coalition is sought in an additive network of those distances.
    """
    if not _applies(game, "check") or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    paid = cast(dict[int, Number], game.payoff_values(partition))
    order = in_turn(game.players, partition)
    group: Coalition | None = next(((player,) for player in order if paid[player] < 0), None)
    if group is None:
        distances = []
        for player, row in enumerate(clock.ticking(game.values)):
            now = paid[player]
            distances.append([(value - now) * now.denominator for value in row])
            distances[player][player] = 0
        network = Network(distances, mean=False, most=sbcgame.allowed_in(game).most)
        group = blocking_coalition(network, [0] * game.player_count, concept == "strict-core", order)
    return Deviation(game, partition, group, [group]) if group else None


_shortcut = partial(sbcgame.shortcut, model=ANY, constraints=["max_members"])
_FOR_MOVES: list[tuple[Task, Function, tuple[str, ...]]] = [
    ("check", check_moves, ("nash", "individual")),
    ("solve", solve, ("nash", "individual")),
]
_FOR_CONCEPTS: list[tuple[Task, Function, tuple[str, ...]]] = [
    ("check", check, ("core", "strict-core")),
    *_FOR_MOVES,
    ("best", partial(extreme, 1), ("nash", "individual")),
    ("worst", partial(extreme, -1), ("nash", "individual")),
]
SHORTCUTS = [_shortcut("optimum", payoff=trait)(optimum) for trait in (SUM_OVER_PAIRS, MEAN_OVER_PAIRS)] + [
    _shortcut(
        task, payoff=trait, concept=concept, welfare=ANY if task in ("check", "solve") else "utilitarian"
    )(partial(function, concept))
    for trait in (SUM_OVER_PAIRS, MEAN_OVER_PAIRS)
    for task, function, concepts in _FOR_CONCEPTS
    for concept in concepts
]
SHORTCUTS += [
    shortcut
    for trait in (SUM_OVER_PAIRS, MEAN_OVER_PAIRS)
    for shortcut in (
        _shortcut("solve", payoff=trait, concept=ANY, welfare=ANY)(solve_counting),
        _shortcut("best", payoff=trait, concept=ANY)(partial(extreme_counting, 1)),
        _shortcut("worst", payoff=trait, concept=ANY)(partial(extreme_counting, -1)),
    )
]
AMONG_PARTNERS = [_shortcut("optimum", payoff=partner_mean, welfare="utilitarian")(optimum)] + [
    _shortcut(task, payoff=partner_mean, concept=concept, welfare=ANY)(partial(function, concept))
    for task, function, concepts in [("check", check_among_partners, ("core", "strict-core")), *_FOR_MOVES]
    for concept in concepts
]
CONNECTED = [
    _shortcut("optimum", model=Connected, payoff=rule, welfare="utilitarian")(connected_optimum)
    for rule in (value_sum, value_mean, partner_mean)
]
