"""The allowed coalitions of a game, one for each shape, and what each adds to the welfare."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import comb, prod
from operator import mul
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
    return game.welfare_value(fragment, shortcuts=False)


def is_additive(game: Game) -> bool:
    return game.welfare_function.additive and not game.externalities


def adds_up(value: object) -> bool:
    """Whether sums of such values keep their order. An infinite entry in a tuple can wipe out a lead."""
    if isinstance(value, tuple):
        return type(value) is Entries and not any(map(is_extended, value))
    return True


class AllowedCoalitions:
    """A set of players is known by its code: the number whose digits count its members of each class."""

    def __init__(self, game: Game, symmetry: Symmetry) -> None:
        self.game, self.symmetry = game, symmetry
        self.counts = list(map(len, symmetry.classes))
        self.cells = prod(count + 1 for count in self.counts[: MOST_SHAPES.bit_length()])
        """How many codes there are; only known to exceed `MOST_SHAPES` if it does."""
        self._listed: list[Shape] = []
        self._leaders = self._more_than = 0
        self._values: dict[Shape, Value] = {}

    @staticmethod
    def of(game: Game, symmetry: Symmetry) -> "AllowedCoalitions":
        known = _by_classes(game)
        if symmetry.classes not in known:
            known[symmetry.classes] = AllowedCoalitions(game, symmetry)
        return known[symmetry.classes]

    @cached_property
    def units(self) -> list[int]:
        return list(accumulate((count + 1 for count in self.counts[:0:-1]), mul, initial=1))[::-1]

    def listed(self, most: int = MOST_SHAPES) -> list[Shape] | None:
        """The allowed shapes by rising code, or None if finding them means trying more than `most`."""
        game, classes = self.game, self.symmetry.classes
        if game.player_count > _MOST_PLAYERS or allowed_in(game).labels:
            return None
        allowed = allowed_in(game)
        sizes = allowed.sizes(game.player_count)
        tried = (min(comb(game.player_count, size), comb(len(classes) + size - 1, size)) for size in sizes)
        if self.cells > most and any(total > most for total in accumulate(tried)):
            if not allowed.hereditary:
                return None
            most = min(most, _MOST_DISCOVERED)
        if self._more_than >= most:
            return None
        while sizes and self._leaders < len(classes):
            leader = len(classes) - 1 - self._leaders
            found = []
            for shape, coalition in allowed.with_first(((),) * leader + classes[leader:], sizes):
                if game.allows(coalition):
                    found.append(shape)
                    if len(self._listed) + len(found) > most:
                        self._more_than = most
                        return None
            self._listed += reversed(found)
            self._leaders += 1
        return self._listed if len(self._listed) <= most else None

    def fragment(self, *shapes: Shape) -> Fragment:
        return Fragment.from_sorted(self.symmetry.realise(shapes))

    def value(self, shape: Shape) -> Value:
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
