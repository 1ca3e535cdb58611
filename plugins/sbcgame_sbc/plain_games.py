"""The fast paths of bin covering, lent to every model that declares `plain_covering` and to other rules."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, combinations_with_replacement, product
from types import NotImplementedType

import sbcgame
from sbcgame import Deviation, InputError, Partition, clock
from sbcgame.anytime import Budget
from sbcgame.caching import cached_per_game
from sbcgame.exact import Number, from_sympy
from sbcgame.parts import ANY, EFFICIENT, Function, Task
from sbcgame_sbc import shortcuts
from sbcgame_sbc.bins.items import items_in
from sbcgame_sbc.deviations.checking import fault_in
from sbcgame_sbc.deviations.rules import RULES
from sbcgame_sbc.model import BinCovering, CoveringGame, plain_covering
from sbcgame_sbc.requirements import rational, reasonable

__all__ = ["most_covered"]

_shortcut = partial(sbcgame.shortcut, model=plain_covering, welfare="utilitarian")

# What a mere start may cost: so much of the time left, and at most so many seconds.
_START_SHARE, _START_SECONDS = 0.3, 3
_FEW_PLAYERS = 8  # their search needs no start


class Twin:
    """The game of bin covering that a plain covering game amounts to.

    A player of weight zero never gains, and changes nobody's payoff. With `specks` it becomes an item too
    small to help cover a bin: where bins must be minimal, both can only be in the leftover. Without, it is
    left out, and goes wherever it adds no uncovered bin.
    """

    def __init__(self, game: CoveringGame, specks: bool) -> None:
        self.original, self.weights = game, list(map(game.weight, game.players))
        if len(thresholds := game.thresholds()) != 1:
            raise sbcgame.PluginError(
                f"the model {game.model} declares plain_covering, so its thresholds() must have one entry, "
                'such as {"goal": 100}'
            )
        (volume,) = thresholds.values()
        self.kept = [player for player, weight in enumerate(self.weights) if weight]
        self.dropped = [player for player, weight in enumerate(self.weights) if not weight]
        self.game = BinCovering(sizes=tuple(filter(None, self.weights)), volume=volume)
        items = items_in(self.game)
        if specks and self.dropped:
            factor, sizes = len(self.dropped) + 1, iter(items.sizes)
            grown = tuple(next(sizes) * factor if weight else 1 for weight in self.weights)
            self.game = BinCovering(sizes=grown, volume=items.volume * factor)
            self.kept, self.dropped = list(game.players), []
        self._item_of = {player: item for item, player in enumerate(self.kept)} if self.dropped else {}

    @staticmethod
    def of(game: CoveringGame, concept: str = "") -> "Twin | None":
        """None for weights that bin covering does not take, such as irrational ones."""
        usual = Twin._made(game, specks=False)
        if usual and usual.dropped and concept in RULES:
            return Twin._made(game, specks=True)
        return usual

    @staticmethod
    @cached_per_game
    def _made(game: CoveringGame, specks: bool) -> "Twin | None":
        try:
            return Twin(game, specks=specks)
        except InputError:
            return None

    def down(self, partition: Partition) -> Partition:
        if not self.dropped:
            return partition
        return Partition([self._item_of[p] for p in one if p in self._item_of] for one in partition)

    def players(self, items: Iterable[int]) -> list[int]:
        return [self.kept[item] for item in items]

    def up(self, partition: Partition) -> Partition:
        if not self.dropped:
            return partition
        bins, totals = list(map(self.players, partition)), list(items_in(self.game).totals(partition))
        bins[totals.index(min(totals))] += self.dropped
        return Partition(bins)

    def offers(self, offers: shortcuts.Offers) -> shortcuts.Offers:
        return ((self.up(partition), bound) for partition, bound in offers)

    def optimum(self, seconds: float | None = None) -> shortcuts.Offers:
        """By way of the core, so that the searches for equilibria find it remembered."""
        for limit in (0, seconds):
            outcome = sbcgame.optimum(self.game, limit)
            yield self.up(outcome.partition), from_sympy(outcome.bound)


def most_covered(game: CoveringGame) -> shortcuts.Offers:
    """Partitions that cover ever more bins by weight alone, with bounds; none for irrational weights.

    >>> import sbcgame
    >>> next(most_covered(sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)))[1]
    2
    """
    twin = Twin.of(game)
    return twin.optimum() if twin else iter(())


@_shortcut("welfare", payoff=EFFICIENT)
def welfare(game: CoveringGame, partition: Partition) -> int:
    return sum(map(game.covers, partition))


@_shortcut("optimum", payoff=EFFICIENT)
def optimum(game: CoveringGame) -> shortcuts.Offers | NotImplementedType:
    """The payoffs add up to the number of covered bins, however they are shared."""
    twin = Twin.of(game)
    return twin.optimum() if twin else NotImplemented


@_shortcut("optimum", payoff=ANY, welfare=ANY)
def start_of_the_optimum(game: CoveringGame) -> Iterator[tuple[Partition, None]]:
    """Nothing is known of the rule or the welfare, so the most covered bins are a guess, and no bound."""
    if game.player_count > _FEW_PLAYERS and (twin := Twin.of(game)):
        better = Budget(_START_SHARE, _START_SECONDS).take(twin.offers(shortcuts.optimum(twin.game)))
        for partition, _ in chain(twin.optimum(0), better):
            yield partition, None


def check(concept: str, twin: Twin, partition: Partition) -> Deviation | str | None:
    game = twin.original
    if twin.dropped and (why := reasonable(game, partition)):
        return why
    fault = fault_in(concept, twin.game, twin.down(partition))
    if isinstance(fault, str):
        return (rational if concept in RULES else reasonable)(game, partition)
    if fault is None:
        return _into_weightless_leftover(twin, partition) if twin.dropped and concept == "ne" else None
    movers, members = twin.players(fault.movers), twin.players(fault.members)
    if concept == "ne":
        members = [*movers, *partition.coalition_of(twin.kept[fault.hosts[0]])]
    return Deviation(game, partition, movers, [members])


@_shortcut("check", payoff="proportional", welfare=ANY, concept="core")
def check_core(game: CoveringGame, partition: Partition) -> Deviation | NotImplementedType | None:
    """Unless the uncovered bins hold a cover, pooling them changes no payoff, and the core is then `sne`."""
    whole = game.player_count > _FEW_PLAYERS and len(partition.players) == game.player_count
    if not whole or not (twin := Twin.of(game)):
        return NotImplemented  # type: ignore[no-any-return]
    loose = [player for one in partition if not game.covers(one) for player in one if twin.weights[player]]
    if loose and game.covers(group := game.fill(loose)[0]):
        return Deviation(game, partition, group, [group])
    pooled = twin.down(Partition([*filter(game.covers, partition), loose]))
    if not isinstance(fault := fault_in("sne", twin.game, pooled), Deviation):
        return None
    movers = twin.players(fault.movers)
    return Deviation(game, partition, movers, [movers])


def _into_weightless_leftover(twin: Twin, partition: Partition) -> Deviation | None:
    """The twin lacks such a leftover, in which a player who covers a bin alone would get everything."""
    game, weights = twin.original, twin.weights
    if (leftover := game.leftover(partition)) and not any(weights[player] for player in leftover):
        for one in partition:
            heavy = [player for player in one if weights[player]]
            if len(heavy) > 1 and game.covers((mover := max(heavy, key=weights.__getitem__),)):
                return Deviation(game, partition, mover, [[mover, *leftover]])
    return None


def solve(concept: str, twin: Twin, start: Partition | None) -> Partition:
    if start is not None and twin.dropped and check(concept, twin, start) is None:
        return start
    return twin.up(shortcuts.solve(concept, twin.game, None if start is None else twin.down(start)))


def equilibria(concept: str, twin: Twin) -> Iterable[Partition]:
    game = twin.original
    kinds = list(map(game.kind, game.players))
    by_weight = len(set(kinds)) == len(set(twin.weights)) == len(set(zip(kinds, twin.weights, strict=True)))
    if by_weight and not twin.dropped:
        return shortcuts.equilibria(concept, twin.game)
    return _one_of_each(kinds, _completed(concept, twin, by_weight))


def _completed(concept: str, twin: Twin, by_weight: bool) -> Iterator[Partition]:
    """The twin's equilibria, with the weightless players placed in every way that keeps them stable."""
    count = len(twin.dropped)
    for found in sbcgame.equilibria(twin.game, concept, up_to_symmetry=by_weight):
        places = range(len(found) + 1)
        for chosen in (
            combinations_with_replacement(places, count) if by_weight else product(places, repeat=count)
        ):
            clock.tick()
            bins = [*map(twin.players, found), []]
            for player, place in zip(twin.dropped, chosen, strict=True):
                bins[place].append(player)
            partition = Partition(bins)
            if not bins[-1] or check(concept, twin, partition) is None:
                yield partition


def _one_of_each(kinds: list[object], partitions: Iterator[Partition]) -> Iterator[Partition]:
    numbers, seen = {kind: number for number, kind in enumerate(kinds)}, set()
    for partition in partitions:
        shapes = Counter(tuple(sorted(numbers[kinds[player]] for player in one)) for one in partition)
        if (key := frozenset(shapes.items())) not in seen:
            seen.add(key)
            yield partition


def best(concept: str, twin: Twin, epsilon: Number | None) -> shortcuts.Offers:
    return twin.offers(shortcuts.best(concept, twin.game, epsilon))


def worst(concept: str, twin: Twin) -> shortcuts.Offers:
    return twin.offers(shortcuts.worst(concept, twin.game))


def fewest_bins(concept: str, twin: Twin) -> Iterator[tuple[None, int]]:
    """What the concept's requirement alone says of the worst equilibrium, under any rule."""
    items = items_in(twin.game)
    beyond_leftover, count = sum(items.sizes) - (items.volume - 1), 0
    # A minimal covered bin holds less than the volume beside any one of its items.
    for size in sorted(items.sizes, reverse=True):
        if beyond_leftover <= 0:
            break
        beyond_leftover, count = beyond_leftover - (items.volume - 1 + size), count + 1
    yield None, count if concept in RULES else min(count, 1)


def _through_twin(function: Function, concept: str, game: CoveringGame, *arguments: object) -> object:
    twin = Twin.of(game, concept)
    return function(concept, twin, *arguments) if twin else NotImplemented


_TASKS: dict[Task, Function] = {
    "check": check,
    "solve": solve,
    "equilibria": equilibria,
    "best": best,
    "worst": worst,
}
FOR_CONCEPTS = [
    _shortcut(task, payoff="proportional", concept=concept)(partial(_through_twin, function, concept))
    for concept in ("ne", *RULES, "sne")
    for task, function in _TASKS.items()
]
FOR_OTHER_RULES = [
    _shortcut("worst", payoff=EFFICIENT, concept=concept)(partial(_through_twin, fewest_bins, concept))
    for concept in ("ne", *RULES, "sne")
]
