"""A game whose payoffs are a sum or a mean over pairs, in whole numbers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, repeat
from math import gcd, lcm
from typing import TypeAlias

from sbcgame.clock import tick, ticking
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame_hedonic.sparse import best_mean, nonzero, transposed

Coalitions: TypeAlias = Sequence[Coalition]
Offer: TypeAlias = tuple[Coalitions | None, Number | None]
"""A partition, a bound on the welfare, or both."""


class Network:
    """The values that players put on each other, as whole numbers: the game's times `scale`.

    A player gets the sum of its values for its coalition, or with `mean` their mean. It values each other
    player at `stranger`, which is at most 0, plus `unit` times the entry in the given `values`. No
    coalition has more than `most` members. With `among_others` a mean leaves out the player itself, which
    the exact methods cannot handle.

    The attributes `values`, `links` and `favourites` are full tables, for the exact methods. All else
    grows only with the edges.
    """

    def __init__(
        self,
        values: Sequence[Sequence[Number]],
        mean: bool,
        most: int | None = None,
        *,
        stranger: int = 0,
        unit: int = 1,
        among_others: bool = False,
    ) -> None:
        """Scale the rational `values` to whole numbers, and keep those other than 0 as edges."""
        self.mean = mean
        self.among_others = among_others
        self.players = range(len(values))
        self.most = min(most or len(values), len(values))
        rows: list[Mapping[int, Number]] = []
        denominators: set[int] = set()
        for row in values:
            tick()
            rows.append(nonzero(row))
            denominators.update([value.denominator for value in rows[-1].values()])
        self.scale = lcm(*denominators)
        self.stranger = stranger * self.scale
        whole = unit * self.scale
        self.edges: list[dict[int, int]] = []
        """For each player, by how much it values some others above a stranger."""
        self.own: list[int] = []
        """Each player's value for itself, which is its payoff alone."""
        for player, given in enumerate(rows):
            tick()
            self.edges.append({at: v.numerator * (whole // v.denominator) for at, v in given.items()})
            own = self.edges[player].pop(player, 0)
            self.own.append(0 if among_others else own)
        sizes = range(len(values) + 2)
        left_out = 1 if among_others else 0
        self.divisors = [max(size - left_out, 1) if mean else 1 for size in sizes]
        """By a coalition's size, what its members' sums are divided by."""

    @cached_property
    def incoming(self) -> list[dict[int, int]]:
        """For each player, by how much some others value it above a stranger."""
        return transposed(self.edges)

    @cached_property
    def bonds(self) -> list[dict[int, int]]:
        """By how much two players give each other more than strangers do, where that is not 0."""
        bonds = []
        for given, taken in zip(self.edges, self.incoming, strict=True):
            tick()
            both = taken | {other: value + taken.get(other, 0) for other, value in given.items()}
            bonds.append({other: bond for other, bond in both.items() if bond})
        return bonds

    @cached_property
    def values(self) -> list[list[int]]:
        """The full table of what each player gets from each, itself included."""
        return self._in_full(self.edges, self.stranger, self.own)

    @cached_property
    def links(self) -> list[list[int]]:
        """What two players give each other in all; zero on the diagonal."""
        return self._in_full(self.bonds, 2 * self.stranger, [0] * len(self.own))

    def _in_full(self, rows: list[dict[int, int]], base: int, diagonal: list[int]) -> list[list[int]]:
        """The full table that has `base` plus the rows' entries, and this diagonal."""
        table = []
        for player, row in enumerate(rows):
            tick()
            table.append([base + row.get(other, 0) for other in self.players])
            table[player][player] = diagonal[player]
        return table

    def total(self, player: int, coalition: Collection[int]) -> int:
        """The sum of a member's values for the coalition. A large coalition is quicker as a set."""
        row = self.edges[player]
        seen = row.keys() & coalition if isinstance(coalition, set) else coalition
        return self.own[player] + self.stranger * (len(coalition) - 1) + sum(map(row.get, seen, repeat(0)))

    def payoff(self, player: int, coalition: Coalition) -> Number:
        total = self.total(player, coalition)
        return Fraction(total, self.divisors[len(coalition)]) if self.mean else total

    def worth(self, coalition: Coalition) -> Number:
        """The sum of the members' payoffs."""
        total = sum(map(self.total, coalition, repeat(set(coalition))))
        return Fraction(total, self.divisors[len(coalition)]) if self.mean else total

    def harms(self, player: int, hosts: Collection[int]) -> bool:
        """Whether one of the hosts would lose by the player's joining."""
        valued = self.incoming[player]
        stranger = self.stranger
        if not (self.mean or stranger):
            return any(value < 0 and other in hosts for other, value in valued.items())
        before, after = self.divisors[len(hosts) : len(hosts) + 2]
        if before == after:
            return any(valued.get(host, 0) + stranger < 0 for host in hosts)
        return any((valued.get(host, 0) + stranger) * before < self.total(host, hosts) for host in hosts)

    def welfare(self, coalitions: Coalitions) -> Number:
        return sum(map(self.worth, coalitions))

    def ceiling(self) -> Number:
        """An upper bound on the welfare: each player takes half of each of its best links."""
        total: Number = 0
        base = 2 * self.stranger
        room = self.most - 1
        for own, bonds in zip(self.own, self.bonds, strict=True):
            tick()
            links = [bond + base for bond in bonds.values()]
            if self.mean and not self.among_others:
                total += best_mean(2 * own, links, base, len(self.own) - 1 - len(links), room)
            else:
                liked = sorted([link for link in links if link > 0], reverse=True)[:room]
                total += 2 * own + sum(liked[:1] if self.among_others else liked)
        return Fraction(total, 2)

    def floor(self, consent: bool) -> Number:
        """A lower bound on the welfare of a stable partition, in which nobody gets less than alone.

        A player who needs no `consent` to join a coalition also gets at least the average of what they all
        offer.
        """
        count = len(self.own)
        alone = sum(self.own)
        if consent or self.most < count:
            return alone
        everybody = set(self.players)
        spare = sum(max(0, self.total(p, everybody) - self.own[p] * self.divisors[count]) for p in everybody)
        return alone + Fraction(spare, 2 * count - 1 if self.mean else count)

    def least_welfare(self) -> int:
        """A lower bound on the welfare of any partition."""
        if self.mean:
            return sum(map(min, self.values))
        return sum(self.own) + sum(link for row in self.links for link in row if link < 0) // 2

    @cached_property
    def step(self) -> Number:
        """Any two welfares differ by a multiple of this."""
        if self.mean:
            return Fraction(1, lcm(*range(1, self.most + 1)))
        base = 2 * self.stranger
        step = 0
        for row in self.bonds:
            step = gcd(step, *(base + bond for bond in row.values()))
            if len(row) < len(self.own) - 1:  # this player has a stranger
                step = gcd(step, base)
        return step or 1

    @cached_property
    def favourites(self) -> list[list[int]]:
        """For each player, the most that it can get from no, one, two... others."""
        others = (row[:player] + row[player + 1 :] for player, row in enumerate(ticking(self.values)))
        return [list(accumulate(sorted(row, reverse=True), initial=0)) for row in others]

    def twins(self) -> list[Coalition]:
        """The classes of players who can trade places without changing any coalition's worth."""
        classes: list[list[int]] = []
        for player, links in enumerate(self.links):
            tick()
            for members in classes:
                first = members[0]
                swapped = links.copy()
                swapped[first] = 0
                swapped[player] = links[first]
                if self.own[first] == self.own[player] and swapped == self.links[first]:
                    members.append(player)
                    break
            else:
                classes.append([player])
        return list(map(tuple, classes))


def grouped(homes: Iterable[int]) -> Coalitions:
    """The partition in which players of equal home are together."""
    members: dict[int, list[int]] = {}
    for player, home in enumerate(homes):
        members.setdefault(home, []).append(player)
    return list(map(tuple, members.values()))


def homes_in(coalitions: Coalitions) -> list[int]:
    """For each player, the position of its coalition."""
    homes = [0] * sum(map(len, coalitions))
    for home, coalition in enumerate(coalitions):
        for player in coalition:
            homes[player] = home
    return homes
