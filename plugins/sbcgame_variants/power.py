"""Power within a covered bin: an index of the simple game in which the groups that cover win."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import comb

from sbcgame.clock import tick
from sbcgame.exact import Number, is_symbolic
from sbcgame.partition import Coalition
from sbcgame_sbc.model import CoveringGame, SizedCovering

__all__: list[str] = []

# What a covering group credits to each member that it needs, from its size, the bin's, and its minimality.
_CREDITS: dict[str, Callable[[int, int, bool], Number]] = {
    "shapley_shubik": lambda size, members, minimal: Fraction(1, size * comb(members, size)),
    "banzhaf": lambda size, members, minimal: 1,
    "holler_packel": lambda size, members, minimal: int(minimal),
    "deegan_packel": lambda size, members, minimal: Fraction(minimal, size),
}


def power(index: str, game: CoveringGame, coalition: Coalition) -> tuple[Fraction, ...]:
    """Each member's share of the power in a covered bin, by an `index` of `_CREDITS`. They add up to 1.

    Where covering means that the weights reach a threshold, the bin is a weighted voting game, which has fast
    algorithms. Otherwise, and on the unknown numbers of a proof, all groups are tried.
    """
    weights = tuple(map(game.weight, coalition))
    if is_symbolic(*weights):
        return by_definition(index, game, coalition)
    if _covers_by_weight(type(game)) and (thresholds := game.thresholds()) and min(weights) > 0:
        return _weighted(index, weights, min(thresholds.values()))
    return by_definition(index, game, coalition)


def _covers_by_weight(model: type[CoveringGame]) -> bool:
    """Whether in this model a group covers exactly if its weights reach the least of `thresholds`.

    A subclass that changes what covers, or the weights, no longer means the thresholds it inherits.
    """
    names = {"covers", "weight", "thresholds"}
    if all(getattr(model, name) is getattr(SizedCovering, name) for name in names):
        return True
    latest = next(vars(base).keys() for base in model.__mro__ if names & vars(base).keys())
    return {"covers", "thresholds"} <= latest


@lru_cache(maxsize=2**14)  # a search meets the same sizes in many bins; a larger cache costs memory
def _weighted(index: str, weights: tuple[Number, ...], quota: Number) -> tuple[Fraction, ...]:
    """The `index` of the weighted voting game with these `weights` and this `quota`."""
    from sbcgame_voting import indices

    if quota < 1:  # which the indices would suspect of being a share of the total
        weights, quota = tuple(Fraction(weight, quota) for weight in weights), 1
    return tuple(getattr(indices, index)(weights, quota))


def by_definition(index: str, game: CoveringGame, coalition: Coalition) -> tuple[Fraction, ...]:
    """The shares of power, by trying every group of the bin's members: each credits those whom it needs."""
    credits: dict[int, Number] = dict.fromkeys(coalition, 0)
    for size in range(1, len(coalition) + 1):
        for group in combinations(coalition, size):
            tick()
            if game.covers(group):
                needed = [p for at, p in enumerate(group) if not game.covers(group[:at] + group[at + 1 :])]
                credit = _CREDITS[index](size, len(coalition), len(needed) == size)
                for player in needed:
                    credits[player] += credit
    total = sum(credits.values())
    return tuple(Fraction(credit, total) for credit in credits.values())
