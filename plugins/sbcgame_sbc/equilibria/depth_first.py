"""What the exhaustive searches share: they build a partition bin by bin, depth first."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock

Node: TypeAlias = Iterator[tuple[Pattern, "Node | None"]]
"""The choices of the next bin, each with the node that follows it, or None if the partition is complete."""


Tree: TypeAlias = Callable[[], Node]
"""Makes a fresh root node, so that a search can be started again."""


def all_packings(trees: Iterable[Tree]) -> Iterator[Packing]:
    """Every complete packing of the trees, lazily, one tree after another."""
    return filter(None, chain.from_iterable(_steps(tree()) for tree in trees))


def any_packing(trees: Sequence[Tree]) -> Packing | None:
    """Some complete packing of the trees, or None if they have none.

    Each tree gets a short search, then longer ones, so that a barren tree cannot hold up the rest.
    """
    limit = 10 if len(trees) > 1 else None
    while trees:
        unfinished = []
        for tree in trees:
            for count, found in enumerate(_steps(tree())):
                if found:
                    return found
                if count == limit:
                    unfinished.append(tree)
                    break
        trees = unfinished
        if limit is not None:
            limit *= 5
    return None


def _steps(root: Node) -> Iterator[Packing | None]:
    """Walk the tree depth first. For each choice made, yield the packing that it completes, or None."""
    stack = [root]
    path: list[Pattern] = []
    while stack:
        tick()
        for pattern, child in stack[-1]:
            if child is None:
                packing = Counter([*path, pattern])
                del packing[()]  # an empty leftover is no bin
                yield packing
            else:
                yield None
                path.append(pattern)
                stack.append(child)
            break
        else:
            stack.pop()
            del path[-1:]


def subsets(stock: Stock, limit: int) -> Iterator[Pattern]:
    """Every bin that totals at most `limit` without its smallest item; first those with the largest item."""
    sizes = sorted(stock, reverse=True)
    position = {size: index for index, size in enumerate(sizes)}
    left = [stock[size] for size in sizes]
    chosen: list[int] = []
    total = index = 0
    while chosen or index < len(sizes):
        tick()
        if index < len(sizes) and total <= limit:
            chosen.append(sizes[index])
            total += sizes[index]
            left[index] -= 1
            if not left[index]:
                index += 1
            yield tuple(chosen)
        else:
            total -= chosen[-1]
            index = position[chosen.pop()]
            left[index] += 1
            index += 1
