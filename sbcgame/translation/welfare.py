"""The welfare of a partition, and all the welfares that a game can reach, as values with their conditions."""

from collections.abc import Callable, Iterable
from itertools import chain
from operator import add
from typing import TypeAlias

from sbcgame.caching import cached_per_space
from sbcgame.clock import tick
from sbcgame.exact import leading
from sbcgame.games.enumeration import subsets
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.partition import Coalition, Fragment, Partition
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.values import Guarded, Term, Traced, options_of
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space

Verify: TypeAlias = Callable[[Partition, Guarded], None]
"""Checks a partition's traced welfare against the plain code, and raises if they differ."""


def welfare_of(space: Space, partition: Partition, verify: Verify) -> Guarded:
    """Each value that the partition's welfare can have, with its condition. It is traced and verified once.

    In a game that forbids the partition, none of the conditions is true. Of a welfare that is a tuple, only
    the leading entry counts.
    """
    tracer = space.tracer

    def follow() -> Guarded:
        def cases() -> Traced:
            welfare = tracer.call(space.game.welfare_value, partition)
            first = tracer.merged([(guard, leading(each)) for guard, each in options_of(welfare)])
            return list(options_of(tracer.pruned(first)))

        allowed = tracer.allowed(partition)
        found = tracer.where(allowed, cases)
        if type(found) is not list:  # no game allows the partition
            return []
        return [(space.logic.all([allowed, guard]), each) for guard, each in found]

    known = _welfares(space, type(partition))
    if partition not in known:
        outcomes = space.traced(f"the welfare function {space.games.welfare.name}", follow)
        verify(partition, outcomes)
        known[partition] = outcomes
    return known[partition]


@cached_per_space
def _welfares(space: Space, kind: type[Partition]) -> dict[Partition, Guarded]:
    """The welfares that have been traced and verified. A fragment is kept apart from the equal partition."""
    return {}


@cached_per_space
def _reachable(space: Space) -> dict[tuple[bool, LabelKinds | None], Guarded]:
    """What `reachable` has found, by whether it went coalition by coalition, and by the kinds of label."""
    return {}


def reachable(space: Space, by_coalitions: bool, verify: Verify, kinds: LabelKinds | None = None) -> Guarded:
    """Each welfare, with the condition that some partition has it. Several conditions may hold at once.

    kinds: the labels that the welfare and the model treat alike.
    """
    known = _reachable(space)
    key = by_coalitions, kinds
    if key not in known:
        if by_coalitions:
            known[key] = space.traced(
                f"the welfare function {space.games.welfare.name}", lambda: _sums(space, verify)
            )
        else:
            partitions = (each for each in partitions_in(space.game) if kinds is None or kinds.is_first(each))
            every = (option for each in partitions for option in welfare_of(space, each, verify))
            known[key] = _grouped(space, every)
    return known[key]


def _sums(space: Space, verify: Verify) -> Guarded:
    """The reachable values of an additive welfare, by dynamic programming over the sets of players.

    A set reaches what its first player's coalition has, plus what the rest of the set reaches.
    """
    reached: dict[Coalition, Guarded] = {(): [(TRUE, 0)]}
    everyone = tuple(range(space.players))
    # The first player's coalition is chosen first, so only the last set contains that player.
    for players in chain(subsets(everyone[1:]), [everyone]):
        options = []
        for partners in subsets(players[1:], smallest=0):
            tick()
            rest = reached[tuple([player for player in players[1:] if player not in partners])]
            for own, welfare in welfare_of(space, Fragment.from_sorted([(players[0], *partners)]), verify):
                options += [
                    (space.logic.all([own, g]), space.tracer.operate(add, welfare, more)) for g, more in rest
                ]
        reached[players] = _grouped(space, options)
    return reached[everyone]


def _grouped(space: Space, options: Iterable[tuple[Formula, Traced]]) -> Guarded:
    """Each welfare once, with its conditions joined by "or". Those that no game reaches are dropped."""
    groups: dict[object, tuple[list[Formula], Traced]] = {}
    for guard, welfare in options:
        tick()
        key = welfare.ratio if type(welfare) is Term else welfare
        guards, _ = groups.setdefault(key, ([], welfare))
        guards.append(guard)
    joined = [(space.logic.any(guards), welfare) for guards, welfare in groups.values()]
    return [(guard, welfare) for guard, welfare in joined if guard != FALSE]
