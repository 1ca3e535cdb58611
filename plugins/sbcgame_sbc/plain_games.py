"""The fast paths of bin covering, lent to every model that declares `plain_covering` and to other rules.

Such a game is translated to its `Twin`, a game of the model sbc with the same weights. The twin is solved
by `shortcuts`, and the answer is translated back. Here "player" means one of the original game, and "item"
one of the twin.
"""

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

# A guess at a starting partition may take this share of the time left, and at most so many seconds. The rest
# is kept for the general search, which alone can prove anything.
_START_SHARE = 0.3
_START_SECONDS = 3
# Up to this many players the general search is quicker than making a twin.
_FEW_PLAYERS = 8


class Twin:
    """The game of bin covering that a plain covering game amounts to.

    A player of weight zero never gains, and changes nobody's payoff. With `specks` it becomes an item too
    small to help cover a bin: where bins must be minimal, both can only be in the leftover. Without, it is
    left out, and goes wherever it adds no uncovered bin.
    """

    def __init__(self, game: CoveringGame, specks: bool) -> None:
        """Raises InputError for weights that bin covering does not take."""
        self.original = game
        self.weights = list(map(game.weight, game.players))
        thresholds = game.thresholds()
        if len(thresholds) != 1:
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
            # After scaling by this factor, all the specks of size 1 together are less than one old unit.
            factor = len(self.dropped) + 1
            sizes = iter(items.sizes)
            grown = tuple(next(sizes) * factor if weight else 1 for weight in self.weights)
            self.game = BinCovering(sizes=grown, volume=items.volume * factor)
            self.kept = list(game.players)
            self.dropped = []
        self._item_of: dict[int, int] = {}
        if self.dropped:
            self._item_of = {player: item for item, player in enumerate(self.kept)}

    @staticmethod
    def of(game: CoveringGame, concept: str = "") -> "Twin | None":
        """The game's twin for this concept; None if its weights do not suit, as irrational ones."""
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
        """The twin's partition for one of the original game. Weightless players are left out."""
        if not self.dropped:
            return partition
        return Partition([self._item_of[p] for p in one if p in self._item_of] for one in partition)

    def players(self, items: Iterable[int]) -> list[int]:
        """The original game's players who own these items of the twin."""
        return [self.kept[item] for item in items]

    def up(self, partition: Partition) -> Partition:
        """The original game's partition for one of the twin's. Weightless players join the lightest bin."""
        if not self.dropped:
            return partition
        bins = list(map(self.players, partition))
        totals = list(items_in(self.game).totals(partition))
        bins[totals.index(min(totals))] += self.dropped
        return Partition(bins)

    def offers(self, offers: shortcuts.Offers) -> shortcuts.Offers:
        """Translate a search's (partition, bound) pairs from the twin to the original game."""
        return ((self.up(partition), bound) for partition, bound in offers)

    def optimum(self, seconds: float | None = None) -> shortcuts.Offers:
        """Yield a quick partition with its bound on the optimum, then the best found within `seconds`.

        It calls `sbcgame.optimum`, which remembers its result for later searches for equilibria.
        """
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
    if game.player_count <= _FEW_PLAYERS:
        return
    twin = Twin.of(game)
    if twin is None:
        return
    better = Budget(_START_SHARE, _START_SECONDS).take(twin.offers(shortcuts.optimum(twin.game)))
    for partition, _ in chain(twin.optimum(0), better):
        yield partition, None


def check(concept: str, twin: Twin, partition: Partition) -> Deviation | str | None:
    """A deviation in the original game, a sentence on a failed requirement, or None if stable."""
    game = twin.original
    if twin.dropped and (why := reasonable(game, partition)):
        return why
    fault = fault_in(concept, twin.game, twin.down(partition))
    if isinstance(fault, str):
        # Ask again in the original game, so that the sentence names its players.
        requirement = rational if concept in RULES else reasonable
        return requirement(game, partition)
    if fault is None:
        if twin.dropped and concept == "ne":
            return _into_weightless_leftover(twin, partition)
        return None
    movers = twin.players(fault.movers)
    members = twin.players(fault.members)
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
    if loose:
        group = game.fill(loose)[0]
        if game.covers(group):
            return Deviation(game, partition, group, [group])
    pooled = twin.down(Partition([*filter(game.covers, partition), loose]))
    fault = fault_in("sne", twin.game, pooled)
    if not isinstance(fault, Deviation):
        return None
    movers = twin.players(fault.movers)
    return Deviation(game, partition, movers, [movers])


def _into_weightless_leftover(twin: Twin, partition: Partition) -> Deviation | None:
    """A gainful move into a leftover of weightless players only, or None.

    The twin lacks such a leftover, so its check misses this move: a player who covers a bin alone gets
    everything there.
    """
    game = twin.original
    weights = twin.weights
    leftover = game.leftover(partition)
    if not leftover or any(weights[player] for player in leftover):
        return None
    for coalition in partition:
        heavy = [player for player in coalition if weights[player]]
        if len(heavy) > 1:
            mover = max(heavy, key=weights.__getitem__)
            if game.covers((mover,)):
                return Deviation(game, partition, mover, [[mover, *leftover]])
    return None


def solve(concept: str, twin: Twin, start: Partition | None) -> Partition:
    """An equilibrium of the original game, reached from `start` if one is given."""
    if start is not None and twin.dropped and check(concept, twin, start) is None:
        return start
    return twin.up(shortcuts.solve(concept, twin.game, None if start is None else twin.down(start)))


def equilibria(concept: str, twin: Twin) -> Iterable[Partition]:
    """Every equilibrium of the original game, up to exchanging players of one kind."""
    game = twin.original
    kinds = list(map(game.kind, game.players))
    # Whether two players are of one kind exactly if they have one weight, as in the twin.
    by_weight = len(set(kinds)) == len(set(twin.weights)) == len(set(zip(kinds, twin.weights, strict=True)))
    if by_weight and not twin.dropped:
        return shortcuts.equilibria(concept, twin.game)
    return _one_of_each(kinds, _completed(concept, twin, by_weight))


def _completed(concept: str, twin: Twin, by_weight: bool) -> Iterator[Partition]:
    """The twin's equilibria, with the weightless players placed in every way that keeps them stable."""
    count = len(twin.dropped)
    for found in sbcgame.equilibria(twin.game, concept, up_to_symmetry=by_weight):
        places = range(len(found) + 1)
        placements: Iterable[tuple[int, ...]]
        if by_weight:
            placements = combinations_with_replacement(places, count)
        else:
            placements = product(places, repeat=count)
        for chosen in placements:
            clock.tick()
            bins = [*map(twin.players, found), []]
            for player, place in zip(twin.dropped, chosen, strict=True):
                bins[place].append(player)
            partition = Partition(bins)
            if not bins[-1] or check(concept, twin, partition) is None:
                yield partition


def _one_of_each(kinds: list[object], partitions: Iterator[Partition]) -> Iterator[Partition]:
    """Skip each partition that differs from an earlier one only by exchanging players of one kind."""
    numbers = {kind: number for number, kind in enumerate(kinds)}
    seen = set()
    for partition in partitions:
        shapes = Counter(tuple(sorted(numbers[kinds[player]] for player in one)) for one in partition)
        key = frozenset(shapes.items())
        if key not in seen:
            seen.add(key)
            yield partition


def best(concept: str, twin: Twin, epsilon: Number | None) -> shortcuts.Offers:
    return twin.offers(shortcuts.best(concept, twin.game, epsilon))


def worst(concept: str, twin: Twin) -> shortcuts.Offers:
    return twin.offers(shortcuts.worst(concept, twin.game))


def fewest_bins(concept: str, twin: Twin) -> Iterator[tuple[None, int]]:
    """Yield a lower bound on the covered bins of any equilibrium, from the concept's requirement alone.

    It holds under any payoff rule. All that the one leftover cannot hold lies in covered bins.
    """
    items = items_in(twin.game)
    beyond_leftover = sum(items.sizes) - (items.volume - 1)
    count = 0
    # A minimal covered bin holds less than the volume beside any one of its items.
    for size in sorted(items.sizes, reverse=True):
        if beyond_leftover <= 0:
            break
        beyond_leftover -= items.volume - 1 + size
        count += 1
    if concept not in RULES:  # bins need not be minimal, so one can hold everything
        count = min(count, 1)
    yield None, count


def _through_twin(function: Function, concept: str, game: CoveringGame, *arguments: object) -> object:
    """Call `function` on the game's twin. Without a twin, NotImplemented leaves the task to other methods."""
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
