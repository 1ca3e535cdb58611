"""What each coalition of a game pays and is, in machine integers. Its own code fills a cell on demand.

A table has a column for each quantity, and in it a cell for each set of players. A cell that cannot hold its
number exactly is marked LONG, and whoever reads it asks the definition instead.
"""

import gc
from contextlib import suppress
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from sbcgame.analysis.exhaustive.allowed_coalitions import worth_to_all
from sbcgame.analysis.recorded_game import numbers_in
from sbcgame.caching import cached_per_game
from sbcgame.engine import layout as at
from sbcgame.engine.linear_payoffs import pay_all
from sbcgame.errors import OutOfTime
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Fragment

SMALL_WHOLE = 2**20
"""Up to here Python's quotients of sums compare exactly. A greater bound would leave room for fewer terms."""

_SPARE_COLUMNS = 6  # to add a column later copies the whole table
_BLOCK = 256  # so many cheap cells are filled at once, which saves returns from the kernel
_PLAYERS_OF_LARGE_TABLES = 16
_HALF = at.MOST_PLAYERS // 2
_LOW = [tuple(p for p in range(_HALF) if mask >> p & 1) for mask in range(1 << _HALF)]
_HIGH = [tuple(p + _HALF for p in members) for members in _LOW]
_METHODS = ("truth", "number", "fraction")


class Quantity(NamedTuple):
    """Something that code may read off a game.

    kind: a "truth", a "number" or a "fraction" is what the model's method `name` gives for one coalition.
        A "scalar", a "list" or a "matrix" is the parameter `name`.
    guard: if given, a cell holds no number of the game. It is 1 if the coalition's numbers, or all those of
        the parameter, are "rational", or small and "whole", and LONG if they are not.
    """

    kind: Literal["payoff", "welfare", "truth", "number", "fraction", "scalar", "list", "matrix"]
    name: str = ""
    guard: Literal["rational", "whole"] | None = None

    @property
    def for_each_player(self) -> bool:
        """Whether it takes a column for each player."""
        return self.kind in ("payoff", "matrix") and self.guard is None

    @property
    def is_parameter(self) -> bool:
        return self.kind in ("scalar", "list", "matrix")


PAYOFF = Quantity("payoff")
WELFARE = Quantity("welfare")
_columns: dict[tuple[type, int], list[Quantity]] = {}


def members_of(mask: int) -> Coalition:
    """The players whose bits are set."""
    return _LOW[mask & (1 << _HALF) - 1] + _HIGH[mask >> _HALF]


def columns_of(game: Game) -> list[Quantity]:
    """What each column holds. The list only grows.

    It is the same for all games of this model and size, so that one program serves them all.
    """
    return _columns.setdefault((type(game), game.player_count), [PAYOFF] * game.player_count)


def column_of(game: Game, quantity: Quantity) -> int:
    """The quantity's first column, which is added if it is new."""
    columns = columns_of(game)
    if quantity not in columns:  # if two threads add it, both get the first
        width = game.player_count if quantity.for_each_player else 1
        columns += [quantity] * width
    return columns.index(quantity)


def cell_of(value: object) -> int:
    """The cell that holds this number, or LONG."""
    if type(value) is int or type(value) is Fraction:
        numerator, denominator = value.as_integer_ratio()
        if abs(numerator) < at.SHORT and denominator < at.SHORT:
            return numerator << 32 | denominator
    return at.LONG


def _is_small_whole(value: object) -> bool:
    return type(value) is int and abs(value) <= SMALL_WHOLE


class Tables:
    """The cells of one game. They are `linear` if a recorded matrix has filled in the payoffs."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._columns = columns_of(game)
        # The system hands out such memory only as it is written.
        self._cells = np.zeros((len(self._columns) + _SPARE_COLUMNS, 1 << game.player_count), np.int64)
        self.linear = pay_all(game, self._cells)

    @staticmethod
    @cached_per_game
    def of(game: Game) -> "Tables":
        if game.player_count >= _PLAYERS_OF_LARGE_TABLES:
            gc.collect()  # earlier games' tables hang in cycles, and Python does not know their size
        return Tables(game)

    @property
    def cells(self) -> "np.typing.NDArray[np.int64]":
        """A row for each column that any program has asked for, indexed by the coalition's mask."""
        missing = len(self._columns) - len(self._cells)
        if missing > 0:
            self._cells = np.pad(self._cells, [(0, missing), (0, 0)])
        return self._cells

    def fill(self, column: int, mask: int) -> None:
        """Work out this cell, and those that come cheaply with it.

        If the game's code fails, the cell is LONG. The definition then meets the error, or avoids it.
        """
        quantity = self._columns[column]
        cells = self.cells
        if quantity is PAYOFF:
            members = members_of(mask)
            for player, cell in zip(members, self._payoff_cells(members), strict=True):
                cells[player, mask] = cell
        elif quantity.kind in _METHODS:
            first = mask - mask % _BLOCK
            end = min(first + _BLOCK, cells.shape[1])
            cells[column, first:end] = [self._cell(quantity, 0, each) for each in range(first, end)]
        else:
            player = column - self._columns.index(quantity)
            cells[column, mask] = self._cell(quantity, player, mask)

    def _payoff_cells(self, members: Coalition) -> list[int]:
        try:
            paid = list(map(cell_of, self._game.pay(members, None)))
            if at.LONG in paid or len(paid) != len(members):  # it may be a number of another type
                paid = list(map(cell_of, self._game.coalition_values(members).values()))
        except OutOfTime:
            raise
        except Exception:
            return [at.LONG] * len(members)
        return paid

    def _cell(self, quantity: Quantity, player: int, mask: int) -> int:
        members = members_of(mask)
        if quantity.name == "allows":
            return cell_of(int(bool(members and self._game.allows(members))))
        try:
            if quantity.guard is not None:
                return self._guard_cell(quantity, members)
            return cell_of(self._number(quantity, player, members))
        except OutOfTime:
            raise
        except Exception:
            return at.LONG

    def _number(self, quantity: Quantity, player: int, members: Coalition) -> object:
        """None where a method gives another type than the tracer has assumed."""
        if quantity.kind == "welfare":
            return worth_to_all(self._game, Fragment.from_sorted([members]))
        found = getattr(self._game, quantity.name)
        if quantity.kind in _METHODS:
            answer = found(members)
            if quantity.kind == "truth":
                return int(answer) if type(answer) is bool else None
            if quantity.kind == "fraction" and type(answer) is not Fraction:
                return None
            return answer
        # The index into a list is given as a coalition of one player.
        if quantity.kind == "matrix":
            found = found[player]
        return found[members[0]] if members else found

    def _guard_cell(self, quantity: Quantity, members: Coalition) -> int:
        numbers: list[object]
        if quantity.kind == "payoff":
            numbers = [*self._game.coalition_values(members).values()]
        elif quantity.is_parameter:
            numbers = [*numbers_in(getattr(self._game, quantity.name))[1]]
        else:
            numbers = [self._number(quantity, 0, members)]
        if quantity.guard == "whole":
            holds = all(map(_is_small_whole, numbers))
        else:
            holds = at.LONG not in map(cell_of, numbers)
        return cell_of(1) if holds else at.LONG


def _some_payoffs(game: Game) -> list[object]:
    """Those of a few coalitions, small and large."""
    everyone = tuple(game.players)
    payoffs: list[object] = []
    for coalition in (everyone[:1], everyone[:2], everyone[::2], everyone[1:]):
        with suppress(Exception):  # the plain search may never ask about this one
            if game.allows(coalition):
                payoffs += game.coalition_values(coalition).values()
    return payoffs


def has_short_payoffs(game: Game) -> bool:
    """Judged by a few coalitions. Where most numbers are long or not rational, the engine only adds work."""
    return at.LONG not in map(cell_of, _some_payoffs(game))


def has_whole_payoffs(game: Game) -> bool:
    """Judged by a few coalitions: whether a guard for small whole numbers would mostly hold."""
    return all(map(_is_small_whole, _some_payoffs(game)))
