"""The moves of single players on a network, and the stable partitions that they reach.

Without `consent` a player may join any coalition, which gives Nash stability. With it, none of those it
joins may lose, which gives individual stability. A *home* is the number of a coalition.
"""

import random
from collections.abc import Iterator

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.network import Coalitions, Network, grouped, homes_in

# Rounds of all players after which moves that might cycle are given up for another method or start.
_MOST_SWEEPS = 30


class Seating:
    """A partition that players can move in.

    Its coalitions are the homes 0, 1, ..., and `spare` ones are empty.
    """

    def __init__(self, network: Network, consent: bool, start: Coalitions) -> None:
        self.network = network
        self.consent = consent
        self.homes = homes_in(start)
        self.members = [*map(set, start), set[int]()]
        self.spare = [len(start)]

    def better_homes(self, player: int) -> dict[int, int]:
        """Where the player may go and would gain, with the sum of its values there.

        Homes of strangers are left out where an empty one is as good.
        """
        network = self.network
        homes = self.homes
        members = self.members
        home = homes[player]
        own = network.own[player]
        stranger = network.stranger
        divisors = network.divisors
        totals = {home: own - stranger, self.spare[-1]: own}
        if network.mean and own < stranger:  # then a mean rises among strangers
            totals = dict.fromkeys(homes, own) | totals
        for other, value in network.edges[player].items():
            totals[homes[other]] = totals.get(homes[other], own) + value
        size = len(members[home])
        now = totals.pop(home) + stranger * size
        divisor = divisors[size]
        better = {}
        for target, total in totals.items():
            size = len(members[target])
            there = total + stranger * size
            gains = there * divisor > now * divisors[size + 1]
            if (
                gains
                and size < network.most
                and not (self.consent and network.harms(player, members[target]))
            ):
                better[target] = there
        return better

    def best_of(self, better: dict[int, int]) -> int:
        """The home with the highest payoff among a result of `better_homes`; the first if several tie."""
        divisors = self.network.divisors
        best, *others = better
        for home in others:
            here = divisors[len(self.members[best]) + 1]
            there = divisors[len(self.members[home]) + 1]
            if better[home] * here > better[best] * there:
                best = home
        return best

    def move(self, player: int, target: int) -> None:
        """Move the player to the home `target`, and keep one home spare.

        An empty target must be the last spare.
        """
        home = self.homes[player]
        members = self.members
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
    """The gainful move that the concept's definition finds first, or None if the partition is stable.

    It is the player and those whom it joins, who are none if it goes alone.
    """
    seating = Seating(network, consent, partition)
    for coalition in partition:
        for player in coalition:
            tick()
            better = seating.better_homes(player)
            if len(partition) in better:  # the empty home
                return player, ()
            if better:
                return player, partition[min(better)]
    return None


def by_best_responses(network: Network, consent: bool, start: Coalitions) -> Coalitions | None:
    """The players take turns until none moves. None if that goes on for long, and might for ever."""
    seating = Seating(network, consent, start)
    sweeps = 0
    moved = True
    while moved:
        # Where values are mutual and add up, each move raises the welfare.
        if sweeps == _MOST_SWEEPS and (network.mean or network.edges != network.incoming):
            return None
        sweeps += 1
        moved = False
        for player in network.players:
            tick()
            better = seating.better_homes(player)
            if better:
                seating.move(player, seating.best_of(better))
                moved = True
    return grouped(seating.homes)


class RandomDynamics:
    """Improving moves in random order."""

    def __init__(self, network: Network, consent: bool) -> None:
        self.network = network
        self.consent = consent
        self.rng = random.Random(0)

    def settled(self, start: Coalitions) -> Coalitions | None:
        """The equilibrium that random improving moves reach from `start`; None if they go on for long."""
        order = list(self.network.players)
        seating = Seating(self.network, self.consent, start)
        for _ in range(_MOST_SWEEPS):
            self.rng.shuffle(order)
            moved = False
            for player in order:
                tick()
                better = seating.better_homes(player)
                if better:
                    seating.move(player, self.rng.choice(list(better)))
                    moved = True
            if not moved:
                return grouped(seating.homes)
        return None

    def wander(self, start: Coalitions | None, sign: int, rounds: int) -> Iterator[Coalitions]:
        """Yield equilibria, each of no lower welfare than the one before, or no higher if `sign` is -1.

        Each round shakes the latest equilibrium and lets it settle. Every eighth starts from a random
        partition.
        """
        network = self.network
        reached = sign * network.welfare(start) if start else None
        for done in range(rounds):
            if not start or done % 8 == 0:
                found = self.settled(self._scattered(done))
            else:
                found = self.settled(self._shaken(start))
            if found and (reached is None or sign * network.welfare(found) >= reached):
                start = found
                reached = sign * network.welfare(found)
                yield found

    def _scattered(self, done: int) -> Coalitions:
        """A random partition into coalitions of one size, which is the largest in the first round."""
        players = self.network.players
        most = self.network.most
        size = self.rng.randint(1, self.rng.randint(1, most)) if done else most
        return grouped(self.rng.sample([player // size for player in players], len(players)))

    def _shaken(self, partition: Coalitions) -> Coalitions:
        """The partition after two to eight random players have gone alone or to a random coalition."""
        members = list(map(list, partition))
        players = self.network.players
        for player in self.rng.sample(players, min(len(players), self.rng.randint(2, 8))):
            next(coalition for coalition in members if player in coalition).remove(player)
            target = self.rng.choice(members)
            if len(target) == self.network.most or self.rng.random() < 0.3:
                target = []
                members.append(target)
            target.append(player)
        return [tuple(coalition) for coalition in members if coalition]
