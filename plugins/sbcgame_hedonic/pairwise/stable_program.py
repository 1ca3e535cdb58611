"""The partitions from which a counting rule lets no single player move, as an integer program.

A counting rule allows a move by a test on weighted *votes*: of those who gain, are indifferent or lose,
among the players joined and the players left. The program requires that every move fails its test.

A constraint comes with literals `unless`, any of which lifts it. A literal that stands for a condition can
be true only if the condition is; the converse is never needed.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from sbcgame import NoEquilibrium
from sbcgame.counting import ALWAYS, AtLeast, CountingRule, Junction
from sbcgame.exact import Number
from sbcgame_hedonic.pairwise.network import Coalitions, Network, Offer
from sbcgame_hedonic.pairwise.pair_program import MOST_CLAUSES, PairProgram

_Move: TypeAlias = tuple[int, int | None]
"""The mover, and one of its hosts unless it goes alone."""


def bundled_rule(consent: bool) -> CountingRule:
    """The counting rule of individual stability if `consent`, and else of Nash stability."""
    if consent:
        # Each host who loses counts -1, and the move needs a sum of at least 0.
        return CountingRule("individual", AtLeast((0, 0, -1, 0, 0, 0), 0))
    return CountingRule("nash", ALWAYS)


def none_exists(rule: CountingRule) -> NoEquilibrium:
    return NoEquilibrium(f"no {rule.name} equilibrium exists in this game")


def can_state(network: Network) -> bool:
    """Whether the program is small enough, and can express the network's payoffs."""
    return len(network.players) ** 3 <= MOST_CLAUSES and not network.among_others


def stable_extremes(
    network: Network, rule: CountingRule, sign: int, start: Coalitions | None, bounding: bool
) -> Iterator[Offer]:
    """Yield stable partitions of ever higher welfare, or lower if `sign` is -1, or just one if it is 0.

    With `bounding` the solver works more on the bound, and less on finding partitions or that none exists.
    Raises NoEquilibrium if none exists. Yields nothing if the program cannot be stated.
    """
    if not can_state(network):
        return
    settings = {"linearization_level": 0, "cp_model_probing_level": 0}
    if bounding and network.mean:
        settings["optimize_with_core"] = True
    elif bounding:
        settings["linearization_level"] = 2
    program_class = _Means if network.mean else _Sums
    pairs = program_class(network, rule, **settings)
    found = False
    for partition, bound in pairs.extremes(pairs.welfare, sign, start):
        found = found or partition is not None
        yield partition, bound
    if not found:
        raise none_exists(rule)


class _Stable(PairProgram):
    """The program of the stable partitions. A subclass says how payoffs are stated and compared."""

    def __init__(self, network: Network, rule: CountingRule, **settings: int) -> None:
        others = [[other for other in network.players if other != player] for player in network.players]
        super().__init__(network, others, **settings)
        self.rule = rule
        self._literals: dict[object, int] = {}
        self.sizes = [self.named(dict.fromkeys(row, 1), least=1, most=network.most) for row in self.together]
        self.welfare = self.state_payoffs()
        # Where nobody gets less than alone, a better coalition holds somebody whom the player likes.
        liked_only = rule.selfish and rule.individually_rational
        for player, values in enumerate(network.values):
            if not liked_only:
                self.forbid((player, None), [self.size_within(player, 1, 1)])
            liked_above = network.own[player] if network.mean else 0
            for host in others[player]:
                if values[host] > liked_above or not liked_only:
                    unless = [self.together[player][host]]
                    if network.most < len(values):  # the host's coalition may be full
                        unless.append(self.size_within(host, network.most, None))
                    self.forbid((player, host), unless)

    def state_payoffs(self) -> dict[int, Number]:
        """Add variables for the payoffs, and return the welfare as coefficients of variables."""
        raise NotImplementedError

    def compare(self, move: _Move, sign: int, least: int, unless: list[int]) -> None:
        """Require that the mover's gain, times `sign`, is above 0 if `least` is 1, and else at least 0."""
        raise NotImplementedError

    def vote(self, voter: int, mover: int, there: int, weights: Sequence[int]) -> dict[int, int]:
        """The terms of one voter's vote, which count only if the literal `there` is true.

        The vote is the first weight, the second or the third, as the mover's company does the voter good,
        nothing or harm. The terms can reach that, and no more.
        """
        raise NotImplementedError

    def forbid(self, move: _Move, unless: list[int]) -> None:
        """Require that the rule does not allow the move, whether the mover gains, is indifferent or loses."""

        def compared(sign: int, least: int) -> int:
            return self.literal((move, sign, least), partial(self.compare, move, sign, least))

        for sign, yields in (1, self.rule.gaining), (0, self.rule.indifferent), (-1, self.rule.losing):
            # The test that blocks the move is the negation of the one that allows it.
            test = ~(yields.without_hosts() if move[1] is None else yields)
            if test == ALWAYS:
                continue
            if sign:
                self.compare(move, -sign, 0, [*unless, *self.options(move, test)])
            else:
                self.require(move, test, [*unless, compared(1, 1), compared(-1, 1)])

    def require(self, move: _Move, test: AtLeast | Junction, unless: list[int]) -> None:
        """Require that the votes on the move pass the test."""
        if isinstance(test, AtLeast):
            self.program.constrain(self.votes(move, test), test.least, only_if=[~each for each in unless])
        elif test.every:
            for part in test.parts:
                self.require(move, part, unless)
        else:
            self.program.clause([*unless, *self.options(move, test)])

    def options(self, move: _Move, test: AtLeast | Junction) -> list[int]:
        """Literals of which one can be true exactly if the votes on the move pass the test."""
        if isinstance(test, AtLeast):
            votes = self.votes(move, test)
            if test.least > 0 and all(weight >= test.least for weight in votes.values()):
                return list(votes)
        elif not test.every:
            return [option for part in test.parts for option in self.options(move, part)]
        return [self.literal((move, test), partial(self.require, move, test))]

    def votes(self, move: _Move, test: AtLeast) -> dict[int, int]:
        """The test's weighted sum of the votes on the move, as a coefficient for each variable."""
        mover, host = move
        terms: Counter[int] = Counter()
        # Those who are left gain where a host would lose.
        for member, weights in ((host, test.weights[:3]), (mover, test.weights[:2:-1])):
            if member is not None and any(weights):
                for voter in self.ties[mover]:
                    terms.update(self.vote(voter, mover, self.together[member][voter], weights))
        return {variable: weight for variable, weight in terms.items() if weight}

    def literal(self, key: object, state: Callable[[list[int]], None]) -> int:
        """A literal that implies a condition, made once for each key. `state(unless)` adds that condition."""
        if key not in self._literals:
            self._literals[key] = self.program.variable()
            state([~self._literals[key]])
        return self._literals[key]

    def within(self, variable: int, least: int | None, most: int | None) -> int:
        """A literal that implies that the variable lies within these limits. None is no limit."""

        def state(unless: list[int]) -> None:
            self.program.constrain({variable: 1}, least, most, only_if=[~unless[0]])

        return self.literal((variable, least, most), state)

    def size_within(self, player: int, least: int, most: int | None) -> int:
        """A literal that implies that the size of the player's coalition lies within these limits."""
        return self.within(self.sizes[player], least, most)

    def named(self, terms: dict[int, int], least: int | None = None, most: int | None = None) -> int:
        """A new variable that equals the sum of the terms, and lies within the limits if they are given."""
        low, high = self.program.extent(terms)
        total = self.program.variable(high if most is None else most, low if least is None else least)
        self.program.constrain({**terms, total: -1}, at_least=0, at_most=0)
        return total

    def company(self, player: int, host: int | None) -> dict[int, int]:
        """The terms of the player's values for the others in the coalition of `host`; none without a host."""
        if host is None:
            return {}
        values = enumerate(self.network.values[player])
        return {self.together[host][other]: value for other, value in values if value and other != player}


class _Sums(_Stable):
    """The program where a payoff is a sum. `paid` leaves out each player's value for itself."""

    def state_payoffs(self) -> dict[int, Number]:
        least = 0 if self.rule.individually_rational else None
        self.paid = [self.named(self.company(player, player), least) for player in self.network.players]
        return dict(self.total())

    def compare(self, move: _Move, sign: int, least: int, unless: list[int]) -> None:
        mover, host = move
        if not least and host is not None:  # at home it gains nothing anyway
            unless = [each for each in unless if each != self.together[mover][host]]
        gain = {**self.company(mover, host), self.paid[mover]: -1}
        terms = {variable: sign * factor for variable, factor in gain.items()}
        self.program.constrain(terms, least, only_if=[~each for each in unless])

    def vote(self, voter: int, mover: int, there: int, weights: Sequence[int]) -> dict[int, int]:
        value = self.network.values[voter][mover]
        if value > 0:
            return {there: weights[0]}
        if value == 0:
            return {there: weights[1]}
        return {there: weights[2]}


class _Means(_Stable):
    """The program where a payoff is a mean.

    `paid` counts it in units of 1/n², rounded down, where n is the largest size of a coalition. That keeps
    apart any two payoffs, as their denominators are at most n.
    """

    def state_payoffs(self) -> dict[int, Number]:
        """Tie `paid` to the player's total by an equation for each size, with a rounding remainder."""
        network = self.network
        program = self.program
        grain = self.grain = network.most**2
        sizes = range(1, network.most + 1)
        terms: dict[int, Number] = {}
        self.paid: list[int] = []
        self.has_size: list[dict[int, int]] = []
        for player, own in enumerate(network.own):
            best = max(grain * (own + network.favourites[player][size - 1]) // size for size in sizes)
            least = own if self.rule.individually_rational else min(network.values[player])
            paid = program.variable(best, grain * least)
            self.paid.append(paid)
            terms[paid] = Fraction(1, grain)
            has_size = {size: program.variable() for size in sizes}
            self.has_size.append(has_size)
            self.named(dict.fromkeys(has_size.values(), 1), least=1, most=1)
            program.constrain({**{is_so: k for k, is_so in has_size.items()}, self.sizes[player]: -1}, 0, 0)
            total = self.named(self.company(player, player))
            for size, is_so in has_size.items():
                rest = program.variable(size - 1)
                terms[rest] = Fraction(1, grain * size)
                program.constrain({rest: 1, is_so: -size}, at_most=0)
                program.constrain({paid: size, rest: 1, total: -grain}, grain * own, grain * own, [is_so])
        return terms

    def compare(self, move: _Move, sign: int, least: int, unless: list[int]) -> None:
        player, host = move
        program = self.program
        grain = self.grain
        needed = program.variable()
        program.clause([needed, *unless])
        offered = self.named(self.company(player, host))
        sizes_joined = [0] if host is None else range(1, self.network.most)
        for size in sizes_joined:
            gain = {offered: sign * grain, self.paid[player]: -sign * (size + 1)}
            bound = least * (size + 1) - sign * grain * self.network.own[player]
            if sign < 0:
                bound -= size  # what the mover would get is rounded down too, by up to so many units
            conditions = [needed]
            if host is not None:
                conditions.append(self.has_size[host][size])
            program.constrain(gain, bound, only_if=conditions)

    def vote(self, voter: int, mover: int, there: int, weights: Sequence[int]) -> dict[int, int]:
        """As `_Stable.vote`. A mean rises with a newcomer whose value lies above it."""
        value = self.grain * self.network.values[voter][mover]
        terms = Counter({there: weights[1]})
        # The limits of the voter's payoff when it is below the value, and when it is not; likewise above.
        below = (None, value - 1), (value, None)
        above = (value + 1, None), (None, value)
        for weight, (inside, outside) in ((weights[0], below), (weights[2], above)):
            extra = weight - weights[1]
            if extra:
                paid = self.within(self.paid[voter], *(inside if extra > 0 else outside))
                terms.update({self._both(there, paid): abs(extra), there: min(extra, 0)})
        return terms

    def _both(self, one: int, other: int) -> int:
        """A literal that implies both of these."""

        def state(unless: list[int]) -> None:
            self.program.clause([one, *unless])
            self.program.clause([other, *unless])

        return self.literal((one, other), state)
