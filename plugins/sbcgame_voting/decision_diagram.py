"""Counts of coalitions on a decision diagram, which has about 2**(n/2) nodes whatever the weights.

A node is the weight still needed when a voter's turn comes. In the later half of the voters it is rounded
up to a total that they can reach, which merges the nodes that have the same winning completions.

The arguments and results are those of `weight_table`: weights fall, and a count is a polynomial held in
one integer, in which a shift by `width` stands for one more member.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from sbcgame import InputError
from sbcgame.clock import tick

MAX_BYTES = 2**30  # a count that would need more memory is refused
_NODE_BYTES = 250  # an estimate, without the node's count
_WON = 0
_LOST = -1

_Level = list[tuple[int, int, int, int]]
"""For each node: its need, the count of ways to reach it, and the next node without and with the voter."""


def swings(weights: Sequence[int], quota: int, width: int) -> dict[int, int]:
    """By weight, the count of winning coalitions that would lose without one voter of that weight."""
    counts = {}
    winning = {_WON: 1, _LOST: 0}  # for each node of the next level, its winning completions
    for weight, level in _backwards(weights, quota, width):
        if weight not in counts:
            counts[weight] = sum(ways * (winning[yes] - winning[no]) for _, ways, no, yes in level) << width
        ends = {_WON: winning[_WON] + (winning[_WON] << width), _LOST: 0}
        winning = ends | {need: winning[no] + (winning[yes] << width) for need, _, no, yes in level}
    return counts


def minimal_winning(weights: Sequence[int], quota: int, width: int) -> dict[int, int]:
    """By weight, the count of minimal winning coalitions that hold one voter of that weight."""
    counts = {}
    minimal = ends = {_WON: 1, _LOST: 0}  # once a coalition has won, nobody else may join
    for weight, level in _backwards(weights, quota, width):
        if weight not in counts:
            counts[weight] = sum(ways * minimal[yes] for _, ways, _, yes in level) << width
        minimal = ends | {need: minimal[no] + (minimal[yes] << width) for need, _, no, yes in level}
    return counts


def _backwards(weights: Sequence[int], quota: int, width: int) -> Iterator[tuple[int, _Level]]:
    """Build the diagram, and yield each voter's weight and level, the last voter first.

    Raises InputError if it would outgrow `MAX_BYTES`.
    """
    room = MAX_BYTES // (_NODE_BYTES + width * len(weights) // 16)
    reachable = _later_totals(weights, room // 8)
    remaining = list(accumulate(weights, int.__sub__, initial=sum(weights)))
    levels: list[_Level] = []
    nodes = {quota: 1}
    for turn, weight in enumerate(weights, 1):
        room -= len(nodes)
        if room < 0:
            raise InputError(
                f"an exact count for {len(weights):,} voters with weights this large needs over "
                f"{MAX_BYTES >> 30} GiB, the limit; round the weights to fewer digits"
            )
        level: _Level = []
        following: defaultdict[int, int] = defaultdict(int)
        totals = reachable.get(turn)
        for need, ways in nodes.items():
            tick()
            no = _node(need, remaining[turn], totals)
            yes = _node(need - weight, remaining[turn], totals)
            following[no] += ways
            following[yes] += ways << width
            level.append((need, ways, no, yes))
        levels.append(level)
        nodes = {need: ways for need, ways in following.items() if need > 0}
    for weight in reversed(weights):
        tick()
        yield weight, levels.pop()


def _node(need: int, remaining: int, totals: list[int] | None) -> int:
    """The node for this need, if later voters weigh `remaining` and can reach `totals`, if known."""
    if need > remaining:
        return _LOST
    if need <= 0:
        return _WON
    if totals:
        return totals[bisect_left(totals, need)]
    return need


def _later_totals(weights: Sequence[int], room: int) -> dict[int, list[int]]:
    """For each turn in the later half, while there is room, the totals of the voters from that turn on."""
    reachable = {}
    totals = [0]
    for turn in range(len(weights) - 1, len(weights) // 2, -1):
        tick()
        room -= len(totals)
        if room < 0:
            break
        totals = reachable[turn] = sorted({*totals, *(total + weights[turn] for total in totals)})
    return reachable
