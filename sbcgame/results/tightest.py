"""The result of a search for the best value of a concept's argument."""

import attrs

from sbcgame.errors import InputError
from sbcgame.exact import Sympy, from_sympy, to_text
from sbcgame.results.answers import svg_of
from sbcgame.results.graph import Counterexample
from sbcgame.results.proof import Proof, smtlib_of
from sbcgame.results.readable import Readable, scope_lines
from sbcgame.text import counted


@attrs.frozen
class End:
    """One end of an interval."""

    value: Sympy
    included: bool = True


@attrs.frozen
class Interval:
    """The values from `low` to `high`. On a side without an end it goes on for ever."""

    low: End | None
    high: End | None

    def written(self, name: str) -> str:
        """Such as "x >= 1" or "1 <= x < 2"."""
        if self.high is None:
            if self.low is None:
                return f"any {name}"
            return f"{name} {'>=' if self.low.included else '>'} {to_text(self.low.value)}"
        below = f"{name} {'<=' if self.high.included else '<'} {to_text(self.high.value)}"
        if self.low is None:
            return below
        if self.low == self.high:
            return f"{name} = {to_text(self.low.value)}"
        return f"{to_text(self.low.value)} {'<=' if self.low.included else '<'} {below}"


@attrs.frozen(repr=False, kw_only=True)
class Tightest:
    """The best value of an `argument` for which `premise` implies `conclusion`. True if it has a `value`.

    That is the least value if `rising`, and else the greatest. `attained` says whether the implication holds
    at the value itself. Both are None unless a proof has settled them: exactly if `exact`, and else to within
    10^-9. `range` has what is known in any case.

    The `example` refutes the implication at all values worse than `fails_to`, and at that too if
    `fails_there`. It is None if the concept accepts no such value. At `holds_at` the implication is proved,
    or after a sweep or a hunt unrefuted on `games` games. At `fails_to` it is proved for up to `proved_up_to`
    players. Monotonicity was tested on `tested` partitions.

    If `within` is not None, all of this speaks only of the values in that interval.

    >>> import sbcgame
    >>> found = sbcgame.tightest("k-core", "core", sbcgame.symbolic_games("additive", 2))
    >>> found.value, found.exact, found.attained, found.range
    (2, True, True, (2, 2))
    """

    premise: str
    conclusion: str
    argument: str
    whole: bool
    rising: bool
    value: Sympy | None
    exact: bool
    fails_to: Sympy | None
    fails_there: bool
    example: Counterexample | None
    holds_at: Sympy | None
    proved_up_to: int
    games: int
    domain: str
    proof: Proof | None
    tested: int
    stopped: str | None
    within: Interval | None = None

    def __bool__(self) -> bool:
        return self.value is not None

    @property
    def attained(self) -> bool | None:
        return None if self.value is None else bool(self.value == self.holds_at)

    @property
    def range(self) -> tuple[Sympy | None, Sympy | None]:
        """The least and the greatest that the best value can be; None is an unknown end."""
        if self.exact:
            return self.value, self.value
        if self.fails_to is None:  # nothing has shown on which side the implication fails
            return None, None
        proved = None if self.proof is None else self.holds_at
        return (self.fails_to, proved) if self.rising else (proved, self.fails_to)

    def to_smtlib(self) -> str:
        """The proof at `holds_at`, as scripts that any solver must answer with `unsat`."""
        if self.proof is not None and self.holds_at is None:
            raise InputError("the implication is proved at no value, so there is no proof to export")
        return smtlib_of(self.proof)

    def _values(self, easier: bool, end: Sympy | None, inclusive: bool) -> str:
        """Those on one side of `end`, as in "factor >= 4/3", as far as the result speaks of them."""
        assert end is not None
        within = self.within or Interval(None, None)
        if easier == self.rising:
            return Interval(End(end, inclusive), within.high).written(self.argument)
        return Interval(within.low, End(end, inclusive)).written(self.argument)

    def _holding_value(self) -> str:
        """One that only stands in for those just beyond the edge is named after the edge."""
        holding = from_sympy(self.holds_at)
        edge = from_sympy(self.fails_to)
        if self.fails_there and abs(holding - edge) * 10**9 == 1 and holding.denominator > edge.denominator:
            return f"{to_text(self.fails_to)} {'+' if self.rising else '-'} 10^-9"
        return to_text(self.holds_at)

    @property
    def _failing(self) -> str:
        return self._values(False, self.fails_to, self.fails_there)

    def _answer(self) -> str:
        """The value, or else as much of the range as is known."""
        implication = f"{self.premise} => {self.conclusion}"
        claim = implication
        if self.within is not None:
            claim = f"Within {self.within.written(self.argument)}, {implication}"
        best = f"the {'least' if self.rising else 'greatest'} {self.argument}"
        if self.proof is not None and self.value is not None:
            proved = f"proved for {self.proof.reach(self.proof.max_players)}"
            if not self.exact:
                return f"{claim}: {best} is {to_text(self.value)} to within 10^-9, {proved}"
            holding = self._values(True, self.value, bool(self.attained))
            if self.example is None:
                return f"{implication} holds for {holding}, which is all that was examined, {proved}"
            return f"{claim} holds exactly for {holding}, {proved}"
        low, high = self.range
        if low is not None and high is not None:
            return f"{claim}: {best} is from {to_text(low)} to {to_text(high)}"
        if self.example is None:
            return f"{claim}: {best} is not settled"
        if self.holds_at is None:
            return f"{claim} fails for {self._failing}, and {best} is not settled"
        return f"{claim} fails for {self._failing}, and is unrefuted at {self._holding_value()}"

    def _details(self) -> list[str]:
        """Where the implication fails, and where it holds."""
        details = []
        if self.example is not None:
            verdicts = f"stable under {self.premise} and not under {self.conclusion}"
            details.append(f"For {self._failing}, this partition is {verdicts}.")
        elif self.fails_to is not None:
            beyond = attrs.evolve(self, within=None)._failing
            details.append(f"There is no example: {beyond} is out of range.")
        if self.holds_at is None:
            details.append("No value is found at which the implication holds in all the games.")
        elif self.proof is None:
            games = counted(self.games, "game")
            details.append(f"At {self._holding_value()} it is unrefuted on {games}, and not proved.")
        elif not self.exact:
            reach = self.proof.reach(self.proof.max_players)
            details.append(f"At {self._holding_value()} it is proved for {reach}.")
        if self.proof is not None and self.value is None and self.proved_up_to > 1 and not self.fails_there:
            reach = self.proof.reach(self.proved_up_to)
            details.append(f"At {to_text(self.fails_to)} it is proved for {reach}.")
        return details

    def _readable(self) -> Readable:
        checks = ""
        if self.proof is not None:
            checks = self.proof.checks(self.proved_up_to if self.holds_at is None else self.proof.max_players)
        kind = "whole" if self.whole else "rational"
        monotone = (
            f"assuming that the implication is monotone in the {kind} number "
            f"{self.argument}, as was tested on {counted(self.tested, 'partition')}"
        )
        stopped = f"; {self.stopped}" if self.stopped else ""
        return Readable(
            f"{self._answer()}{stopped}.",
            "" if self.example is None else self.example.to_python(),
            self._details(),
            scope=scope_lines(self.domain, checks, [monotone]),
        )

    def __str__(self) -> str:
        return "\n".join(self._readable().lines())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        if self.example is None:
            return self._readable().html()
        return self._readable().html(svg_of(self.example.game, [("", self.example.partition)]))
