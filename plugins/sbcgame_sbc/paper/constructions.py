"""The games that the paper's proofs construct, with the items in the paper's order."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, repeat

from sbcgame import InputError, exact
from sbcgame.limits import MAX_PLAYERS
from sbcgame.parameters import list_of
from sbcgame_sbc.model import BinCovering


def grand_bin_family(n: int) -> BinCovering:
    """2n items of size 1 and volume 2. The single bin is an NE, and n bins can be covered.

    n: a whole number above zero. Source: Cao and Yang, proof of Theorem 1.

    >>> grand_bin_family(2)
    sbcgame.new_game('sbc', sizes=[1, 1, 1, 1], volume=2)
    """
    n = exact.whole(n)
    return _game(_copies(2 * n, 1), 2)


def theorem3_family(n: int) -> BinCovering:
    """2n items of size 2n-2, 4n of size 1 and volume 2n, for n >= 2. An FNE(III) covers n+2 bins of 2n.

    n: a whole number above one. Source: Cao and Yang, proof of Theorem 3.

    >>> theorem3_family(2)
    sbcgame.new_game('sbc', sizes=[2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1], volume=4)
    """
    n = exact.whole(n)
    return _game(chain(_copies(2 * n, 2 * n - 2), _copies(4 * n, 1)), 2 * n)


def theorem7_family(n: int) -> BinCovering:
    """2n items of size 2n-1, 2n of size 2 and volume 2n. For n >= 2, every SNE covers n+2 bins of 2n.

    n: a whole number above one. Source: Cao and Yang, proof of Theorem 7.

    >>> theorem7_family(2)
    sbcgame.new_game('sbc', sizes=[3, 3, 3, 3, 2, 2, 2, 2], volume=4)
    """
    n = exact.whole(n)
    return _game(chain(_copies(2 * n, 2 * n - 1), _copies(2 * n, 2)), 2 * n)


def theorem5_reduction(numbers: Iterable[int]) -> BinCovering:
    """A game whose every FNE(II) has an exactly covered bin if the numbers split evenly, and else none.

    numbers: an instance of Partition, whole and above zero. Source: Cao and Yang, proof of Theorem 5.

    With S for their total, the sizes are each number doubled and S + 1 twice, and the volume is 2S + 1.

    >>> theorem5_reduction([1, 2, 3])
    sbcgame.new_game('sbc', sizes=[2, 4, 6, 7, 7], volume=13)
    """
    given = _partition_instance(numbers)
    total = sum(given)
    return _game([*(2 * number for number in given), total + 1, total + 1], 2 * total + 1)


def theorem6_reduction(numbers: Iterable[int]) -> BinCovering:
    """A game whose every SNE has two exactly covered bins if the numbers split evenly, and else none.

    numbers: an instance of Partition, whole and above zero. Source: Cao and Yang, proof of Theorem 6.

    The sizes are the numbers, and the volume is half their total.

    >>> theorem6_reduction([1, 2, 3])
    sbcgame.new_game('sbc', sizes=[1, 2, 3], volume=3)
    """
    given = _partition_instance(numbers)
    return _game(given, Fraction(sum(given), 2))


def theorem9_reduction(numbers: Iterable[int]) -> BinCovering:
    """A game whose every M-SNE has an exactly covered bin if the numbers split evenly, and else none.

    numbers: an instance of Partition, whole and above zero. Source: Cao and Yang, proof of Theorem 9.

    With S for their total, the sizes are each number doubled and S - 1, and the volume is 2S - 1.

    >>> theorem9_reduction([1, 2, 3])
    sbcgame.new_game('sbc', sizes=[2, 4, 6, 5], volume=11)
    """
    given = _partition_instance(numbers)
    total = sum(given)
    return _game([*(2 * number for number in given), total - 1], 2 * total - 1)


def _copies(count: int, size: int) -> Iterable[int]:
    return repeat(size, min(count, MAX_PLAYERS + 1))  # enough for the game to refuse them


def _partition_instance(numbers: Iterable[int]) -> tuple[int, ...]:
    """The numbers of an instance of the problem Partition.

    Raises InputError unless all are whole and positive.
    """
    given = list_of(exact.whole)(numbers)
    if not given or 0 in given:
        raise InputError("an instance of Partition is one or more whole numbers above zero")
    return given


def _game(sizes: Iterable[int], volume: exact.Number) -> BinCovering:
    try:
        return BinCovering(sizes=tuple(sizes), volume=volume)
    except InputError as error:
        raise InputError(f"the construction gives no game ({error})") from None
