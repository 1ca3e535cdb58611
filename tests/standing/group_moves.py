"""Concepts in which several players move, or none."""

from fractions import Fraction
from itertools import combinations, permutations

import styles
from sbcgame import Deviation, breakaways, joint_moves, migrations, regroupings
from sbcgame_sbc.requirements import make_rational, rational
from standing.entry import ANY_MODEL, ENTRIES, NETWORKS, SHARING, Entry
from standing.single_moves import PAIRS, concept

HEREDITARY = {"anonymous": True, "locality": "hereditary"}
UNLABELLED = (*NETWORKS, *SHARING, "ordinal")


@concept("core", ANY_MODEL, **HEREDITARY)
def small_core(game, partition, largest=3):
    for move in breakaways(game, partition, largest=largest):
        if move.benefits(move.movers):
            yield move


@concept("strict-core", **HEREDITARY)
def half_of_the_group_gains(game, partition):
    for move in breakaways(game, partition, willing=True):
        if 2 * sum(move.benefits(p) for p in move.movers) >= len(move.movers):
            yield move


@concept("core", **HEREDITARY)
def core_with_transfers(game, partition):
    for move in breakaways(game, partition):
        if sum(move.gain(p) for p in move.movers) > 0:
            yield move


@concept("core", **HEREDITARY)
def contractual_core(game, partition):
    for move in breakaways(game, partition):
        if move.benefits(move.movers) and not move.harms(move.deserted):
            yield move


@concept("core", **HEREDITARY)
def epsilon_core(game, partition, epsilon=Fraction(1, 4)):
    for move in breakaways(game, partition, willing=True):
        if min(after - before for before, after in map(move.change, move.movers)) > epsilon:
            yield move


@concept("core", **PAIRS)
def no_secession(game, partition):
    for move in breakaways(game, partition):
        homes = {partition.coalition_of(player) for player in move.movers}
        if len(homes) == 1 and move.benefits(move.movers):
            yield move


@concept("core", anonymous=False)
def groups_need_player_0(game, partition):
    for move in breakaways(game, partition):
        if 0 in move.movers and move.benefits(move.movers):
            yield move


@concept(models=ANY_MODEL, **PAIRS)
def no_migration(game, partition):
    for move in migrations(game, partition):
        if move.benefits(move.movers):
            yield move


@concept("individual", **PAIRS)
def groups_migrate(game, partition):
    for move in migrations(game, partition, groups=True):
        if move.benefits(move.movers) and not move.harms(move.hosts):
            yield move


@concept("core", **PAIRS)
def hosts_outvote_the_fired(game, partition):
    for move in migrations(game, partition, firing=True):
        if move.benefits(move.members) and len(move.fired) <= len(move.hosts):
            yield move


@concept("fne1", ("sbc",), requires=rational, repair=make_rational, **PAIRS)
def minimal_covers_only(game, partition):
    for move in migrations(game, partition, firing=True):
        if game.is_minimal(move.members) and move.benefits(move.movers) and len(move.fired) <= 1:
            yield move


@concept("strong-nash", **HEREDITARY)
def two_move_at_once(game, partition):
    for move in joint_moves(game, partition, gaining=True):
        if len(move.movers) <= 2:
            yield move


@concept("strong-individual", anonymous=True)
def joint_move_with_consent(game, partition):
    for move in joint_moves(game, partition, willing=True):
        if move.benefits_any(move.movers) and not move.harms(move.hosts):
            yield move


@concept("pareto", anonymous=True, selfish=False)
def two_gain_and_nobody_loses(game, partition):
    for move in regroupings(game, partition):
        if not move.harms(game.players) and sum(map(move.benefits, game.players)) >= 2:
            yield move


@concept("core", UNLABELLED, **PAIRS)
def no_merger(game, partition):
    for one, other in combinations(partition, 2):
        move = Deviation(game, partition, movers=one + other, formed=[one + other])
        if move.benefits_any(move.movers) and not move.harms(move.movers):
            yield move


@concept("core", UNLABELLED, **PAIRS)
def no_expulsion(game, partition):
    for coalition in partition:
        for outcast in coalition:
            rest = [player for player in coalition if player != outcast]
            if rest:
                move = Deviation(game, partition, movers=rest, formed=[rest])
                if move.benefits(rest):
                    yield move


@concept("envy-free", (*NETWORKS, "sbc"), **PAIRS)
def justified_envy(game, partition):
    for here, there in permutations(partition, 2):
        for player in here:
            for envied in there:
                hosts = [other for other in there if other != envied]
                if hosts:
                    move = Deviation(game, partition, movers=[player], formed=[[player, *hosts]])
                    if move.benefits(player) and move.benefits(hosts):
                        yield move


@concept("perfect", **PAIRS)
def bounded_inequality(game, partition, gap=1):
    paid = game.payoff_values(partition).values()
    if max(paid) - min(paid) > gap:
        yield "the payoffs are too far apart"


concept("exchange", UNLABELLED, **PAIRS)(styles.swap)
concept("core", **HEREDITARY)(styles.by_a_factor)
concept("pareto", anonymous=True)(styles.popular)

# Bundled concepts, which bring their shortcuts.
ENTRIES.append(Entry("bundled-sne", "sne", rival="fne3", models=("sbc",)))
ENTRIES.append(Entry("bundled-core", "core", rival="strict-core", models=ANY_MODEL))
ENTRIES.append(Entry("bundled-nash", "nash", rival="joint-majority", models=ANY_MODEL))
