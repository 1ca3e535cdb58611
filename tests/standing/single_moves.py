"""Concepts in which one player moves."""

import math
import statistics
from fractions import Fraction

import sbcgame
import styles
from sbcgame import unilateral_moves
from standing.entry import ANY_MODEL, ENTRIES, NETWORKS, ONE_MOVER, SHARING, Entry, enters_as

PAIRS = {"anonymous": True, "locality": "pairs"}


def concept(rival="nash", models=ONE_MOVER, reads_order=False, **declared):
    """Make the function a concept with these declarations, and enter it."""

    def enter(function):
        made = sbcgame.concept(function.__name__.replace("_", "-"), **declared)(function)
        return enters_as("concept", rival=rival, models=models, reads_order=reads_order)(made)

    return enter


# Loops with flags


@concept("individual", ANY_MODEL, **PAIRS)
def veto_by_flag(game, partition):
    for move in unilateral_moves(game, partition):
        welcome = True
        for host in move.hosts:
            if move.harms(host):
                welcome = False
                break
        if welcome and move.benefits(move.movers):
            yield move


@concept("contractual", **PAIRS)
def veto_by_for_else(game, partition):
    for move in unilateral_moves(game, partition):
        if not move.benefits(move.movers):
            continue
        for player in move.hosts + move.deserted:
            if move.harms(player):
                break
        else:
            yield move


@concept("individual", **PAIRS)
def sponsor_and_no_veto(game, partition):
    for move in unilateral_moves(game, partition):
        sponsored = not move.hosts
        vetoed = False
        for host in move.hosts:
            if move.benefits(host):
                sponsored = True
            elif move.harms(host):
                vetoed = True
        if move.benefits(move.movers) and sponsored and not vetoed:
            yield move


@concept(**PAIRS)
def flag_in_nested_loops(game, partition):
    for move in unilateral_moves(game, partition):
        veto = False
        for group in (move.hosts, move.deserted):
            for player in group:
                if move.harms(player):
                    veto = True
        dumped = move.benefits(move.deserted) and len(move.deserted) >= 2
        if move.benefits(move.movers) and not (veto and dumped):
            yield move


@concept(**PAIRS)
def count_in_nested_loops(game, partition):
    for move in unilateral_moves(game, partition):
        objections = 0
        for group in (move.hosts, move.deserted):
            for player in group:
                if move.harms(player):
                    objections += 1
        if move.benefits(move.movers) and objections < 3:
            yield move


@concept(**PAIRS)
def no_quarrel_among_hosts(game, partition):
    for move in unilateral_moves(game, partition):
        quarrel = False
        for one in move.hosts:
            for other in move.hosts:
                if move.benefits(one) and move.harms(other):
                    quarrel = True
        if move.benefits(move.movers) and not quarrel:
            yield move


@concept("contractual-nash", anonymous=True)
def flag_that_is_taken_back(game, partition):
    for move in unilateral_moves(game, partition):
        free = True
        for partner in move.deserted:
            if move.harms(partner):
                free = False
        for host in move.hosts:
            if move.benefits(host) and len(move.hosts) > 1:
                free = True
        if free and move.benefits(move.movers):
            yield move


# Votes and quotas


@concept("majority-in", ANY_MODEL, **PAIRS)
def two_thirds_of_the_hosts(game, partition):
    for move in unilateral_moves(game, partition):
        ayes = sum(not move.harms(host) for host in move.hosts)
        if move.benefits(move.movers) and 3 * ayes >= 2 * len(move.hosts):
            yield move


@concept("individual", **PAIRS)
def quota(game, partition, share=Fraction(1, 2)):
    for move in unilateral_moves(game, partition):
        ayes = [host for host in move.hosts if move.benefits(host)]
        if move.benefits(move.movers) and len(ayes) >= share * len(move.hosts):
            yield move


ENTRIES.append(Entry("quota-of-a-third", quota.using("1/3"), rival="nash"))


@concept("individual", **PAIRS)
def two_black_balls(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and len([p for p in move.hosts if move.harms(p)]) < 2:
            yield move


@concept("joint-majority", **PAIRS)
def hosts_vote_twice(game, partition):
    for move in unilateral_moves(game, partition):
        score = 0
        for host in move.hosts:
            score += 2 * (move.benefits(host) - move.harms(host))
        for partner in move.deserted:
            score += move.benefits(partner) - move.harms(partner)
        if move.benefits(move.movers) and score >= 0:
            yield move


@concept(**PAIRS)
def quota_rounded_up(game, partition):
    for move in unilateral_moves(game, partition):
        needed = math.ceil(len(move.hosts) / 2)
        if move.benefits(move.movers) and sum(move.benefits(p) for p in move.hosts) >= needed:
            yield move


@concept(**PAIRS)
def quota_rounded_down(game, partition):
    for move in unilateral_moves(game, partition):
        objections = sum(move.harms(p) for p in move.deserted)
        if move.benefits(move.movers) and objections <= len(move.deserted) // 2:
            yield move


@concept(selfish=False, **PAIRS)
def poaching(game, partition):
    for move in unilateral_moves(game, partition, alone=False):
        if not move.harms(move.movers) and move.benefits(move.hosts):
            yield move


@concept(**PAIRS)
def only_to_larger_coalitions(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and len(move.hosts) >= len(move.deserted):
            yield move


@concept("contractual")
def either_side_agrees(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and not (move.harms(move.hosts) and move.harms(move.deserted)):
            yield move


@concept("individually-rational", individually_rational=True, **PAIRS)
def alone_or_invited(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and (not move.hosts or move.benefits_any(move.hosts)):
            yield move


def margin(move, voters):
    return sum(move.benefits(p) for p in voters) - sum(move.harms(p) for p in voters)


@concept("separate-majority", **PAIRS)
def margins_by_a_helper(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and min(margin(move, move.hosts), margin(move, move.deserted)) >= 0:
            yield move


def tolerating(most):
    def tolerant(game, partition):
        for move in unilateral_moves(game, partition):
            if move.benefits(move.movers) and sum(map(move.harms, move.hosts + move.deserted)) <= most:
                yield move

    tolerant.__name__ = f"tolerates_{most}"
    return tolerant


# Two closures share their code, and must not share what is made of it.
concept("contractual", **PAIRS)(tolerating(0))
concept("contractual", **PAIRS)(tolerating(1))


# Thresholds

MOVING_COST = 1


@concept(**PAIRS)
def moving_costs(game, partition):
    for move in unilateral_moves(game, partition):
        if move.gain(move.movers[0]) > MOVING_COST:
            yield move


@concept(**PAIRS)
def gains_at_least(game, partition, least=Fraction(1, 6)):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if after - before >= least:
            yield move


ENTRIES.append(Entry("gains-a-fortune", gains_at_least.using(10**8), rival="nash", models=NETWORKS))


@concept(**PAIRS)
def gains_a_tenth(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if after > before + abs(before) * Fraction(1, 10):
            yield move


@concept(**PAIRS)
def gains_a_tenth_in_floats(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if after > before and after > 1.1 * before:
            yield move


@concept(**PAIRS)
def satisficing(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if before <= 0 < after:
            yield move


@concept("individual", **PAIRS)
def hosts_bear_small_losses(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and all(move.gain(host) >= -1 for host in move.hosts):
            yield move


@concept("contractual", **PAIRS)
def compensates_the_losers(game, partition):
    for move in unilateral_moves(game, partition):
        damages = 0
        for player in move.hosts + move.deserted:
            if move.harms(player):
                damages -= move.gain(player)
        if move.gain(move.movers[0]) - damages > 0:
            yield move


@concept(**PAIRS)
def raises_the_product(game, partition):
    for move in unilateral_moves(game, partition):
        changes = [move.change(player) for player in move.members]
        if move.benefits(move.movers) and math.prod(b for _, b in changes) >= math.prod(
            a for a, _ in changes
        ):
            yield move


# Means


@concept(**PAIRS)
def mean_by_division(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = zip(*map(move.change, move.members), strict=True)
        if move.benefits(move.movers) and sum(after) / len(after) - sum(before) / len(before) >= 1:
            yield move


@concept(**PAIRS)
def mean_by_fraction(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = zip(*map(move.change, move.members), strict=True)
        if move.benefits(move.movers) and Fraction(sum(after) - sum(before), len(after)) >= Fraction(1, 3):
            yield move


@concept("individual", **PAIRS)
def mean_gain_of_the_hosts(game, partition):
    for move in unilateral_moves(game, partition, alone=False):
        if move.benefits(move.movers) and sum(move.gain(p) for p in move.hosts) / len(move.hosts) >= 0:
            yield move


@concept(**PAIRS)
def ratio_of_payoffs(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if after > before and (before <= 0 or after / before > Fraction(4, 3)):
            yield move


@concept(anonymous=True)
def only_the_poor_move(game, partition):
    paid = game.payoff_values(partition)
    mean = statistics.mean(map(Fraction, paid.values()))
    for move in unilateral_moves(game, partition):
        if paid[move.movers[0]] <= mean and move.benefits(move.movers):
            yield move


# Sorting, tuples and infinity


@concept(selfish=False, **PAIRS)
def leximin_of_the_members(game, partition):
    for move in unilateral_moves(game, partition):
        changes = [move.change(player) for player in move.members]
        if sorted(after for _, after in changes) > sorted(before for before, _ in changes):
            yield move


@concept("majority-in", **PAIRS)
def median_host(game, partition):
    for move in unilateral_moves(game, partition):
        gains = sorted(move.gain(host) for host in move.hosts)
        if move.benefits(move.movers) and (not gains or gains[len(gains) // 2] >= 0):
            yield move


@concept("individual", **PAIRS)
def worst_hit_host(game, partition):
    for move in unilateral_moves(game, partition):
        greatest_loss = -math.inf
        for host in move.hosts:
            greatest_loss = max(greatest_loss, -move.gain(host))
        if move.benefits(move.movers) and move.gain(move.movers[0]) > greatest_loss:
            yield move


@concept(selfish=False, **PAIRS)
def company_breaks_ties(game, partition):
    for move in unilateral_moves(game, partition):
        before, after = move.change(move.movers[0])
        if (after, len(move.hosts)) > (before, len(move.deserted)):
            yield move


# Requirements, and concepts within concepts


def nobody_is_alone_twice(game, partition):
    return sum(len(coalition) == 1 for coalition in partition) <= 1


@concept(requires=nobody_is_alone_twice, **PAIRS)
def nash_with_one_loner(game, partition):
    for move in unilateral_moves(game, partition, alone=False):
        if move.benefits(move.movers):
            yield move


def nobody_pays(game, partition):
    if min(game.payoff_values(partition).values()) < 0:
        return "somebody is paid less than nothing"
    return True


@concept("individual", (*NETWORKS, "clubs"), requires=nobody_pays, **PAIRS)
def individual_without_debts(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and not move.harms(move.hosts):
            yield move


@concept("individual", anonymous=True)
def individual_and_exchange(game, partition):
    for name in ("individual", "exchange"):
        verdict = sbcgame.check(game, partition, name)
        if not verdict:
            yield f"it is not {name} stable"


# The model's own numbers


@concept("individual", NETWORKS, **PAIRS)
def needs_a_friend(game, partition):
    for move in unilateral_moves(game, partition):
        (mover,) = move.movers
        if move.benefits(mover) and any(game.values[host][mover] > 0 for host in move.hosts):
            yield move


@concept(models=("sbc", "sbp", "load-balancing"), **PAIRS)
def votes_by_weight(game, partition):
    for move in unilateral_moves(game, partition):
        against = sum(game.weight(p) for p in move.hosts if move.harms(p))
        if move.benefits(move.movers) and against <= game.weight(move.movers[0]):
            yield move


@concept("ne", ("sbc", "ordinal"), **PAIRS)
def leaves_no_bin_uncovered(game, partition):
    for move in unilateral_moves(game, partition, alone=False):
        was_covered = game.covers(partition.coalition_of(move.movers[0]))
        if move.benefits(move.movers) and (not was_covered or game.covers(move.deserted)):
            yield move


# Players' numbers and machines' labels


@concept(anonymous=False)
def player_0_has_a_veto(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and not move.harms(0):
            yield move


@concept("individual", anonymous=False, locality="pairs")
def the_eldest_host_decides(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and not (move.hosts and move.harms(min(move.hosts))):
            yield move


@concept(reads_order=True)
def only_even_players_move(game, partition):
    for move in unilateral_moves(game, partition):
        if move.movers[0] % 2 == 0 and move.benefits(move.movers):
            yield move


@concept(models=("load-balancing",), anonymous=True)
def only_to_later_machines(game, partition):
    for move in unilateral_moves(game, partition):
        (mover,) = move.movers
        if (
            move.benefits(mover)
            and move.result.coalition_of(mover).label > partition.coalition_of(mover).label
        ):
            yield move


@concept(models=("load-balancing",))
def nobody_leaves_machine_0(game, partition):
    for move in unilateral_moves(game, partition):
        if move.benefits(move.movers) and partition.coalition_of(move.movers[0]).label != 0:
            yield move


# Those of the tracer's styles that are true to these declarations, and some that keep state between moves

for style in (styles.votes, styles.share_of_votes, styles.narrow_window, styles.side_payments):
    concept(**PAIRS)(style)
for style in (styles.own_classes, styles.leximin, styles.passes_on_a_verdict):
    concept(anonymous=True)(style)
# These two ask for a coalition's payoffs by its members, without a label or the other coalitions.
concept("contractual-nash", NETWORKS, **PAIRS)(styles.helpers)
concept("nash", (*NETWORKS, *SHARING), anonymous=True)(styles.looks_ahead)
for style in (styles.keeps_the_best, styles.best_by_key):
    concept(anonymous=False)(style)
