"""The equilibria of all eight concepts at once, for the small games that a sweep visits by the thousand.

Games whose equal sizes stand in the same places share one table of partitions. A set of players is an
integer's bits, and so is a set of the table's partitions.
"""

import operator
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import sbcgame
from sbcgame import Partition
from sbcgame_sbc.deviations.rules import RULES
from sbcgame_sbc.model import BinCovering

# The table has a row for every partition, so with more players the searches by pattern are quicker.
MOST_PLAYERS = 7


class _Table(NamedTuple):
    """The partitions of some players, up to exchanging players of one kind."""

    partitions: list[tuple[Partition, list[int]]]
    """Each partition, with its bins as sets of players."""
    holding: list[tuple[int, int]]
    """Each bin, with the partitions that have it."""


@lru_cache(maxsize=512)
def _table(kinds: tuple[int, ...]) -> _Table:
    """The table for players of these kinds. Equal numbers stand for equal sizes."""
    game = BinCovering(sizes=tuple(kind + 1 for kind in kinds), volume=1)
    partitions = []
    holding: defaultdict[int, int] = defaultdict(int)
    for index, partition in enumerate(sbcgame.partitions(game, up_to_symmetry=True)):
        bins = [sum(1 << player for player in coalition) for coalition in partition]
        partitions.append((partition, bins))
        for members in bins:
            holding[members] |= 1 << index
    return _Table(partitions, list(holding.items()))


def all_equilibria(sizes: tuple[int, ...], volume: int) -> dict[str, list[Partition]]:
    """Each concept's equilibria, one from each class of symmetric ones."""
    table = _table(tuple(map(sizes.index, sizes)))
    total, without_smallest = _totals(sizes)

    # Three sets of partitions: with an uncovered bin, with two, and with a covered bin that is not minimal.
    with_leftover = unreasonable = wasteful = 0
    for members, partitions in table.holding:
        if total[members] < volume:
            unreasonable |= with_leftover & partitions
            with_leftover |= partitions
        elif without_smallest[members] >= volume:
            wasteful |= partitions

    found: dict[str, list[Partition]] = {concept: [] for concept in ("ne", "sne", *RULES)}
    minimal = [
        (members, its) for members, its in enumerate(total) if without_smallest[members] < volume <= its
    ]
    everything = (1 << len(table.partitions)) - 1
    # Only an NE may be wasteful, and an NE of several bins has no leftover.
    pending = everything & ~unreasonable & ~(wasteful & with_leftover)
    while pending:
        index = pending.bit_length() - 1
        this = 1 << index
        pending ^= this
        partition, bins = table.partitions[index]
        # In an NE no bin without its smallest item outweighs another, to which that item would move.
        if len(bins) == 1 or (
            not this & with_leftover
            and max(map(without_smallest.__getitem__, bins)) <= min(map(total.__getitem__, bins))
        ):
            found["ne"].append(partition)
        if not this & wasteful:
            broken = _broken(bins, minimal, total, volume)
            for concept, stable in found.items():
                if concept not in broken:
                    stable.append(partition)
    return found


def _totals(sizes: tuple[int, ...]) -> tuple[list[int], list[int]]:
    """For each set of players, its total, and its total without its smallest item.

    Each player doubles both lists: the sets that have the player follow those that do not.
    """
    total = [0]
    without_smallest = [-max(sizes)]
    for size in sizes:
        # The smallest item is either an earlier one, or the new one.
        without_smallest += map(max, [rest + size for rest in without_smallest], total)
        total += [before + size for before in total]
    return total, without_smallest


def _broken(bins: list[int], minimal: list[tuple[int, int]], total: list[int], volume: int) -> set[str]:
    """The concepts that the rational partition `bins` fails, and always `ne`, which is not judged.

    `minimal` lists every minimal cover with its total. One whose players all gain refutes `sne`. If they
    come from just two bins, it also refutes the rules that allow that move.
    """
    broken = {"ne"}
    for cover, cover_total in minimal:
        homes = []  # the bins that the cover's players come from
        for members in bins:
            if members & cover:
                if volume <= total[members] <= cover_total:
                    break  # these players would not gain
                homes.append(members)
        else:
            broken.add("sne")
            if len(homes) == 2:
                for source, host in (homes, homes[::-1]):
                    several_move = (cover & source).bit_count() > 1
                    some_are_fired = host & ~cover > 0
                    broken |= _rules_allowing(several_move, some_are_fired, total[host] >= volume)
    return broken


@lru_cache
def _rules_allowing(*needs: bool) -> set[str]:
    """The rules whose three switches allow at least what a move needs."""
    return {name for name, rule in RULES.items() if all(map(operator.ge, rule, needs))}
