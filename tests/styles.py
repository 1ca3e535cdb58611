"""Concepts in many styles of Python, for the tests of proofs. They need not make sense as concepts."""

import copy
import enum
import functools
import itertools
import logging
import math
import operator
import random
import statistics
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, combinations, product
from typing import NamedTuple

import sympy

import sbcgame
from sbcgame import breakaways, regroupings
from sbcgame import unilateral_moves as moves

FOLLOWED, REFUSED = [], []


def followed(function):
    FOLLOWED.append(sbcgame.concept(function.__name__)(function))
    return function


def refused(function):
    REFUSED.append(sbcgame.concept(function.__name__)(function))
    return function


@followed
def swap(game, partition):
    for here, there in combinations(partition, 2):
        for pair in product(here, there):
            formed = [set(here) ^ set(pair), set(there) ^ set(pair)]
            move = sbcgame.Deviation(game, partition, movers=pair, formed=formed)
            if move.benefits(pair):
                yield move


@followed
def returns_a_generator(game, partition):
    return (
        m for m in moves(game, partition) if m.benefits(m.movers) and all(m.gain(p) >= 0 for p in m.hosts)
    )


@followed
def returns_a_list(game, partition):
    found = []
    for move in moves(game, partition):
        if move.benefits(move.movers):
            found.append(move)
    return found[1:]


@followed
def votes(game, partition):
    for move in moves(game, partition):
        ayes = sum(move.benefits(p) for p in move.hosts)
        noes = sum(1 for p in move.hosts + move.deserted if move.harms(p))
        if move.benefits(move.movers) and ayes >= noes:
            yield move


@followed
def popular(game, partition):
    for move in regroupings(game, partition):
        pairs = list(zip(move.payoffs_before, move.payoffs_after, strict=True))
        if len([1 for a, b in pairs if b > a]) > len([1 for a, b in pairs if b < a]):
            yield move


@followed
def share_of_votes(game, partition):
    for move in moves(game, partition):
        ayes = [p for p in move.members if not move.harms(p)]
        if move.benefits(move.movers) and len(ayes) / len(move.members) > 0.6:
            yield move


@followed
def narrow_window(game, partition):
    for move in moves(game, partition):
        if Fraction(1, 7) < move.gain(move.movers[0]) <= sympy.Rational(1, 3):
            yield move


@followed
def by_a_factor(game, partition, factor=Fraction(3, 2)):
    for move in breakaways(game, partition):
        before, after = move.payoffs_before, move.payoffs_after
        if all(after[p] > factor * before[p] for p in move.movers):
            yield move


@followed
def side_payments(game, partition):
    for move in moves(game, partition):
        if sum(max(move.gain(p), 0) for p in move.movers) > abs(min([0, *map(move.gain, move.hosts)])):
            yield move


@followed
def second_chance(game, partition):
    """State: only the second improving move counts."""
    count = 0
    for move in moves(game, partition):
        if move.benefits(move.movers):
            count += 1
            if count == 2:
                yield move


@followed
def right_after_another(game, partition):
    previous = False
    for move in moves(game, partition):
        good = move.benefits(move.movers)
        if good and previous:
            yield move
        previous = good


@followed
def gives_up_early(game, partition):
    for move in moves(game, partition):
        if move.harms(move.movers):
            break
        if not move.benefits(move.movers):
            continue
        yield move
        return
    else:
        yield "nobody would lose"


@followed
def keeps_the_best(game, partition):
    best, chosen = -math.inf, None
    for move in moves(game, partition):
        if (gain := move.gain(move.movers[0])) > best:
            best, chosen = gain, move
    if chosen is not None and best > 0 and not chosen.harms(chosen.hosts):
        yield chosen


@followed
def best_by_key(game, partition):
    for player in partition.players:
        own = [m for m in moves(game, partition) if m.movers == (player,) and m.benefits(player)]
        if own and not (top := max(own, key=lambda m: m.gain(m.movers[0]))).harms(top.hosts):
            yield top


@followed
def once_for_each_player(game, partition):
    seen = set()
    for move in moves(game, partition):
        if move.movers in seen and move.benefits(move.movers):
            yield move
        elif move.harms(move.movers):
            seen.add(move.movers)


@followed
def tallies(game, partition):
    wishes, places, tally = Counter(), defaultdict(list), dict.fromkeys(partition.players, 0)
    for move in moves(game, partition):
        (mover,) = move.movers
        if move.benefits(mover):
            tally[mover] += 1
            if move.hosts:
                wishes[move.hosts] += 1
                places[mover].append(move.hosts)
    if max(tally.values()) > 1 or any(n > 1 for n in wishes.values()) or len(places) > 2:
        yield "too restless"


@followed
def counter_in_a_list(game, partition):
    count = [0]

    def note(move):
        if move.benefits(move.movers):
            count[0] += 1

    for move in moves(game, partition):
        note(move)
    if count[0] % 2:
        yield f"{count[0]} moves"


@followed
def counter_in_a_closure(game, partition):
    count = 0

    def note(move):
        nonlocal count
        count += move.benefits(move.movers)
        if count > 2:
            count = 0

    for move in moves(game, partition):
        note(move)
    if count == 1:
        yield "one"


@functools.cache
def _payoff(game, coalition, player):
    return game.coalition_values(coalition)[player]


def _improving(game, partition, *, by=0):
    for move in moves(game, partition):
        (mover,) = move.movers
        if _payoff(game, move.members, mover) > _payoff(game, partition.coalition_of(mover), mover) + by:
            yield move


@followed
def helpers(game, partition):
    yield from filter(lambda move: not move.harms(move.deserted), _improving(game, partition))


@followed
def first_or_none(game, partition):
    move = next(chain(_improving(game, partition, by=1), _improving(game, partition)), None)
    if move and move.hosts:
        yield move


@followed
def looks_ahead(game, partition):
    for move in _improving(game, partition):
        if sbcgame.check(game, move.result, "nash"):
            yield move


@followed
def raises_welfare(game, partition):
    for other in sbcgame.partitions(game):
        if game.welfare(other) > game.welfare(partition):
            yield f"{other} has {game.welfare(other)}"


@followed
def leximin(game, partition):
    for move in moves(game, partition):
        if len(move.members) == 2 and sorted(move.payoffs_after)[:2] > sorted(move.payoffs_before)[:2]:
            yield move


@followed
def caught_error(game, partition):
    for move in moves(game, partition):
        try:
            share = Fraction(sum(map(move.benefits, move.hosts)), sum(map(move.harms, move.deserted)))
            first = [p for p in move.members if move.benefits(p)][0]  # noqa: RUF015
        except ZeroDivisionError:
            share, first = 1, None
        except IndexError:
            continue
        with suppress(ValueError):
            share += min(p for p in move.hosts if move.harms(p))
        if share >= 1 and first != 0 and move.benefits(move.movers):
            yield move


@followed
def raised_error(game, partition):
    def veto(move):
        if move.harms(move.hosts):
            raise LookupError(f"{move}")
        return move.benefits(move.movers)

    for move in moves(game, partition):
        try:
            if veto(move):
                yield move
        except LookupError:
            pass


@followed
def works_through_a_queue(game, partition):
    waiting, rounds = [m for m in moves(game, partition) if m.movers == (0,)], 0
    while waiting:
        move = waiting.pop()
        rounds += 1
        if move.harms(0):
            break
    if rounds > 1:
        yield "{} rounds".format(rounds)  # noqa: UP032


class Ballot(NamedTuple):
    player: int
    gain: object


@dataclass
class Threshold:
    least: object

    def passes(self, ballot):
        return ballot.gain > self.least


class Judge:
    def __init__(self, move):
        self.ballots = [Ballot(p, move.gain(p)) for p in move.members]

    @property
    def content(self):
        return all(map(Threshold(0).passes, self.ballots))


@followed
def own_classes(game, partition):
    yield from (move for move in moves(game, partition) if Judge(move).content)


@followed
def library_functions(game, partition):
    for at, move in enumerate(itertools.islice(moves(game, partition), 5)):
        total = functools.reduce(operator.add, (move.gain(p) for p in move.movers), 0)
        if total > statistics.mean([0, at % 2]) and {p for p in move.members if move.benefits(p)} >= {
            *move.hosts
        }:
            yield move


@followed
def equal_payoffs(game, partition):
    paid = game.payoffs(partition)
    if paid[0] in paid[1:] or paid.count(0) > 1:
        yield "a tie: " + ", ".join(str(each) for each in paid)


class Vote(enum.Enum):
    YES, NO = 1, 2


@followed
def matches(game, partition):
    for move in moves(game, partition):
        match move, [p for p in move.members if move.harms(p)], Vote(1 + move.harms(move.deserted)):
            case _, [], Vote.YES:
                yield from [move] * move.benefits(move.movers)
            case sbcgame.Deviation(hosts=() | (0,)), [_], _:
                continue
            case _, [first, *others] as losers, Vote.NO if first > 0 and not others:
                yield from [move] * (losers != list(move.movers))
            case None | "never":
                yield move


@followed
def sympy_functions(game, partition):
    for move in moves(game, partition):
        gains = [move.gain(player) for player in move.members]
        logging.getLogger(__name__).debug("gains: %s", gains)
        if (
            sympy.Max(*gains).is_positive
            and sympy.Abs(sympy.Min(*gains)) <= statistics.mean(map(Fraction, gains)) * 3
        ):
            yield from [move] * (sympy.sign(gains[0]) != sympy.S(-1))


@followed
def second_best(game, partition):
    options = [move for move in moves(game, partition) if not move.harms(move.movers)]
    options.sort(key=lambda move: (move.gain(move.movers[0]), len(move.hosts)), reverse=True)
    yield from (move for at, move in enumerate(options, 1) if at == 2 and 0 not in move.movers)


@followed
def edits_lists(game, partition):
    for player in game.players:
        lists = copy.deepcopy(partition.to_lists())
        next(each for each in lists if player in each).remove(player)
        lists[-1].append(player)
        if game.payoffs([each for each in lists if each])[player] > game.payoffs(partition)[player]:
            yield f"{player} joins the last"


@dataclass
class Count:
    against: int = 0
    friends: list = field(default_factory=list)

    def cast(self, move, player):
        if move.harms(player):
            self.against += 1
        elif move.benefits(player):
            self.friends.append(player)


@followed
def counts_in_an_object(game, partition):
    ballot = Count()
    for move in moves(game, partition):
        ballot.cast(move, operator.attrgetter("movers", "hosts")(move)[0][0])
        if len(ballot.friends) > ballot.against + 1:
            yield move


@followed
def passes_on_a_verdict(game, partition):
    if len(partition) > 1 and not (verdict := sbcgame.check(game, partition, "nash")):
        yield verdict.deviation


@refused
def knows_a_move_again(game, partition):
    earlier = list(moves(game, partition))
    yield from (move for move in moves(game, partition) if all(move is not other for other in earlier))


@refused
def takes_a_truth_for_one(game, partition):
    yield from (move for move in moves(game, partition) if (move.gain(move.movers[0]) > 0) != 1)


@refused
def hides_that_sympy_adds_no_truths(game, partition):
    for move in moves(game, partition):
        try:
            sum(move.gain(player) > 0 for player in move.members)
        except TypeError:
            yield move


@refused
def changes_what_it_yielded(game, partition):
    def growing():
        found = []
        for player in game.players:
            found += [player] * bool(1000 < game.payoffs(partition)[player] < 1001)
            yield found

    yield from ("none yet" for found in growing() if not found)


@refused
def changes_an_object_under_a_generator(game, partition):
    ballot = Count()
    for move in (move for move in moves(game, partition) if not ballot.against):
        ballot.cast(move, move.movers[0])
    yield from ["friends"] * len(ballot.friends)


@refused
def calls_in_an_unknown_form(game, partition):
    yield from ["odd"] * pow(len(partition), 2, 2)


@refused
def rounds_down(game, partition):
    for move in moves(game, partition):
        if int(move.gain(move.movers[0]) * 3) > 0:
            yield move


@refused
def set_of_payoffs(game, partition):
    if len(set(game.payoffs(partition))) > 2:
        yield "unequal"


@refused
def hides_its_conversion(game, partition):
    for move in moves(game, partition):
        try:
            gain = float(move.gain(move.movers[0]))
        except BaseException:
            gain = 0
        if gain > 0:
            yield move


@refused
def reads_the_text(game, partition):
    for move in moves(game, partition):
        if "7" in str(move.gain(move.movers[0])):
            yield move


@refused
def reads_the_denominator(game, partition):
    for move in moves(game, partition):
        if getattr(move.gain(move.movers[0]), "q", 1) == 97:
            yield move


@refused
def asks_for_the_class(game, partition):
    for move in moves(game, partition):
        if isinstance(move.gain(move.movers[0]), sympy.Integer) and move.benefits(move.movers):
            yield move


@refused
def indexes_by_a_payoff(game, partition):
    if range(100)[game.payoff_values(partition)[0]] == 77:
        yield "just that"


@refused
def computes_in_floats(game, partition):
    for move in moves(game, partition):
        if move.payoffs_after[move.movers[0]] > 1.1 * move.payoffs_before[move.movers[0]]:
            yield move


@refused
def may_divide_by_zero(game, partition):
    for move in moves(game, partition):
        with suppress(ZeroDivisionError):
            if 1 / move.gain(move.movers[0]) > 3:
                yield move


CALLS, TICKETS = [], itertools.count()


@refused
def remembers_calls(game, partition):
    CALLS.append(partition)
    yield from ["tired"] * (len(CALLS) > 10**6)


@refused
def draws_tickets(game, partition):
    yield from ["tired"] * (next(TICKETS) > 10**6)


@refused
def remembers_in_a_default(game, partition, seen={}):  # noqa: B006
    seen[partition] = 1
    yield from ["tired"] * (len(seen) > 10**6)


@refused
def remembers_in_the_game(game, partition):
    game.memo["calls"] = game.memo.get("calls", 0) + 1
    yield from ["tired"] * (game.memo["calls"] > 10**6)


@refused
def tosses_a_coin(game, partition):
    yield from ["unlucky"] * (random.random() < 1e-9)


@refused
def moves_the_bar(game, partition):
    """The generator is lazy, so it sees the bar that the loop has raised."""
    bar, count = 0, 0
    for move in (m for m in moves(game, partition) if m.gain(m.movers[0]) > bar):
        bar, count = move.gain(move.movers[0]), count + 1
    yield from ["rising"] * (count > 1)


@refused
def goes_on_reading(game, partition):
    stream = moves(game, partition)
    if any(move.harms(move.movers) for move in stream):
        yield from (move for move in stream if move.benefits(move.movers))


@refused
def grows_its_own_loop(game, partition):
    players = [0]
    for player in players:
        if player == 0 and game.payoffs(partition)[0] > 0:
            players.append(1)
        if player == 1:
            yield "reached"


@refused
def reads_what_a_generator_assigned(game, partition):
    paid, last = game.payoffs(partition), 0
    if any((last := payoff) > 100 for payoff in paid) and last > 10**6:
        yield "rich"


@refused
def asks_whether_a_template_is_empty(game, partition):
    if "%s" % ("rich" if game.payoffs(partition)[0] > 100 else ""):
        yield "rich"


@refused
def matches_the_keys_of_a_dict(game, partition):
    match dict.fromkeys(game.players, 1).keys():
        case [_, _]:
            yield "two"


@refused
def hides_half_an_update(game, partition):
    seen = {}
    with suppress(ValueError):
        seen.update([(0, 1), (1, 2, 3) if game.payoffs(partition)[0] > 100 else (1, 2)])
    yield from ["half"] * (len(seen) == 1)


class Purse:
    def __init__(self, amount):
        self.__amount = amount

    def amount(self):
        return self.__amount


class TwoPurses(Purse):
    def __init__(self, amount, other):
        super().__init__(amount)
        self.__amount = other


@followed
def private_names(game, partition):
    if TwoPurses(*game.payoffs(partition)[:2]).amount() > 0:
        yield "paid"


@followed
def raises_with_an_effect(game, partition):
    players = list(game.players)
    with suppress(ValueError):
        if game.payoffs(partition)[0] > 0:
            raise ValueError(players.pop())
    yield from ["fewer"] * (len(players) < game.player_count)
