"""Greedy merging and local search on the welfare of any game. They only add and compare its values.

A step moves a player, swaps two, pairs two off, splits a coalition, merges two, or deals their members anew.
When the search stalls, it shakes the best partition and starts again. Seeds are fixed, so only a time limit
makes two runs differ.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import TypeAlias

from sbcgame.analysis.exhaustive.allowed_coalitions import adds_up, is_additive, worth_to_all
from sbcgame.analysis.question import require_game
from sbcgame.analysis.starting import allowed_partitions
from sbcgame.clock import tick, ticking
from sbcgame.exact import Value, is_extended
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.games.models import SharingGame
from sbcgame.partition import Coalition, Fragment, Partition, with_members

_Change: TypeAlias = tuple[Sequence[Coalition], Sequence[Coalition]]
"""The coalitions that end, and those that their members form."""

# A pass of greedy merging tries every pair of coalitions, which is too slow beyond so many.
_MOST_MERGED = 300
# More tries before a climb or a shake gives up find more, and leave less time for other starts.
_TRIES_PER_PLAYER = 20
# A longer memory lets a climb leave deeper local optima, and makes it converge later.
_LONGEST_MEMORY = 200


class Walk:
    """An allowed partition that changes a few coalitions at a time."""

    def __init__(self, game: Game, start: Partition, rising: bool, rng: random.Random) -> None:
        self.game = game
        self.rising = rising
        self.rng = rng
        self.allowed = allowed_in(game)
        self.additive = is_additive(game)
        function = game.welfare_function
        plain = not (function.additive or game.externalities or game.agents)
        self._minds_the_poorest = plain and bool(function.monotone) and rising != function.cost
        self._worth = lru_cache(2**16)(lambda one: worth_to_all(game, Fragment.from_sorted([one])))
        self._slack = lru_cache(2**16)(self._slack_of)
        self.restart(start)

    def restart(self, start: Iterable[Coalition]) -> None:
        self.groups = set(start)
        self.home = {player: one for one in self.groups for player in one}
        self.welfare = self._total(self.groups)

    def partition(self) -> Partition:
        return Partition.from_sorted(sorted(self.groups))

    def beats(self, one: Value, other: Value) -> bool:
        return bool(one > other if self.rising else one < other)

    def _total(self, groups: set[Coalition]) -> Value:
        if self.additive:
            parts = list(map(self._worth, ticking(groups)))
            if adds_up(parts[0]):
                return sum(parts[1:], parts[0])
        return self.game.welfare_value(Partition.from_sorted(sorted(groups)), shortcuts=False)

    def _slack_of(self, coalition: Coalition) -> Value:
        """The squared weight of a coalition that earns nothing. The sum grows as such weight gathers."""
        game = self.game
        if not isinstance(game, SharingGame) or type(game).worth is SharingGame.worth or self.allowed.labels:
            return 0
        if self.rising == game.welfare_function.cost:  # the search is for a bad partition
            return 0
        worth = game.worth(coalition)
        if is_extended(worth) or worth > 0:
            return 0
        return sum(map(game.weight, coalition)) ** 2

    def gathers(self, change: _Change) -> Value:
        """What decides between equal welfares: how much weight comes together where it earns nothing yet.

        That fills a bin towards being covered, or one that costs so that another empties. Failing that,
        whether the poorest of the players concerned gain, as a lowest payoff rises only once they all have.
        """
        old, new = change
        gathered = sum(map(self._slack, new)) - sum(map(self._slack, old))
        if gathered or not self._minds_the_poorest:
            return gathered
        before = self._rising_payoffs(old)
        after = self._rising_payoffs(new)
        if after == before:
            return 0
        return 1 if after > before else -1

    def _rising_payoffs(self, coalitions: Sequence[Coalition]) -> list[Value]:
        return sorted(paid for one in coalitions for paid in self.game.coalition_values(one).values())

    def welfare_after(self, change: _Change) -> Value | None:
        """None if the result is forbidden."""
        tick()
        old, new = change
        if not all(map(self.game.allows, new)):
            return None
        if not self.allowed.separable:
            changed = Partition(self.groups.difference(old).union(new))
            if not self.allowed.whole(changed):
                return None
        if self.additive and isinstance(self.welfare, int | Fraction):
            return sum(map(self._worth, new)) + (self.welfare - sum(map(self._worth, old)))
        return self._total(self.groups.difference(old).union(new))

    def make(self, change: _Change, welfare: Value) -> None:
        old, new = change
        self.groups.difference_update(old)
        self.groups.update(new)
        self.home.update({player: one for one in new for player in one})
        self.welfare = welfare

    def random_change(self) -> _Change:
        """A player moves, two swap or pair off, a coalition splits, or two merge or deal themselves anew."""
        rng = self.rng
        one = rng.randrange(self.game.player_count)
        other = rng.randrange(self.game.player_count)
        lot = rng.randrange(10)
        here = self.home[one]
        there = self.home[other]
        old = [here] if here == there else [here, there]
        stay = [player for player in here if player != one]
        hosts = [player for player in there if player != other]
        new: list[Iterable[int]]
        if lot == 9 or (here == there and lot > 5):  # the members are dealt anew into two
            mixed = [player for coalition in old for player in coalition]
            rng.shuffle(mixed)
            cut = rng.randrange(len(mixed))
            new = [mixed[:cut], mixed[cut:]]
        elif here == there or lot == 8:  # one goes alone
            old = [here]
            new = [stay, [one]]
        elif lot == 7:  # the two pair off
            new = [stay, hosts, [one, other]]
        elif lot == 6:  # their coalitions merge
            new = [here + there]
        elif lot >= 3:  # they swap
            new = [[*stay, other], [*hosts, one]]
        else:  # one joins the other
            new = [stay, (*there, one)]
        formed = [tuple(sorted(members)) for members in new if members]
        if self.allowed.labels:
            return self._labelled(old, formed)
        return old, formed

    def _labelled(self, old: list[Coalition], new: list[Coalition]) -> _Change:
        """The new coalitions take the old ones' labels or unused ones, mostly in order."""
        places = [*old, *self.allowed.openings(self.groups)]
        if self.rng.randrange(3) == 0:
            self.rng.shuffle(places)
        if len(new) > len(places):
            return old, old
        return old, list(map(with_members, places, new))

    def shake(self, changes: int) -> None:
        """Make so many random changes, whatever they do to the welfare; fewer if most are forbidden."""
        for _ in range(changes * _TRIES_PER_PLAYER):
            if not changes:
                return
            change = self.random_change()
            welfare = self.welfare_after(change)
            if welfare is not None:
                self.make(change, welfare)
                changes -= 1

    def merge_greedily(self) -> Iterator[Partition]:
        """In each pass, each coalition merges with the one that helps most, if any does."""
        merging = len(self.groups) <= _MOST_MERGED
        while merging:
            merging = False
            for one in sorted(self.groups):
                if one in self.groups and self._merge_with_the_best(one):
                    merging = True
            yield self.partition()

    def _merge_with_the_best(self, one: Coalition) -> bool:
        """False if no merger improves the welfare."""
        chosen = None
        top = self.welfare
        for other in sorted(self.groups - {one}):
            change = (one, other), (with_members(one, one + other),)
            welfare = self.welfare_after(change)
            if welfare is not None and self.beats(welfare, top):
                chosen = change
                top = welfare
        if chosen is None:
            return False
        self.make(chosen, top)
        return True

    def climb(self, memory: int) -> Iterator[Partition]:
        """Late acceptance: take a change that is no worse than the present, or than `memory` tries ago.

        It yields the best so far after each batch of tries, and ends where it was best.
        """
        players = self.game.player_count
        patience = players * min(players, _TRIES_PER_PLAYER) + memory * _TRIES_PER_PLAYER
        history = [self.welfare] * memory
        best = list(self.groups)
        top = self.welfare
        is_unreported = True
        last_progress = 0
        for step in count():
            change = self.random_change()
            welfare = self.welfare_after(change)
            past = history[step % memory]
            if welfare is not None and not (self.beats(self.welfare, welfare) and self.beats(past, welfare)):
                gathered = self.gathers(change) if welfare == self.welfare else 0
                if gathered >= 0:
                    self.make(change, welfare)
                is_better = self.beats(welfare, top)
                if is_better or (gathered > 0 and welfare == top):
                    best = list(self.groups)
                    top = welfare
                    last_progress = step
                    is_unreported = is_unreported or is_better
            history[step % memory] = self.welfare
            ended = step - last_progress > patience
            if is_unreported and (ended or step % (4 * players) == 0):
                is_unreported = False
                yield Partition.from_sorted(sorted(best))
            if ended:
                break
        self.restart(best)

    def explore(self, rounds: int | None) -> Iterator[Partition]:
        """Climb, then shake the best partition and climb again, so many times or for ever."""
        yield from self.climb(1)
        for done in count(1) if rounds is None else range(1, rounds + 1):
            best = self.partition()
            top = self.welfare
            most_changes = 2 + self.game.player_count // self.rng.choice((2, 10))
            self.shake(self.rng.randint(2, most_changes))
            yield from self.climb(self.rng.randint(1, min(10 * done, _LONGEST_MEMORY)))
            if self.beats(top, self.welfare):
                self.restart(best)


def first_allowed(game: Game) -> Partition | None:
    """The model's own start, or else any allowed partition; None if there is none."""
    start = game.initial_partition()
    if not game.forbidden(start):
        return start
    return next(allowed_partitions(game, game.players), None)


@guarded
def good_partitions(game: Game, rounds: int | None = 3, seed: int = 0) -> Iterator[Partition]:
    """Allowed partitions of ever better welfare, by greedy merging and local search. Nothing is proven.

    rounds: how often to shake the best one and search on; None goes on until the time limit.
    seed: of the random choices.

    >>> import sbcgame
    >>> game = sbcgame.new_game("additive", values=[[0, 2, -3], [2, 0, 1], [-3, 1, 0]])
    >>> list(good_partitions(game))[-1]
    Partition([[0, 1], [2]])
    """
    require_game(game)
    start = first_allowed(game)
    if start is None:
        return
    yield start
    walk = Walk(game, start, not game.welfare_function.cost, random.Random(seed))
    top = walk.welfare
    for stage in (walk.merge_greedily(), walk.explore(rounds)):
        for partition in stage:
            welfare = game.welfare_value(partition, shortcuts=False)
            if walk.beats(welfare, top):
                top = welfare
                yield partition
