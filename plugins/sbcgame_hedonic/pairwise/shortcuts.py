"""The shortcuts for payoffs that are a sum or a mean over pairs."""

from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import partial
from types import NotImplementedType
from typing import TypeAlias, cast

import sbcgame
from sbcgame import Deviation, Game, Partition, clock
from sbcgame.caching import cached_per_game, is_cached, progress_per_game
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
from sbcgame_hedonic.pairwise.search import Search
from sbcgame_hedonic.pairwise.traits import MEAN_OVER_PAIRS, SUM_OVER_PAIRS, pair_values

Offers: TypeAlias = Iterator[Offer] | NotImplementedType

# Up to these numbers of players the definitions answer before a solver has started.
FEW_PLAYERS = {"optimum": 11, "equilibria": 9, "check": 9, "solve": 12, "connected": 20}
_PLAYERS_FOR_THE_ENGINE = range(12, 17)
_MOST_PLAYERS_IN_STEPS = 400  # beyond, the steps of the general dynamics take too long and too much memory
_STEPS_PER_PLAYER = 200
_ABOUT_PAYOFFS = ("pay", "coalition_values", "payoff_values", "agent_values", "welfare_value", "forbidden")


def _applies(game: Game, task: str) -> bool:
    """Not to small games, nor where the model has a say of its own."""
    if game.player_count <= FEW_PLAYERS[task] or (
        task in ("optimum", "equilibria") and _engine_is_quicker(game)
    ):
        return False
    allowed = sbcgame.allowed_in(game)
    altered = any(getattr(type(game), name) is not getattr(Game, name) for name in _ABOUT_PAYOFFS)
    altered = altered or (isinstance(game, Friendships) and type(game).company is not Friendships.company)
    restricted = allowed.by_model and task != "connected"
    return allowed.separable and not (altered or restricted or game.agents or game.externalities)


def _engine_is_quicker(game: Game) -> bool:
    """The solver has a hard time with means, which the core's compiled engine has not, if they are short."""
    if (
        game.player_count not in _PLAYERS_FOR_THE_ENGINE
        or game.payoff_rule != value_mean
        or not _is_bundled(game)
    ):
        return False
    return all(type(v) is int and abs(v) < 2**20 for row in cast(MatrixGame, game).values for v in row)


def _search(game: Game, task: str) -> Search | None:
    if not _applies(game, task):
        return None
    return search_in(game)


@progress_per_game
def search_in(game: Game) -> Search | None:
    # Counted turns must not get cheaper by what an earlier question has worked out about the network.
    network = network_in(game) if clock.is_limited() else _network(game)
    return Search(network) if network else None


@cached_per_game
def network_in(game: Game) -> Network | None:
    return _network(game)


def _network_for(game: Game, task: str) -> Network | None:
    return network_in(game) if _applies(game, task) else None


def _for_a_turn(game: Game) -> Game:
    """The game for a general search that takes turns: if those are counted, one without cached results."""
    return game if clock.is_limited() else copy(game)


def _is_bundled(game: Game) -> bool:
    """Whether its `values` are the network, which else the payoffs of all pairs must reveal."""
    rules = (value_sum, value_mean, partner_mean, friends_first, enemies_first)
    return isinstance(game, MatrixGame) and game.payoff_rule in rules


def _network(game: Game) -> Network | None:
    """None unless the payoffs are rational."""
    rule, most, count = game.payoff_rule, sbcgame.allowed_in(game).most, game.player_count
    mean = MEAN_OVER_PAIRS.declared_by(rule) or rule == partner_mean
    if _is_bundled(game):
        given = cast(MatrixGame, game).values
        if rule not in (friends_first, enemies_first):
            return Network(given, mean, most, among_others=rule == partner_mean)
        if all(not row[at] for at, row in enumerate(given)):
            return Network(
                given, mean, most, stranger=-1 if rule == friends_first else -count, unit=count + 1
            )
    values = pair_values(game, mean)
    rational = all(isinstance(value, Number) for row in values for value in row)
    return Network(cast(list[list[Number]], values), mean, most) if rational else None


def _offered(network: Network, found: Outcome) -> Iterator[Offer]:
    bound = cast(Number | None, from_sympy(found.bound))
    yield found.partition.coalitions, bound and bound * network.scale
    clock.tick()  # at the time limit it has returned what it knew


def _unscaled(network: Network, offers: Iterator[Offer]) -> Iterator[Offer]:
    for partition, bound in offers:
        yield partition, None if bound is None else Fraction(bound, network.scale)


def _plain_offers(game: Game) -> Iterator[Offer]:
    """An answer and a bound, however short the time. A rule of unknown cost has to keep the limit."""
    rule, together = game.payoff_rule, tuple(game.players)
    ceilings = rule.ceilings and rule.ceilings(game, *rule.arguments)
    yield list(zip(together)), sum(map(payoff, ceilings)) if ceilings else None  # type: ignore[misc]
    if not _is_bundled(game):
        clock.tick()
    if game.allows(together):
        yield [together], None


def optimum(game: Game) -> Offers:
    def offers() -> Iterator[Offer]:
        yield from _plain_offers(game)
        if search := _search(game, "optimum"):
            yield from _unscaled(search.network, search.optimum())

    return offers() if _applies(game, "optimum") else NotImplemented


def connected_optimum(game: Connected) -> Offers:
    """The game without its graph gives a bound, and partitions whose coalitions fall into connected parts."""

    def offers() -> Iterator[Offer]:
        yield from _plain_offers(game)
        search = cast(Search, _search(game, "connected"))
        # Under the graph of the values themselves, to fall apart costs a sum nothing.
        found = search.optimum() if game.graph is None else search.first_offers()
        for partition, bound in _unscaled(search.network, found):
            yield partition and [part for one in partition for part in components(game, one)], bound

    return offers() if _applies(game, "connected") else NotImplemented


def extreme(sign: int, concept: str, game: Game, epsilon: Number | None = None) -> Offers:
    if not (search := _search(game, "equilibria")):
        return NotImplemented  # type: ignore[no-any-return]

    asked = _for_a_turn(game)

    def by_definition() -> Iterator[Offer]:
        found = (sbcgame.best if sign > 0 else sbcgame.worst)(asked, concept, epsilon, shortcuts=False)
        yield from _offered(search.network, found)

    return _unscaled(search.network, search.extreme(concept == "individual", sign, by_definition))


def solve(concept: str, game: Game, start: Partition | None) -> Coalitions | NotImplementedType:
    """Best responses. If they do not end: the dynamics, random moves from many starts, and the solver."""
    if not (network := _network_for(game, "solve")):
        return NotImplemented  # type: ignore[no-any-return]
    consent, first = concept == "individual", start or game.initial_partition()
    if not game.forbidden(first) and (found := by_best_responses(network, consent, first.coalitions)):
        return found
    if game.player_count <= _MOST_PLAYERS_IN_STEPS:
        run = sbcgame.dynamics(game, concept, start, max_steps=_STEPS_PER_PLAYER * game.player_count)
        if run.converged:
            return run.final.coalitions
    return Search(network).any_equilibrium(consent) or NotImplemented


def _counting_search(game: Game, concept: Concept) -> CountingSearch | None:
    """None too for a concept that is left to the general search, which would call these shortcuts again."""
    if game.player_count**3 > MOST_CLAUSES or not (_applies(game, "solve") and may_count(concept)):
        return None
    search = None if concept in _left_alone(game) else _search(game, "solve")
    return CountingSearch(game, concept, search.network) if search else None


@progress_per_game
def _left_alone(game: Game) -> set[Concept]:
    return set()


def solve_counting(game: Game, start: Partition | None, concept: Concept) -> Coalitions | NotImplementedType:
    if search := _counting_search(game, concept):
        if found := search.any_equilibrium(start):
            return found
        _left_alone(game).add(concept)
    return NotImplemented  # type: ignore[no-any-return]


def extreme_counting(sign: int, game: Game, epsilon: Number | None = None, *, concept: Concept) -> Offers:
    if _engine_is_quicker(game) or not (search := _counting_search(game, concept)):
        return NotImplemented  # type: ignore[no-any-return]
    if not (rule := search.rule):
        _left_alone(game).add(concept)
        return NotImplemented  # type: ignore[no-any-return]
    network = search.network
    is_counted = not clock.is_limited()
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

    floor = sum(network.own) if rule.individually_rational else network.least_welfare()
    return _unscaled(
        network, search.extreme(sign, network.ceiling() if sign > 0 else floor, by_general_search)
    )


def check_moves(concept: str, game: Game, partition: Partition) -> Deviation | NotImplementedType | None:
    # To ask another rule about all pairs would take longer than its definition needs for most partitions.
    known = len(partition.players) == game.player_count and (_is_bundled(game) or is_cached(network_in, game))
    if not (known and (network := _network_for(game, "solve"))):
        return NotImplemented  # type: ignore[no-any-return]
    move = first_move(network, concept == "individual", partition.coalitions)
    return move and Deviation(game, partition, (move[0],), [(move[0], *move[1])])


def check(concept: str, game: Game, partition: Partition) -> Deviation | NotImplementedType | None:
    network = _network_for(game, "check")
    if not network or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    paid = [network.payoff(player, partition.coalition_of(player)) for player in game.players]
    group = blocking_coalition(network, paid, concept == "strict-core", in_turn(game.players, partition))
    return Deviation(game, partition, group, [group]) if group else None


def check_among_partners(
    concept: str, game: MatrixGame, partition: Partition
) -> Deviation | NotImplementedType | None:
    """A mean over the others beats a payoff if their values' distances from it add up to more than zero."""
    if not _applies(game, "check") or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    paid, order = cast(dict[int, Number], game.payoff_values(partition)), in_turn(game.players, partition)
    group: Coalition | None = next(((player,) for player in order if paid[player] < 0), None)
    if group is None:
        distances = [
            [
                (value - paid[player]) * paid[player].denominator * (other != player)
                for other, value in enumerate(row)
            ]
            for player, row in enumerate(clock.ticking(game.values))
        ]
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
