"""How promising a family looks from three of its members, and what many members say of it."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

import attrs

from sbcgame import clock
from sbcgame.exact import Number, from_sympy
from sbcgame.fitting import Formula
from sbcgame.results.growth.members import Member, conjecture_about
from sbcgame.surveys.growth.linear_families import FamilySpace, LinearFamily
from sbcgame.surveys.growth.measuring import Measure
from sbcgame.surveys.hunts.pricing import energy_of

# Two members alone are met by coincidences of divisibility. Larger ones are dearer, and show no more.
_JUDGED_MEMBERS = 3
_LAST_JUDGED_MEMBER = 7
_SHARE_OF_A_CHEAP_MEMBER = 0.8  # of the most players

# Added to the energy. They steer away from families for which no formula will fit, from those whose new
# players change nothing, and from needlessly large numbers. Larger ones would outweigh a worse price.
_PENALTY_OF_JUMPS = 0.03
_PENALTY_OF_STANDING = 0.05
_PENALTY_OF_A_COEFFICIENT = 0.0003

_SHARE_FOR_OPTIONAL_MEMBERS = 0.25  # more tests a formula further, and leaves the search less time
_MOST_EXCEPTIONS = 3  # small members that a found family may lose, so that one formula gives the rest
_MANY_PLAYERS = 1200  # at which two formulas with one limit are compared


class _Value(NamedTuple):
    """Of one game. The `score` is lower where the price is worse or the path longer."""

    score: Number
    welfares: tuple[Number, Number] | None


class Glance(NamedTuple):
    """The `energy` steers the search. `limit` is the score that the three members point to, if they do.

    A `lossless` family has the price 1, as most have. That says nothing about where a worse one lies.
    """

    energy: float
    limit: Number | None = None
    lossless: bool = False


@attrs.frozen
class Tested:
    """A family whose `members` are numbered from 1."""

    family: LinearFamily
    members: tuple[Member, ...]
    formula: Formula | None

    @property
    def proven_members(self) -> int:
        return sum(member.status == "proven" for member in self.members)

    @property
    def limit_score(self) -> float | Number:
        """Lower is further towards the goal, and infinite without a limit."""
        if self.formula is None or self.formula.limit is None:
            return inf
        limit = self.formula.limit
        return _sign(self.members[0]) * (from_sympy(limit) if limit.is_finite else float(limit))

    @property
    def far_score(self) -> Number:
        """What the formula says of a member with very many players."""
        players = self.family.players
        value = self.formula and self.formula.at(int(_MANY_PLAYERS - players.offset) // players.slope)
        return _sign(self.members[0]) * (value or 0)

    @property
    def rank(self) -> tuple[object, ...]:
        """Lower is better: by the limit, and then as a paper would choose."""
        optima = {member.welfares[1] for member in self.members if member.welfares}
        branches = len(self.formula.branches) if self.formula else inf
        if self.limit_score == -inf:
            return -inf, self.far_score, branches, self.family.complexity
        return self.limit_score, len(optima) == 1, branches, self.family.complexity


def _sign(member: Member) -> int:
    assert member.game is not None
    return -1 if member.goal == "longest-path" or member.game.welfare_function.cost else 1


class Judge:
    """It counts the `games` that it has taken up, and those of them that time has `cut_off`.

    `misses` are those that their own `seconds` did not settle. The search resets that count for each run.
    """

    def __init__(self, space: FamilySpace, measure: Measure, seconds: float) -> None:
        self._space = space
        self._measure = measure
        self._seconds = seconds
        self._values: dict[object, _Value | None] = {}
        self.games = 0
        self.cut_off = 0
        self.misses = 0

    def judged_members(self, family: LinearFamily, most_players: int) -> range:
        """The largest with so few players. Empty if there are not enough."""
        players = family.players
        if players.slope < 1:
            return range(0)
        last = min(_LAST_JUDGED_MEMBER, int(most_players - players.offset) // players.slope)
        return range(last - _JUDGED_MEMBERS + 1, last + 1) if last >= _JUDGED_MEMBERS else range(0)

    def glance(self, family: LinearFamily, most_players: int) -> Glance | None:
        """None if the family has no three such members in the class, each with a value."""
        ks = self.judged_members(family, most_players)
        if not ks or not all(self._space.point(family, k) for k in ks):
            return None
        simplicity = _PENALTY_OF_A_COEFFICIENT * float(family.complexity)

        # One cheap member sorts out most families. The very first is often too small to lose anything.
        middle_is_dear = ks[0] > 1 and family.players.at(ks[1]) > _SHARE_OF_A_CHEAP_MEMBER * most_players
        cheap = self._value(family, ks[0] if middle_is_dear else ks[1])
        if cheap is None:
            return None
        if cheap.welfares and cheap.welfares[0] == cheap.welfares[1]:
            return Glance(energy_of(cheap.score) + _PENALTY_OF_STANDING + simplicity, cheap.score, True)
        values = []
        for k in ks:
            value = self._value(family, k)
            if value is None:
                return None
            values.append(value)
        first, middle, last = values
        if self._measure.goal == "longest-path":  # in steps for a player, which are of the size of prices
            gain = max(middle.score - first.score, last.score - middle.score) / family.players.slope
            return Glance(0.1 * float(gain + last.score / family.players.at(ks[2])) + simplicity)
        energy, limit = _trend(values)
        return Glance(energy + simplicity, limit)

    def _value(self, family: LinearFamily, k: int) -> _Value | None:
        point = self._space.point(family, k)
        assert point is not None
        key = point.form, point.key
        if key not in self._values:
            game = self._space.game(family, k)
            value = None
            if game is not None:
                member = self._measure.member(k, game, self._seconds)
                game.memo.clear()  # its tables go at once, and not with the next collection of cycles
                self._count(member)
                clock.tick()  # if the run's time has ended, that says nothing about the game
                if member.is_open:
                    self.misses += 1
                if member.rational_value is not None:
                    value = _Value(_sign(member) * member.rational_value, member.welfares)
            self._values[key] = value
        return self._values[key]

    def _count(self, member: Member) -> None:
        self.games += 1
        if member.is_open:
            self.cut_off += 1

    def extended(self, tested: Tested, last: int, seconds: float, enough: int) -> Tested:
        """With its members up to `last`, each in `seconds`. It ends after the first that stays open.

        Once it has `enough` members, it also ends when a share of those seconds is spent on all together.
        """
        optional_until = clock.deadline_in(seconds * _SHARE_FOR_OPTIONAL_MEMBERS)
        family = tested.family
        members = list(tested.members)
        for k in range(len(members) + 1, last + 1):
            if (members and members[-1].is_open) or clock.remaining() == 0:
                break
            if k > enough and clock.deadline_in(0) > optional_until:
                break
            with clock.lifted():
                game = self._space.game(family, k)
            if game is None:
                return Tested(family, tuple(members), None)
            members.append(self._measure.member(k, game, seconds))
            game.memo.clear()
            self._count(members[-1])
        for skipped in range(_MOST_EXCEPTIONS + 1):
            rest = tuple(attrs.evolve(member, k=member.k - skipped) for member in members[skipped:])
            formula = conjecture_about(rest)
            if formula and formula.first == formula.step == 1:
                return Tested(family.renumbered(1 + skipped), rest, formula)
        return Tested(family, tuple(members), None)


def _trend(values: Sequence[_Value]) -> tuple[float, Number | None]:
    """The energy of three successive prices, and the score that they point to."""
    scores = [value.score for value in values]
    welfares = [value.welfares for value in values if value.welfares]
    limit: Number | None = None
    if len(welfares) == len(values):
        (stable_0, optimal_0), (stable_1, optimal_1), (stable_2, optimal_2) = welfares
        if welfares[0] == welfares[1] == welfares[2]:
            return energy_of(scores[0]) + _PENALTY_OF_STANDING, scores[0]
        straight = (
            stable_2 - stable_1 == stable_1 - stable_0 and optimal_2 - optimal_1 == optimal_1 - optimal_0
        )
        if straight and optimal_1 > optimal_0 and (stable_1 - stable_0) * stable_1 >= 0:
            # The ratio of two straight lines tends to that of their slopes. A cost's score is negated.
            limit = Fraction(stable_1 - stable_0) / (optimal_1 - optimal_0)
            if scores[1] * stable_1 < 0:
                limit = -limit
    if scores[0] == scores[1] == scores[2]:
        limit = scores[0]
    if limit is not None:
        return (energy_of(limit) + energy_of(scores[2])) / 2, limit
    if scores[0] > scores[1] > scores[2]:
        return energy_of(scores[1]), None
    return energy_of(max(scores)) + _PENALTY_OF_JUMPS, None
