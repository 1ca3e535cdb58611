"""What each coalition of a game pays and is, in machine integers. Its own code fills a cell on demand."""

import gc
from contextlib import suppress
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from sbcgame.analysis.exhaustive.allowed_coalitions import worth_to_all
from sbcgame.caching import cached_per_game
from sbcgame.engine import layout as at
from sbcgame.engine.linear_payoffs import pay_all
from sbcgame.errors import OutOfTime
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Fragment

_SPARE_COLUMNS, _BLOCK, _HALF = 6, 256, at.MOST_PLAYERS // 2
_PLAYERS_OF_LARGE_TABLES = 16
_LOW = [tuple(p for p in range(_HALF) if mask >> p & 1) for mask in range(1 << _HALF)]
_HIGH = [tuple(p + _HALF for p in members) for members in _LOW]


class Quantity(NamedTuple):
    """Something that code may read off a game. A "truth" or a "number" is a method of one coalition, and
    the others but "payoff" and "welfare" are parameters."""

    kind: Literal["payoff", "welfare", "truth", "number", "scalar", "list", "matrix"]
    name: str = ""

    @property
    def for_each_player(self) -> bool:
        return self.kind in ("payoff", "matrix")


PAYOFF, WELFARE = Quantity("payoff"), Quantity("welfare")
_columns: dict[tuple[type, int], list[Quantity]] = {}


def members_of(mask: int) -> Coalition:
    return _LOW[mask & (1 << _HALF) - 1] + _HIGH[mask >> _HALF]


def columns_of(game: Game) -> list[Quantity]:
    """The same for all games of this model and size, so that one program serves them all. It only grows."""
    return _columns.setdefault((type(game), game.player_count), [PAYOFF] * game.player_count)


def column_of(game: Game, quantity: Quantity) -> int:
    if quantity not in (columns := columns_of(game)):  # if two threads add it, both get the first
        columns += [quantity] * (game.player_count if quantity.for_each_player else 1)
    return columns.index(quantity)


def cell_of(value: object) -> int:
    if type(value) is int or type(value) is Fraction:
        numerator, denominator = value.as_integer_ratio()
        if -at.SHORT < numerator < at.SHORT > denominator:
            return numerator << 32 | denominator
    return at.LONG


class Tables:
    def __init__(self, game: Game) -> None:
        self._game, self._columns = game, columns_of(game)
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
        if (missing := len(self._columns) - len(self._cells)) > 0:
            self._cells = np.pad(self._cells, [(0, missing), (0, 0)])
        return self._cells

    def fill(self, column: int, mask: int) -> None:
        """If the game's code fails, the definition will be asked, and so meet the error or avoid it."""
        game, quantity, cells = self._game, self._columns[column], self.cells
        if quantity is PAYOFF:
            members, paid = members_of(mask), []
            try:
                paid = list(map(cell_of, game.pay(members, None)))
                if at.LONG in paid or len(paid) != len(members):  # it may be a number of another type
                    paid = list(map(cell_of, game.coalition_values(members).values()))
            except OutOfTime:
                raise
            except Exception:
                paid = [at.LONG] * len(members)
            for player, cell in zip(members, paid, strict=True):
                cells[player, mask] = cell
        elif quantity.kind in ("truth", "number"):  # these are cheap, so the neighbours come along
            block = range(first := mask - mask % _BLOCK, min(first + _BLOCK, cells.shape[1]))
            cells[column, block.start : block.stop] = [self._cell(quantity, 0, each) for each in block]
        else:
            cells[column, mask] = self._cell(quantity, column - self._columns.index(quantity), mask)

    def _cell(self, quantity: Quantity, player: int, mask: int) -> int:
        game, (kind, name), members = self._game, quantity, members_of(mask)
        if name == "allows":
            return cell_of(int(bool(members and game.allows(members))))
        try:
            if kind == "welfare":
                return cell_of(worth_to_all(game, Fragment.from_sorted([members])))
            found = getattr(game, name)
            if kind == "truth":
                return cell_of(int(truth)) if type(truth := found(members)) is bool else at.LONG
            if kind == "number":
                return cell_of(found(members))
            found = found[player] if kind == "matrix" else found
            return cell_of(found[members[0]] if members else found)
        except OutOfTime:
            raise
        except Exception:
            return at.LONG


def has_short_payoffs(game: Game) -> bool:
    """Judged by a few coalitions. Where most numbers are long or not rational, the engine only adds work."""
    everyone = tuple(game.players)
    for coalition in (everyone[:1], everyone[:2], everyone[::2], everyone[1:]):
        with suppress(Exception):  # the plain search may never ask about this one
            if game.allows(coalition) and at.LONG in map(cell_of, game.coalition_values(coalition).values()):
                return False
    return True
