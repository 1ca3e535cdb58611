"""Power indices of the game in which a coalition wins if its weights reach the quota.

Weights are rationals of at least zero, and the quota is above zero and at most their total. It may be a
share of that total, as "70%". Each index is a tuple of exact shares that sum to 1.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import factorial, gcd, lcm

from sbcgame import InputError, exact
from sbcgame.exact import Number
from sbcgame.parameters import list_of
from sbcgame_voting import decision_diagram, weight_table
from sbcgame_voting.quota import as_weight, read_quota

__all__ = ["banzhaf", "deegan_packel", "holler_packel", "shapley_shubik"]

Shares = tuple[Fraction, ...]

_WORTH_ARRAYS = 2_000_000  # steps of the table that take as long as loading numpy
_SHORTEST_ARRAY = 10_000  # with fewer rows, plain lists are used all the same


def shapley_shubik(weights: Iterable[object], quota: object) -> Shares:
    """The share of the voters' orders in which each one turns the coalition so far into a winning one.

    `weights` has one number a voter. `quota` is the least weight that wins, or a share such as "70%".

    >>> print(*shapley_shubik([2, 1, 1], 3))
    2/3 1/6 1/6
    """
    return _index(weights, quota, worth=lambda size, voters: factorial(size - 1) * factorial(voters - size))


def banzhaf(weights: Iterable[object], quota: object) -> Shares:
    """In proportion to the number of winning coalitions that would lose without the voter.

    `weights` has one number a voter. `quota` is the least weight that wins, or a share such as "70%".

    >>> print(*banzhaf([2, 1, 1], "75%"))
    3/5 1/5 1/5
    """
    return _index(weights, quota)


def holler_packel(weights: Iterable[object], quota: object) -> Shares:
    """In proportion to the number of minimal winning coalitions that hold the voter.

    `weights` has one number a voter. `quota` is the least weight that wins, or a share such as "70%".

    >>> print(*holler_packel([3, 2, 1, 1], 5))
    2/5 1/5 1/5 1/5
    """
    return _index(weights, quota, minimal=True)


def deegan_packel(weights: Iterable[object], quota: object) -> Shares:
    """Each minimal winning coalition counts the same, and its members share it equally.

    `weights` has one number a voter. `quota` is the least weight that wins, or a share such as "70%".

    >>> print(*deegan_packel([3, 2, 1, 1], 5))
    5/12 1/4 1/6 1/6
    """
    return _index(weights, quota, minimal=True, worth=lambda size, voters: factorial(voters) // size)


def voting_weight(given: object) -> Number:
    """A voter's weight as an exact number. Raises InputError if it is below zero."""
    weight = exact.number(given)
    if weight < 0:
        raise InputError(f"the weight {weight} is below zero")
    return weight


def _index(
    weights: Iterable[object],
    quota: object,
    minimal: bool = False,
    worth: Callable[[int, int], int] | None = None,
) -> Shares:
    """Each voter's share of the swings or, if `minimal`, of the memberships in minimal winning coalitions.

    A coalition counts 1, or `worth(its size, the number of voters)`. Only then are the counts kept apart
    by size, in fields of `width` bits.
    """
    whole, needed = _in_lowest_terms(weights, quota)
    blocking = sum(whole) - needed + 1
    if not minimal and blocking < needed:
        # To turn a loss into a win is to turn the others' blocking into none: the same swings, fewer rows.
        whole = [min(weight, blocking) for weight in whole]
        needed = blocking
    falling = sorted(filter(None, whole), reverse=True)  # a voter without weight changes no share
    voters = len(falling)
    width = voters + 1 if worth else 0
    scores = _counts(falling, needed, width, minimal)
    if worth:
        worths = [(size * width, worth(size, voters)) for size in range(1, voters + 1)]
        mask = (1 << width) - 1
        scores = {w: sum((count >> at & mask) * each for at, each in worths) for w, count in scores.items()}
    total = sum(scores[weight] for weight in falling)
    return tuple(Fraction(scores.get(weight, 0), total) for weight in whole)


def _counts(weights: list[int], quota: int, width: int, minimal: bool) -> dict[int, int]:
    """By weight, the swings or the minimal winning coalitions of one voter.

    A table by total weight serves if the quota is small, in arrays where that pays. Else a decision
    diagram does.
    """
    voters = len(weights)
    in_arrays = not width and quota * voters > _WORTH_ARRAYS and quota > _SHORTEST_ARRAY
    if in_arrays:
        row_bytes = 16 if minimal else 8
        table_cost = quota // 100  # a row of an array costs a hundredth of a node of the diagram
    else:
        row_bytes = 4 * (40 + voters * (width + 1) // 8)
        table_cost = quota
    by_total = table_cost**2 <= 2**voters
    fits = by_total and quota * row_bytes <= decision_diagram.MAX_BYTES
    if fits and in_arrays:
        from sbcgame_voting import modular_counts

        if minimal:
            return modular_counts.minimal_winning(weights, quota)
        return modular_counts.swings(weights, quota)
    method = weight_table if fits else decision_diagram
    count = method.minimal_winning if minimal else method.swings
    counts: dict[int, int] = count(weights, quota, width)
    return counts


def _in_lowest_terms(weights: Iterable[object], quota: object) -> tuple[list[int], int]:
    """Whole weights and a whole quota with the same winning coalitions."""
    given = weights if isinstance(weights, list | tuple) else ()
    if not given or any(type(weight) is not int or weight < 0 for weight in given):
        given = list_of(voting_weight)(weights)
    quota = as_weight(given, read_quota(quota))
    scale = lcm(*(weight.denominator for weight in given))
    whole = [weight.numerator * (scale // weight.denominator) for weight in given]
    unit = gcd(*whole)
    needed = -(-quota * scale // unit)
    return [min(weight // unit, needed) for weight in whole], needed
