"""A stable matching where lists have ties, which is NP-hard to find, as an integer program.

It counts the rooms between kinds of players. With a variable for each two players, a solver would try every
order of those who are alike.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby

from sbcgame.solver import IntegerProgram


def weakly_stable_partners(
    scores: Sequence[Mapping[int, int]], kinds: Sequence[Hashable]
) -> list[int] | None:
    """Each player's partner, or itself, such that no two both gain by pairing up; None if that cannot be.

    `scores` has each player's possible partners, best first. They are mutual, and living alone scores 0.
    """
    alike = defaultdict(list)
    for player, kind in enumerate(kinds):
        alike[kind].append(player)
    members = {players[0]: players for players in alike.values()}  # a kind goes by its first player
    # For each kind, its score for each kind of possible partner.
    rows = {one: {alike[kinds[p]][0]: score for p, score in scores[one].items()} for one in members}
    pairs = [(one, other) for one, row in rows.items() for other in row if one <= other]

    program = IntegerProgram(cp_model_probing_level=0)
    rooms = {frozenset(pair): program.variable(min(len(members[one]) for one in pair)) for pair in pairs}
    content: dict[tuple[int, int], int] = {}  # whether all of a kind get at least this score
    for one, row in rows.items():
        above: dict[int, int] = {}
        size = len(members[one])
        for score, tied in groupby(row, row.__getitem__):
            ways = {rooms[frozenset((one, other))]: 2 if other == one else 1 for other in tied}
            # How many of this kind get at least this score.
            reached = content[one, score] = program.variable(size)
            program.constrain({**above, **ways, reached: -1}, at_least=0, at_most=0)
            above = {reached: 1}
            if size > 1:
                content[one, score] = program.variable()
                program.constrain(above, at_least=size, only_if=[content[one, score]])
            if row.get(one) == score > 0:  # two of the kind with less would pair up
                program.constrain(above, at_least=size - 1)
    # No pair blocks: all of one of its two kinds already get as much as the pair would give them.
    for one, other in pairs:
        if one != other and rows[one][other] > 0 and rows[other][one] > 0:
            program.clause([content[one, rows[one][other]], content[other, rows[other][one]]])
    values = program.solve()
    if values is None:
        return None

    partners = list(range(len(scores)))
    for pair in pairs:
        for _ in range(values[rooms[frozenset(pair)]]):
            first, second = (members[one].pop() for one in pair)
            partners[first] = second
            partners[second] = first
    return partners
