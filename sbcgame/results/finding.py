"""The result of a search."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

import attrs

from sbcgame.exact import Number, Sympy, Value, from_sympy, to_sympy, to_text
from sbcgame.fitting import Formula, fitted_formula
from sbcgame.games.game import Game
from sbcgame.parts import Filter
from sbcgame.results.answers import Outcome, Prices, Run, path_in_words, svg_of_outcomes, with_its_partition
from sbcgame.results.growth.members import can_go_on
from sbcgame.results.growth.notation import Notation
from sbcgame.results.potential import PotentialFinding
from sbcgame.results.proof import Proof, smtlib_of
from sbcgame.results.readable import Readable, Table, scope_lines
from sbcgame.text import counted

Goal = Literal["no-equilibrium", "anarchy", "stability", "longest-path", "cycle"]
SOME_PARTITION_ALLOWED = "; only games in which some partition is allowed"


def price_shown(prices: Prices, goal: str) -> Sympy | None:
    """The price of "anarchy" or "stability" or, if that is open, the value than which it is no better."""
    if prices.undefined or prices.optimum is None:
        return None
    low, high = prices.anarchy_range if goal == "anarchy" else prices.stability_range
    return low if prices.optimum.game.welfare_function.cost else high


def inverse_price(game: Game | None, price: Value | None) -> str:
    """The optimum over the equilibrium, as most papers on hedonic games have it.

    There is none for a cost, whose price they define as we do, nor for a negative welfare.
    """
    if game is None or price is None or game.welfare_function.cost or price < 0:
        return ""
    return "infinite" if price == 0 else to_text(Fraction(1) / price)


def inverse_remark(game: Game | None, price: Value | None) -> str:
    inverse = inverse_price(game, price)
    return f" (inverse, optimum over equilibrium: {inverse})" if inverse and price != 1 else ""


@attrs.frozen
class WorstCase:
    """Among the games of up to so many `players`: the worst price found, a `game` that has it, and a `bound`
    that none is worse than. Each is None if there is none. If `exact`, the price is the worst."""

    players: int
    value: Sympy | None
    game: Game | None
    bound: Sympy | None
    exact: bool

    def admits(self, price: Value | None) -> bool:
        """Whether the worst price can be this one, by what is found and what is proved."""
        if price is None:
            return False
        found = from_sympy(self.value)
        bound = from_sympy(self.bound)
        if self.game and self.game.welfare_function.cost:
            return bool(found <= price and (bound is None or price <= bound))
        return bool(price <= found and (bound is None or bound <= price))

    def __str__(self) -> str:
        if self.exact:
            return "undefined" if self.value is None else to_text(self.value)
        bound = "no bound" if self.bound is None else f"none is worse than {to_text(self.bound)}"
        found = "nothing" if self.value is None else to_text(self.value)
        return f"{found} found; {bound}"


class WorstCases(tuple[WorstCase, ...]):
    """A tuple that prints as a table."""

    def table(self) -> Table:
        columns = {
            "players, up to": [str(case.players) for case in self],
            "worst price": [str(case) for case in self],
            "inverse": [inverse_price(case.game, from_sympy(case.value)) for case in self],
            "in": [case.game.to_python() if case.game else "" for case in self],
        }
        if not any(columns["inverse"]):
            del columns["inverse"]
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def conjecture(self) -> Formula | None:
        """A formula in n for the exact prices, from the last n at which nothing is lost.

        A constant is none: worst prices often stand still for a few players, and then move on.
        """
        cases = [case for case in self if case.game]
        while len(cases) > 1 and cases[0].value == cases[1].value == 1:
            del cases[0]
        prices = {case.players: from_sympy(case.value) for case in cases if case.exact}
        if not all(isinstance(price, Number) for price in prices.values()):
            return None
        formula = fitted_formula(prices, "n")
        if formula is None or not formula.expression.free_symbols:
            return None
        for case in cases:
            if not case.exact and formula.covers(case.players) and not case.admits(formula.at(case.players)):
                return None
        return formula if can_go_on(formula, list(prices.values()), cases[0].game) else None

    def __repr__(self) -> str:
        return "\n".join(self.table().lines()) if self else "()"

    def _repr_html_(self) -> str | None:
        return self.table().html() if self else None


def _worst_cases(cases: Iterable[WorstCase]) -> WorstCases:
    return WorstCases(cases)


@attrs.frozen(repr=False)
class Finding:
    """The smallest game that goes furthest towards `goal`; false if none of `games` games qualifies.

    `evidence` is its `Prices` or a `Run`. A longest path that is a cycle has the `value` infinity. `domain`
    names the games, and what was assumed of them. `stopped` says why the work ended early, if it did.
    `cut_off` counts the further games of a hunt whose price time left open.

    After a proof, no game of up to `proved_up_to` players has a worse price than this one, or lacks an
    equilibrium, or has a cycle of up to `max_length` steps, which may be infinity. `by_players` has the
    worst prices on the way. `remainder_decided` is true if the games' other `remainder` gives another answer.
    If the proof rests on a `potential`, `reason` says so in words.

    >>> import sbcgame
    >>> found = sbcgame.search("cycle", "fne1", sbcgame.all_games("sbc", max_players=2, max_volume=3))
    >>> bool(found), found.games
    (False, 7)
    """

    goal: Goal
    concept: str
    games: int
    domain: str
    game: Game | None
    evidence: Prices | Run | None
    proved_up_to: int = 0
    proof: Proof | None = attrs.field(default=None, kw_only=True)
    stopped: str | None = attrs.field(default=None, kw_only=True)
    max_length: float | None = attrs.field(default=None, kw_only=True)
    by_players: WorstCases = attrs.field(default=WorstCases(), kw_only=True, converter=_worst_cases)
    remainder_decided: bool = attrs.field(default=False, kw_only=True)
    potential: PotentialFinding | None = attrs.field(default=None, kw_only=True)
    cut_off: int = attrs.field(default=0, kw_only=True)

    def __bool__(self) -> bool:
        return self.game is not None

    @property
    def value(self) -> Sympy | None:
        """The price, or the number of steps of the path or the cycle. A price may be worse unless `exact`."""
        if isinstance(self.evidence, Run):
            import sympy

            endless = self.goal == "longest-path" and self.evidence.cycle
            return sympy.oo if endless else to_sympy(len(self.evidence.cycle or self.evidence))
        return None if self.evidence is None else price_shown(self.evidence, self.goal)

    @property
    def exact(self) -> bool:
        """False if a hunt has only bounded its game's price, by one equilibrium and one good partition."""
        if not isinstance(self.evidence, Prices):
            return True
        low, high = self.evidence.anarchy_range if self.goal == "anarchy" else self.evidence.stability_range
        return bool(low == high)

    @property
    def formula(self) -> Sympy | None:
        """After a proof, a conjecture for the worst price with up to n players. None if nothing fits.

        If it would be wrong for the first numbers of players, it is a `Piecewise` that is `nan` there.
        """
        conjecture = self.by_players.conjecture()
        if conjecture is None:
            return None
        plain: Sympy = conjecture.expression
        guarded: Sympy = conjecture.guarded_expression
        priced = [case for case in self.by_players if case.game and not conjecture.covers(case.players)]
        if all(plain.subs(conjecture.variable, case.players) == case.value for case in priced):
            return plain
        return guarded

    @property
    def limit(self) -> Sympy | None:
        """That of `formula`, and so a conjecture too."""
        conjecture = self.by_players.conjecture()
        return None if conjecture is None else conjecture.limit

    @property
    def reason(self) -> str:
        return "" if self.potential is None else self.potential.reason(self.goal, self.proved_up_to)

    def to_smtlib(self) -> str:
        """The proof, as scripts that any solver must answer with `unsat`."""
        return smtlib_of(self.proof)

    def _what_the_game_has(self) -> str:
        if isinstance(self.evidence, Run):
            return f"an improving cycle of {counted(len(self.evidence.cycle), 'step')}"
        if isinstance(self.evidence, Prices):
            return f"the price of {self.goal} {to_text(self.value)}"
        return "no equilibrium"

    def _proved_claims(self, proof: Proof) -> list[str]:
        """What is proved about all the games, as far as each claim goes."""
        if self.goal == "no-equilibrium":
            claim = "every game has an equilibrium"
        elif self.goal == "cycle":
            claim = "no game has an improving cycle"
            if self.max_length != math.inf:
                claim += f" of up to {self.max_length} steps"
                if self.potential is not None and self.potential.proved_up_to >= self.proved_up_to:
                    claim += ", nor a longer one"
        else:
            claim = "no game has a worse price" if self.game else "no game has a defined price"
        claims = []
        if self.proved_up_to:
            claims.append(f"proved for {proof.reach(self.proved_up_to)}: {claim}")
        bounded = [case for case in self.by_players if case.bound is not None]
        if bounded and bounded[-1].players > self.proved_up_to:
            last = bounded[-1]
            claims.append(
                f"proved for {proof.reach(last.players)}: no price is worse than {to_text(last.bound)}"
            )
        return claims

    def _answers_of_a_proof(self, proof: Proof) -> list[str]:
        """The main answer, then whatever else is proved."""
        claims = self._proved_claims(proof)
        if self.game is None:
            return claims or ["nothing is found or proved"]
        if isinstance(self.evidence, Prices) and self.proved_up_to >= self.game.player_count:
            worst = f"the worst price of {self.goal} is {to_text(self.value)}"
            return [f"{worst}, proved for {proof.reach(self.proved_up_to)}", *claims[1:]]
        return [
            f"a game of {counted(self.game.player_count, 'player')} has {self._what_the_game_has()}",
            *claims,
        ]

    def _answer_of_a_sweep(self) -> str:
        if isinstance(self.evidence, Run):
            shape = "an improving cycle" if self.evidence.cycle else "the longest improving path"
            found = f"{shape} has {counted(len(self.evidence.cycle or self.evidence), 'step')}"
        elif self.evidence:
            found = f"the worst price of {self.goal} is {to_text(self.value)}"
            if not self.exact:
                found += " or worse"
        elif self:
            found = "there is a game with no equilibrium"
        else:
            lacking = {
                "no-equilibrium": "lacks an equilibrium",
                "cycle": "has an improving cycle",
                "longest-path": "has a start for a path",
            }
            found = f"no game {lacking.get(self.goal, 'has a defined price')}"
        if not self.cut_off:
            return f"among {counted(self.games, 'game')}, {found}"
        if not self.exact:  # so the game is one of those that were cut off
            return f"{found}; {counted(self.games, 'price')} settled, and {self.cut_off:,} cut off by time"
        if not self.games:
            return f"no price was settled, and time cut off {counted(self.cut_off, 'game')}"
        return f"among {counted(self.games, 'game')}, {found}; time cut off {self.cut_off:,} more"

    def _outcomes(self) -> list[Outcome]:
        """The equilibrium and the optimum behind a price."""
        if not isinstance(self.evidence, Prices):
            return []
        equilibrium = self.evidence.worst if self.goal == "anarchy" else self.evidence.best
        return [outcome for outcome in (equilibrium, self.evidence.optimum) if outcome is not None]

    def _about_the_example(self) -> list[str]:
        if isinstance(self.evidence, Run):
            return [path_in_words(self.evidence)]
        lines = list(map(with_its_partition, self._outcomes()))
        inverse = inverse_price(self.game, from_sympy(self.value))
        if inverse not in ("", "1") and self.exact:
            lines.append(f"inverse, optimum over equilibrium: {inverse}")
        return lines

    def _readable(self) -> Readable:
        """The answer and its game, then further claims, a conjecture, the reason, and what is covered."""
        checks = ""
        further: list[str] = []
        if self.proof is None:
            answer = self._answer_of_a_sweep()
        else:
            answer, *further = self._answers_of_a_proof(self.proof)
            bounded = [case.players for case in self.by_players if case.bound is not None]
            checks = self.proof.checks(max([self.proved_up_to, *bounded]))
        if self.stopped:
            answer += f"; {self.stopped}"
        scope = [f"Also {claim}." for claim in further]
        conjecture = self.by_players.conjecture()
        if conjecture:
            guess = f"Conjecture, fitted to the table: the worst price is {conjecture} for {conjecture.scope}"
            if conjecture.limit is not None:
                guess += f", and tends to {Notation().expression(conjecture.limit)}"
            scope.append(f"{guess}.")
        if self.reason:
            scope.append(f"Reason: {self.reason}.")
        return Readable(
            f"{self.concept}: {answer}.",
            f"game = {self.game.to_python()}" if self.game else "",
            self._about_the_example(),
            self.by_players.table() if self.by_players else None,
            [*scope, *scope_lines(self.domain, checks)],
        )

    def _picture(self) -> str:
        if self.game is None:
            return ""
        if isinstance(self.evidence, Run):
            return self.evidence._picture()
        return svg_of_outcomes(self.game, self._outcomes())

    def __str__(self) -> str:
        return "\n".join(self._readable().lines())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self._readable().html(self._picture())


def path_terms(where: Filter | None, best_response: bool, within: str = "") -> list[str]:
    """Which paths a search has looked at, for its domain."""
    terms = []
    if where:
        terms.append(f"{within}from starts that pass {where.name}")
    if best_response:
        terms.append("best responses only")
    return terms
