"""Bounds on the welfare of every partition that holds some given coalitions.

Each relaxes the search: the players who are left may form any of the candidates, stable together or not.
"""

from abc import ABC, abstractmethod
from math import lcm
from typing import Any, Generic, TypeAlias, TypeVar, cast

from sbcgame import exact
from sbcgame.analysis.exhaustive.allowed_coalitions import MOST_SHAPES, adds_up, is_additive, members
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.dynamic_program import best_splits
from sbcgame.analysis.exhaustive.whole_values import Scaled
from sbcgame.caching import cached_per_owner
from sbcgame.clock import tick, ticking
from sbcgame.exact import Value
from sbcgame.games.caches import allowed_in
from sbcgame.games.symmetry import Shape
from sbcgame.parts import Function

S = TypeVar("S")
_Paid: TypeAlias = tuple[list[Value], list[int]]
"""The payoffs of the players who have a coalition, and the class of each of the others."""


class Relaxation(ABC, Generic[S]):
    """A state sums up the shapes chosen. Only the first of them may be one of the candidates' rivals."""

    start: S

    @abstractmethod
    def after(self, state: S, position: int) -> S:
        """The state with one more shape, the candidate at this position."""

    @abstractmethod
    def bound(self, state: S) -> Value | None:
        """A welfare that no completion passes; None if there is no completion."""


class BySplits(Relaxation[tuple[Value, int]]):
    """What the shapes chosen give, and the best split of the other players. The state has their code."""

    def __init__(
        self,
        candidates: Candidates,
        values: list[Value],
        rising: bool,
        seats: int,
        seated: int,
        left_out: int,
    ) -> None:
        """The table counts the shapes of the bitset `seated`, and has none of the bitset `left_out`.

        For the count, a further class has so many `seats` as players, and each such shape takes one of them.
        """
        counts = candidates.source.counts
        units = candidates.source.units
        shapes = candidates.shapes
        self.scaled = Scaled.of(values, candidates.source.game.player_count)
        self.values = cast(list[Value], self.scaled.values) if self.scaled else values
        parts: list[tuple[Shape, Value]] = []
        if seats:
            seat = (len(counts),)
            counts = [*counts, seats]
            units = [*(unit * (seats + 1) for unit in units), 1]
            shapes = shapes.copy()
            for position in members(seated):
                shapes[position] += seat
            parts.append((seat, 0))  # a seat may stay empty
        parts += [(shapes[p], self.values[p]) for p in members(candidates.everything ^ left_out)]
        self.codes = [sum(map(units.__getitem__, shape)) for shape in ticking(shapes)]
        self.table = best_splits(counts, units, parts, rising)
        self.start = 0, len(self.table) - 1

    def after(self, state: tuple[Value, int], position: int) -> tuple[Value, int]:
        return self.values[position] + state[0], state[1] - self.codes[position]

    def bound(self, state: tuple[Value, int]) -> Value | None:
        so_far, code = state
        rest = self.table[code]
        if rest is None:
            return None
        if self.scaled is None:
            return so_far + rest
        return self.scaled.welfare(cast(int, so_far + rest))


class ByShares(Relaxation[int]):
    """Each player who is left adds at most the best average of a coalition that holds it.

    The state is the bound itself, with the sign that makes more better, and times `multiple`.
    """

    def __init__(self, candidates: Candidates, scaled: Scaled, rising: bool) -> None:
        self.scaled = scaled
        self.sign = 1 if rising else -1
        self.multiple = lcm(*set(map(len, candidates.shapes)))
        """Of every size of coalition, so that averages are whole."""
        values = [self.sign * self.multiple * value for value in scaled.values]
        best_share: dict[int, int] = {}
        for shape, value in ticking(zip(candidates.shapes, values, strict=True)):
            share = value // len(shape)
            for kind in shape:
                best_share[kind] = max(share, best_share.get(kind, share))
        self.losses = [
            sum(map(best_share.__getitem__, shape)) - value
            for shape, value in ticking(zip(candidates.shapes, values, strict=True))
        ]
        """By how much each shape falls short of its members' best shares."""
        self.start = sum(share * candidates.source.counts[kind] for kind, share in best_share.items())

    def after(self, state: int, position: int) -> int:
        return state - self.losses[position]

    def bound(self, state: int) -> Value:
        return self.scaled.welfare(self.sign * (state // self.multiple))


class ByPayoffs(Relaxation[_Paid]):
    """For a `monotone` welfare: each player who is left gets the extreme of what any coalition pays it."""

    def __init__(self, candidates: Candidates, monotone: Function, highest: bool) -> None:
        self.candidates = candidates
        self.monotone = monotone
        source = candidates.source
        self.paid: list[list[Value]] = []
        self.extremes: dict[int, Value] = {}
        pick = max if highest else min
        for shape in candidates.shapes:
            tick()
            paid = source.game.coalition_values(source.fragment(shape)[0])
            self.paid.append(list(paid.values()))
            for player, payoff in paid.items():
                at = source.symmetry.class_of[player]
                self.extremes[at] = pick(payoff, self.extremes.get(at, payoff))
        self.start = [], source.symmetry.class_of

    def after(self, state: _Paid, position: int) -> _Paid:
        paid, left = state
        left = left.copy()
        for kind in self.candidates.shapes[position]:
            left.remove(kind)
        return paid + self.paid[position], left

    def bound(self, state: _Paid) -> Value | None:
        paid, left = state
        if not all(kind in self.extremes for kind in left):
            return None
        payoffs = paid + [self.extremes[kind] for kind in left]
        return exact.welfare(self.monotone(payoffs, *self.candidates.source.game.welfare_function.arguments))


@cached_per_owner
def relaxation_of(candidates: Candidates, rising: bool) -> Relaxation[Any] | None:
    """The tightest that the declarations allow, for a search towards greater or towards smaller values."""
    source = candidates.source
    game = source.game
    if is_additive(game):
        values = list(map(source.value, candidates.shapes))
        if source.cells <= MOST_SHAPES and all(map(adds_up, values)):
            most = allowed_in(game).most_coalitions
            # A limit on the number of coalitions tightens the bound, if the table has room to count them.
            counted = most < game.player_count and source.cells * (most + 1) <= 4 * MOST_SHAPES
            seats = most if counted else 0
            return BySplits(candidates, values, rising, seats, candidates.everything, candidates.rivals())
        scaled = Scaled.of(values, game.player_count)
        if scaled is not None:
            return ByShares(candidates, scaled, rising)
    function = game.welfare_function
    if function.monotone and not game.externalities and not game.agents:
        relaxation = ByPayoffs(candidates, function.monotone, highest=rising != function.cost)
        if all(all(map(adds_up, paid)) for paid in relaxation.paid):
            return relaxation
    return None


def relaxation_in_any_order(candidates: Candidates, rising: bool) -> Relaxation[Any] | None:
    """For a search that may choose its one rival at any depth. None where the engine never answers."""
    if not is_additive(candidates.source.game):
        return relaxation_of(candidates, rising)
    values = list(map(candidates.source.value, candidates.shapes))
    if not all(isinstance(value, exact.Number) for value in values):
        return None
    rivals = candidates.rivals()
    if not rivals:
        return relaxation_of(candidates, rising)
    return BySplits(candidates, values, rising, seats=1, seated=rivals, left_out=0)
