"""Leaving out the moves that differ from an earlier one only by an exchange of interchangeable players.

An exchange that maps the partition to itself maps each move to one that is just as good for its players. So a
concept that judges each move by itself accepts both or neither, and need see only the first of them. As the
order is kept, the first move that it accepts is the one that it would accept among all moves.

Groups are found by *orderly generation*: the first of some symmetric groups, without its last member, is
again the first of its own. So a group that repeats an earlier one need not be extended.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import log2

from sbcgame.caching import cached_per_game
from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.games.enumeration import Coalitions
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Shape, Symmetry
from sbcgame.partition import Coalition, Partition
from sbcgame.solver.exact_cover import ExactCover, bitset

# Beyond so many groups no further one is remembered, which saves memory and lets some repeats through.
_MOST_REMEMBERED = 2**17
# Up to so many shapes of coalition it pays to work out once what each of them pays.
_MOST_SHAPES = 2**16
# A group is dearer to make here than by `subsets`, so there must be this many times fewer.
_LEAST_GAIN = 16

_open: ContextVar["SymmetricMoves | None"] = ContextVar("symmetric moves", default=None)


def _log_of_shapes(symmetry: Symmetry) -> float:
    """The binary logarithm of the number of sets of players, if symmetric ones count once."""
    return sum(log2(len(members) + 1) for members in symmetry.classes)


def has_few_kinds(symmetry: Symmetry) -> bool:
    """Whether so many groups are symmetric that it pays to look for them."""
    if symmetry.trivial:
        return False
    return _log_of_shapes(symmetry) + log2(_LEAST_GAIN) <= len(symmetry.class_of)


def _shapes_of_size(classes: Coalitions, size: int) -> list[Shape]:
    """Built class by class, and only as far as the later classes can fill them up."""
    shapes: list[Shape] = [()]
    later = sum(map(len, classes))
    for kind, members in enumerate(classes):
        tick()
        later -= len(members)
        grown = []
        for shape in shapes:
            missing = size - len(shape)
            for count in range(max(0, missing - later), min(missing, len(members)) + 1):
                grown.append(shape + (kind,) * count)
        shapes = grown
    return shapes


class _Offers(ExactCover):
    """The allowed shapes of one size, and what they pay to each kind. Sets of them are bitsets."""

    def __init__(self, game: Game, symmetry: Symmetry, size: int) -> None:
        shapes: list[Shape] = []
        self._paid: list[dict[int, Value]] = []
        for shape in _shapes_of_size(symmetry.classes, size):
            tick()
            [coalition] = symmetry.realise([shape])
            if game.allows(coalition):
                shapes.append(shape)
                paid = game.coalition_values(coalition)
                self._paid.append({symmetry.class_of[player]: paid[player] for player in coalition})
        super().__init__(shapes, dict(enumerate(map(len, symmetry.classes))))
        self._refused: dict[tuple[int, Value], int] = {}

    def refused_by(self, kind: int, payoff: Value) -> int:
        """The shapes in which a player of this kind would get less than `payoff`."""
        key = (kind, payoff)
        if key not in self._refused:
            worse = [at for at, paid in enumerate(self._paid) if kind in paid and paid[kind] < payoff]
            self._refused[key] = bitset(worse)
        return self._refused[key]


@cached_per_game
def _offers(game: Game, symmetry: Symmetry, size: int) -> _Offers:
    return _Offers(game, symmetry, size)


class _Willing:
    """Of the shapes of one size, those that can be made of a partition's players so that nobody loses.

    `players_at` has the players of each kind and payoff, the lowest payoffs first.
    """

    def __init__(self, offers: _Offers, players_at: dict[tuple[int, Value], list[int]]) -> None:
        self._more_than = offers.more_than
        self._refused_by: dict[int, int] = {}
        self.shapes = offers.everything
        counted = dict.fromkeys(offers.more_than, 0)
        for (kind, payoff), players in players_at.items():
            refused = offers.refused_by(kind, payoff)
            self._refused_by.update(dict.fromkeys(players, refused))
            # A shape that these players refuse must do with those of their kind who are paid less.
            self.shapes &= ~(refused & offers.more_than[kind][counted[kind]])
            counted[kind] += len(players)
        for kind, count in counted.items():
            self.shapes &= ~offers.more_than[kind][count]

    def with_player(self, shapes: int, player: int, kind: int, earlier: int) -> int:
        """Those of `shapes` that the player accepts, and that have room beside `earlier` ones of its kind."""
        return shapes & self._more_than[kind][earlier] & ~self._refused_by[player]


class SymmetricMoves:
    """While it is open, it thins out the first loop over moves from `partition`."""

    def __init__(self, game: Game, partition: Partition, symmetry: Symmetry) -> None:
        self.partition = partition
        self.entered = False
        self._game = game
        self._symmetry = symmetry
        self._shapes = {coalition: symmetry.shape(coalition) for coalition in partition}
        self._twin_before: dict[int, int] = {}
        """For a player, the last one before it that has both its kind and its coalition."""
        for coalition in partition:
            last_of_kind: dict[int, int] = {}
            for player in coalition:
                kind = symmetry.class_of[player]
                if kind in last_of_kind:
                    self._twin_before[player] = last_of_kind[kind]
                last_of_kind[kind] = player

    @contextmanager
    def open(self) -> Iterator[None]:
        token = _open.set(self)
        try:
            yield
        finally:
            _open.reset(token)

    def routes(self, routes: Iterable[tuple[Coalition, Coalition]]) -> Iterator[tuple[Coalition, Coalition]]:
        """Of these pairs of a coalition entered and one left, those that repeat no earlier pair."""
        seen = set()
        for host, home in routes:
            # A host that is no coalition of the partition is like no other.
            host_key = self._shapes.get(host) or ("players", host)
            key = (host_key, self._shapes[home], host == home)
            if key not in seen:
                seen.add(key)
                yield host, home

    def subsets(
        self, players: Coalition, smallest: int = 1, largest: int | None = None
    ) -> Iterator[Coalition]:
        """As `subsets`, without repeats. The players are those of the partition, or of one coalition."""
        most = len(players) if largest is None else min(largest, len(players))
        for size in range(smallest, most + 1):
            yield from self._groups(players, size, None)

    def willing_groups(self) -> Iterator[Coalition] | None:
        """The groups in which nobody loses, without repeats. None if the shapes are too many to list."""
        if _log_of_shapes(self._symmetry) > log2(_MOST_SHAPES):
            return None
        return self._willing_groups()

    def _willing_groups(self) -> Iterator[Coalition]:
        paid = self._game.payoff_values(self.partition)
        players = self.partition.players
        unsorted: dict[tuple[int, Value], list[int]] = {}
        for player in players:
            unsorted.setdefault((self._symmetry.class_of[player], paid[player]), []).append(player)
        players_at = dict(sorted(unsorted.items()))
        for size in range(1, len(players) + 1):
            tick()
            willing = _Willing(_offers(self._game, self._symmetry, size), players_at)
            if willing.shapes:
                yield from self._groups(players, size, willing)

    def _groups(self, players: Coalition, size: int, willing: _Willing | None) -> Iterator[Coalition]:
        """The groups of one size in lexicographic order, but for those that repeat an earlier one.

        A node of the search has a group so far, the position of the next player to try, and the willing
        shapes that the group can still grow into.
        """
        class_of = self._symmetry.class_of
        seen: set[Hashable] = set()
        stack: list[tuple[Coalition, int, int]] = [((), 0, willing.shapes if willing else 0)]
        while stack:
            tick()
            group, start, shapes = stack.pop()
            if len(group) == size:
                yield group
                continue
            kinds = Counter(class_of[member] for member in group)
            for position in range(start, len(players) - (size - len(group)) + 1):
                player = players[position]
                if player in self._twin_before and self._twin_before[player] not in group:
                    continue
                fitting = 0
                if willing is not None:
                    fitting = willing.with_player(shapes, player, class_of[player], kinds[class_of[player]])
                    if not fitting:
                        continue
                grown = (*group, player)
                key = self._key(grown)
                if key in seen:
                    continue
                if len(seen) < _MOST_REMEMBERED:
                    seen.add(key)
                stack.append((group, position + 1, shapes))
                stack.append((grown, position + 1, fitting))
                break

    def _key(self, group: Coalition) -> Hashable:
        """Equal for the groups that take the same kinds out of coalitions of the same shapes."""
        taken: dict[Coalition, list[int]] = {}
        for player in group:
            taken.setdefault(self.partition.coalition_of(player), []).append(self._symmetry.class_of[player])
        return tuple(sorted([(self._shapes[home], tuple(sorted(kinds))) for home, kinds in taken.items()]))


def symmetric_moves_for(partition: Partition) -> SymmetricMoves | None:
    """For a helper that is about to list moves. Only the first to ask about the partition gets it."""
    symmetric = _open.get()
    if symmetric is None or symmetric.entered or symmetric.partition is not partition:
        return None
    symmetric.entered = True
    return symmetric
