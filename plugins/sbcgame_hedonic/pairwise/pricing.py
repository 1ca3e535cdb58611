"""Finding the coalitions that are worth more than their members' prices, by branch and bound on arrays.

A coalition's surplus is its worth less its prices, times its size if payoffs are means. Either way it is a
sum over members and pairs. The bound takes for granted that those who are yet to join have no surplus among
themselves. That holds for a smallest coalition with a surplus, and for all coalitions if there is none.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbcgame.clock import tick
from sbcgame.partition import Coalition
from sbcgame_hedonic.pairwise.network import Network

# Coalitions handled in one array: more spread numpy's overhead, and take more memory.
_BATCH = 4096
# What numpy's calls cost by themselves, and how many cells they go through in one step of the clock.
_STEPS_OF_A_BATCH = 6
_CELLS_A_STEP = 500


class _Batch(NamedTuple):
    """Coalitions among the first players, a row each, with what each later player's pairs would add."""

    members: NDArray[np.bool_]
    surplus: NDArray[np.int64]
    pulls: NDArray[np.int64]

    def rows(self, chosen: NDArray[np.intp] | slice) -> "_Batch":
        return _Batch(self.members[chosen], self.surplus[chosen], self.pulls[chosen])


class Pricing:
    """The search for coalitions that are worth more than their prices, which count in units of 1/`unit`.

    There is one price for each of the `classes` of twins. Of coalitions that differ only by twins, the one
    with the first players of each class stands for all.
    """

    def __init__(self, network: Network, classes: Sequence[Coalition], unit: int) -> None:
        self.network = network
        self.unit = unit
        # The well connected come first, which leaves little to the bound.
        ranked = sorted(enumerate(classes), key=lambda c: -sum(max(w, 0) for w in network.links[c[1][0]]))
        self.order = [player for _, members in ranked for player in members]
        self.class_at = [at for at, members in ranked for _ in members]
        links = np.array(network.links, object)[np.ix_(self.order, self.order)]
        self.links = links * unit
        self.own = np.array(network.own, object)[self.order] * unit

    def above(
        self, prices: Sequence[int], allowance: int = 0, beam: int | None = None
    ) -> Iterator[Coalition]:
        """Yield coalitions whose worth is above their prices less `allowance`.

        If no coalition has a surplus, it yields all of them. With no allowance it finds some if there are
        any. With a `beam` it follows only so many at a time, and promises neither. The players are decided
        in turn: each coalition of a batch goes on both without and with the next one.
        """
        price = np.array(prices, object)[self.class_at]
        mean = self.network.mean
        pairs = self.links - price - price[:, None] if mean else self.links
        each = allowance if mean else 0
        single = self.own - price + each
        count = len(price)
        if (abs(pairs).max() + abs(single).max() + allowance) * 2 * count**2 < 1 << 62:
            # No sum can overflow, so machine integers may replace Python's.
            pairs = pairs.astype(np.int64)
            single = single.astype(np.int64)
        root = np.full(1, allowance - each, pairs.dtype)
        stack = [(0, _Batch(np.zeros((1, count), bool), root, np.full((1, count), each, pairs.dtype)))]
        while stack:
            turn, batch = stack.pop()
            tick(_STEPS_OF_A_BATCH + batch.pulls.size // _CELLS_A_STEP)
            may_join = np.ones(len(batch.surplus), bool)
            if turn and self.class_at[turn] == self.class_at[turn - 1]:
                may_join &= batch.members[:, turn - 1]  # a twin joins only after the one before it
            if self.network.most < count:
                may_join &= batch.members.sum(axis=1) < self.network.most
            members, surplus, pulls = batch.rows(np.flatnonzero(may_join))
            members[:, turn] = True
            surplus = surplus + pulls[:, 0] + (single[turn] - each)
            for row in members[surplus > 0]:
                yield tuple(sorted(self.order[at] for at in np.flatnonzero(row)))
            if turn + 1 == count:
                continue
            batch = _Batch(
                np.concatenate([batch.members, members]),
                np.concatenate([batch.surplus, surplus]),
                np.concatenate([batch.pulls[:, 1:], pulls[:, 1:] + pairs[turn, turn + 1 :]]),
            )
            hopes = batch.surplus + np.maximum(batch.pulls, 0).sum(axis=1)
            empty = not batch.members[0].any()  # the root stays in the first row, whatever its bound
            kept = np.flatnonzero(hopes[empty:] > 0) + empty
            if beam and len(kept) > beam:
                kept = kept[np.argpartition(-(hopes + batch.surplus)[kept], beam)[:beam]]
            kept = np.concatenate([np.arange(int(empty)), kept])
            stack += [(turn + 1, batch.rows(kept[at : at + _BATCH])) for at in range(0, len(kept), _BATCH)]
