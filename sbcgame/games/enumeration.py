"""Lazy combinatorics: subsets, bitsets, and partitions of players that come in interchangeable classes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, product
from typing import TypeAlias, TypeVar

from sbcgame.clock import tick
from sbcgame.partition import Coalition

T = TypeVar("T")
Coalitions: TypeAlias = tuple[Coalition, ...]


def subsets(players: Sequence[int], smallest: int = 1, largest: int | None = None) -> Iterator[Coalition]:
    """The subsets with between `smallest` and `largest` members, small ones first."""
    most = len(players) if largest is None else min(largest, len(players))
    return chain.from_iterable(combinations(players, count) for count in range(smallest, most + 1))


def positions(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, in rising order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def depth_first(root: T, children: Callable[[T], Iterator[T]]) -> Iterator[T]:
    """Every node of a tree, without recursion."""
    stack = [iter([root])]
    while stack:
        for node in stack[-1]:
            tick()
            yield node
            stack.append(children(node))
            break
        else:
            stack.pop()


def partitions_of(
    classes: Sequence[Coalition], promising: Callable[[Coalitions], bool] | None = None
) -> Iterator[Coalitions]:
    """One partition for each way to split the classes, the grand coalition first.

    A branch is cut where `promising` rejects the coalitions chosen so far.
    """
    # The coalitions chosen, the players left in each class, and how many the last coalition took from each.
    Node: TypeAlias = tuple[Coalitions, Coalitions, tuple[int, ...] | None]

    def children(node: Node) -> Iterator[Node]:
        chosen, left, ceiling = node
        first = next((position for position, members in enumerate(left) if members), None)
        if first is None:
            return
        # The next coalition has the first player left, so it takes at least one of that class.
        ranges = [range(len(members), 0 if at == first else -1, -1) for at, members in enumerate(left)]
        for counts in product(*ranges):
            tick()
            # Falling order of the counts makes each multiset of coalitions appear once.
            if ceiling is None or counts <= ceiling:
                taken = [
                    player for members, k in zip(left, counts, strict=True) if k for player in members[:k]
                ]
                grown = (*chosen, tuple(sorted(taken)))
                if promising is None or promising(grown):
                    yield grown, tuple([members[k:] for members, k in zip(left, counts, strict=True)]), counts

    root: Node = ((), tuple(classes), None)
    return (chosen for chosen, left, _ in depth_first(root, children) if not any(left))
