"""The allowed coalitions of a game, one for each shape, and what each adds to the welfare.

A coalition's *shape* says how many members it has of each class of interchangeable players.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import comb, prod
from typing import TypeVar

from sbcgame.caching import cached_per_game
from sbcgame.clock import tick
from sbcgame.exact import Value, is_extended
from sbcgame.exact.extended import Entries
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Shape, Symmetry
from sbcgame.partition import Fragment

T = TypeVar("T")
R = TypeVar("R")

# With more shapes or players, their list and the tables over it outgrow the memory.
MOST_SHAPES = 2**20
_MOST_PLAYERS = 1000
# Where only the model's `allows` knows how many there are, the attempt to list them ends here.
_MOST_DISCOVERED = 2**16


def resume(done: list[R], things: Sequence[T], work: Callable[[T], R]) -> list[R]:
    """`work` on each thing, going on from where a time limit stopped the last call."""
    for thing in things[len(done) :]:
        tick()
        done.append(work(thing))
    return done


def worth_to_all(game: Game, fragment: Fragment) -> Value:
    """What these coalitions add to an additive welfare."""
    return game.welfare_value(fragment, shortcuts=False)


def is_additive(game: Game) -> bool:
    """Whether the welfare of a partition is the sum of its coalitions' own."""
    return game.welfare_function.additive and not game.externalities


def adds_up(value: object) -> bool:
    """Whether sums of such values keep their order. An infinite entry in a tuple can wipe out a lead."""
    if isinstance(value, tuple):
        return type(value) is Entries and not any(map(is_extended, value))
    return True


class AllowedCoalitions:
    """A set of players is known by its code: the number whose digits count its members of each class."""

    def __init__(self, game: Game, symmetry: Symmetry) -> None:
        self.game = game
        self.symmetry = symmetry
        self.counts = list(map(len, symmetry.classes))
        self.cells = prod(count + 1 for count in self.counts[: MOST_SHAPES.bit_length()])
        """How many codes there are; only known to exceed `MOST_SHAPES` if it does."""
        self._listed: list[Shape] = []
        self._leaders = 0
        """For so many of the last classes, `_listed` has the shapes that begin with that class."""
        self._more_than = 0
        """The shapes are known to be more than this."""
        self._values: dict[Shape, Value] = {}

    @staticmethod
    def of(game: Game, symmetry: Symmetry) -> "AllowedCoalitions":
        known = _by_classes(game)
        if symmetry.classes not in known:
            known[symmetry.classes] = AllowedCoalitions(game, symmetry)
        return known[symmetry.classes]

    @cached_property
    def units(self) -> list[int]:
        """What one player of each class adds to a code. The last class is the lowest digit."""
        units = [1]
        for count in reversed(self.counts[1:]):
            units.append(units[-1] * (count + 1))
        return units[::-1]

    def listed(self, most: int = MOST_SHAPES) -> list[Shape] | None:
        """The allowed shapes by rising code, or None if finding them means trying more than `most`.

        It goes on from where a time limit stopped the last call.
        """
        game = self.game
        classes = self.symmetry.classes
        allowed = allowed_in(game)
        if game.player_count > _MOST_PLAYERS or allowed.labels:
            return None
        sizes = allowed.sizes(game.player_count)
        if self._may_have_more_than(most, sizes):
            if not allowed.hereditary:
                return None
            most = min(most, _MOST_DISCOVERED)
        if self._more_than >= most:
            return None
        while sizes and self._leaders < len(classes):
            leader = len(classes) - 1 - self._leaders
            without_earlier_classes = ((),) * leader + classes[leader:]
            found = []
            for shape, coalition in allowed.with_first(without_earlier_classes, sizes):
                if game.allows(coalition):
                    found.append(shape)
                    if len(self._listed) + len(found) > most:
                        self._more_than = most
                        return None
            self._listed += reversed(found)
            self._leaders += 1
        if len(self._listed) > most:
            return None
        return self._listed

    def _may_have_more_than(self, most: int, sizes: list[int]) -> bool:
        """Whether there may be more shapes of these sizes, before the model is asked which it allows."""
        if self.cells <= most:
            return False
        total = 0
        for size in sizes:
            multisets_of_classes = comb(len(self.counts) + size - 1, size)
            total += min(comb(self.game.player_count, size), multisets_of_classes)
            if total > most:
                return True
        return False

    def fragment(self, *shapes: Shape) -> Fragment:
        """Disjoint coalitions of these shapes."""
        return Fragment.from_sorted(self.symmetry.realise(shapes))

    def value(self, shape: Shape) -> Value:
        """What a coalition of this shape adds to an additive welfare."""
        if shape not in self._values:
            tick()
            self._values[shape] = worth_to_all(self.game, self.fragment(shape))
        return self._values[shape]


def members(bits: int) -> Iterator[int]:
    """The positions in a bitset, in time that does not grow with its length for each of them."""
    digits = bin(bits)[:1:-1]
    position = digits.find("1")
    while position >= 0:
        yield position
        position = digits.find("1", position + 1)


@cached_per_game
def _by_classes(game: Game) -> dict[tuple[tuple[int, ...], ...], AllowedCoalitions]:
    """A game's allowed coalitions, for each way of dividing its players into interchangeable ones."""
    return {}
