"""The moves of single players, and the stable partitions they reach. `consent`: see `stable_program`."""

import random
from collections.abc import Iterator

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.network import Coalitions, Network, grouped, homes_in

_MOST_SWEEPS = 30


class Seating:
    """A partition whose coalitions have numbered homes, at first in their order. `spare` ones are empty."""

    def __init__(self, network: Network, consent: bool, start: Coalitions) -> None:
        self.network, self.consent, self.homes = network, consent, homes_in(start)
        self.members = [*map(set, start), set[int]()]
        self.spare = [len(start)]

    def better_homes(self, player: int) -> dict[int, int]:
        """Where the player may go and would gain, with the sum of its values there.

        Homes of strangers are left out where an empty one is as good.
        """
        network, homes, members = self.network, self.homes, self.members
        home, own, stranger, divisors = homes[player], network.own[player], network.stranger, network.divisors
        totals = {home: own - stranger, self.spare[-1]: own}
        if network.mean and own < stranger:  # then a mean rises among strangers
            totals = dict.fromkeys(homes, own) | totals
        for other, value in network.edges[player].items():
            totals[homes[other]] = totals.get(homes[other], own) + value
        size = len(members[home])
        now, divisor = totals.pop(home) + stranger * size, divisors[size]
        better = {}
        for target, total in totals.items():
            size = len(members[target])
            gains = (there := total + stranger * size) * divisor > now * divisors[size + 1]
            if (
                gains
                and size < network.most
                and not (self.consent and network.harms(player, members[target]))
            ):
                better[target] = there
        return better

    def best_of(self, better: dict[int, int]) -> int:
        divisors, (best, *others) = self.network.divisors, better
        for home in others:
            here, there = (divisors[len(self.members[each]) + 1] for each in (best, home))
            best = home if better[home] * here > better[best] * there else best
        return best

    def move(self, player: int, target: int) -> None:
        home, members = self.homes[player], self.members
        if not members[target]:
            self.spare.pop()
        members[home].remove(player)
        members[target].add(player)
        self.homes[player] = target
        if not members[home]:
            self.spare.append(home)
        elif not self.spare:
            self.spare.append(len(members))
            members.append(set())


def first_move(network: Network, consent: bool, partition: Coalitions) -> tuple[int, tuple[int, ...]] | None:
    """The player and its hosts in the move that the definition comes to first."""
    seating = Seating(network, consent, partition)
    for coalition in partition:
        for player in coalition:
            tick()
            if better := seating.better_homes(player):
                return player, () if len(partition) in better else partition[min(better)]
    return None


def by_best_responses(network: Network, consent: bool, start: Coalitions) -> Coalitions | None:
    """The players take turns until none moves. None if that goes on for long, and might for ever."""
    seating, sweeps, moved = Seating(network, consent, start), 0, True
    while moved:
        # Where values are mutual and add up, each move raises the welfare.
        if sweeps == _MOST_SWEEPS and (network.mean or network.edges != network.incoming):
            return None
        sweeps, moved = sweeps + 1, False
        for player in network.players:
            tick()
            if better := seating.better_homes(player):
                seating.move(player, seating.best_of(better))
                moved = True
    return grouped(seating.homes)


class RandomDynamics:
    """Improving moves in random order."""

    def __init__(self, network: Network, consent: bool) -> None:
        self.network, self.consent, self.rng = network, consent, random.Random(0)

    def settled(self, start: Coalitions) -> Coalitions | None:
        """The equilibrium at which the moves end, unless they go on for long."""
        order, seating = list(self.network.players), Seating(self.network, self.consent, start)
        for _ in range(_MOST_SWEEPS):
            self.rng.shuffle(order)
            moved = False
            for player in order:
                tick()
                if better := seating.better_homes(player):
                    seating.move(player, self.rng.choice(list(better)))
                    moved = True
            if not moved:
                return grouped(seating.homes)
        return None

    def wander(self, start: Coalitions | None, sign: int, rounds: int) -> Iterator[Coalitions]:
        """Equilibria of no lower welfare than the one before, or no higher if `sign` is -1."""
        network = self.network
        reached = sign * network.welfare(start) if start else None
        for done in range(rounds):
            fresh = start is None or done % 8 == 0
            found = self.settled(self._scattered(done) if fresh or not start else self._shaken(start))
            if found and (reached is None or sign * network.welfare(found) >= reached):
                start, reached = found, sign * network.welfare(found)
                yield found

    def _scattered(self, done: int) -> Coalitions:
        players, most = self.network.players, self.network.most
        size = self.rng.randint(1, self.rng.randint(1, most)) if done else most
        return grouped(self.rng.sample([player // size for player in players], len(players)))

    def _shaken(self, partition: Coalitions) -> Coalitions:
        """Some players go alone, or to the coalition of a player drawn at random."""
        members, players = list(map(list, partition)), self.network.players
        for player in self.rng.sample(players, min(len(players), self.rng.randint(2, 8))):
            next(coalition for coalition in members if player in coalition).remove(player)
            target = self.rng.choice(members)
            if len(target) == self.network.most or self.rng.random() < 0.3:
                members.append(target := [])
            target.append(player)
        return list(map(tuple, filter(None, members)))
