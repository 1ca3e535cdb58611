"""The result of a search."""

import math
from fractions import Fraction
from typing import Literal

import attrs

from sbcgame.exact import Sympy, Value, from_sympy, to_sympy, to_text
from sbcgame.games.game import Game
from sbcgame.parts import Filter
from sbcgame.results.answers import Prices, Run
from sbcgame.results.potential import PotentialFinding
from sbcgame.results.proof import Proof, smtlib_of
from sbcgame.text import counted, html_table

Goal = Literal["no-equilibrium", "anarchy", "stability", "longest-path", "cycle"]
SOME_PARTITION_ALLOWED = "; only games in which some partition is allowed"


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
    value: Sympy
    game: Game | None
    bound: Sympy
    exact: bool

    def __str__(self) -> str:
        if self.exact:
            return "undefined" if self.value is None else to_text(self.value)
        bound = "no bound" if self.bound is None else f"none is worse than {to_text(self.bound)}"
        return f"{'nothing' if self.value is None else to_text(self.value)} found; {bound}"


@attrs.frozen(repr=False)
class Finding:
    """The smallest game that goes furthest towards `goal`; false if none of `games` games qualifies.

    `evidence` is its `Prices` or a `Run`. A longest path that is a cycle has the `value` infinity. `domain`
    names the games, and what was assumed of them. `stopped` says why the work ended early, if it did.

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
    by_players: tuple[WorstCase, ...] = attrs.field(default=(), kw_only=True)
    remainder_decided: bool = attrs.field(default=False, kw_only=True)
    potential: PotentialFinding | None = attrs.field(default=None, kw_only=True)

    def __bool__(self) -> bool:
        return self.game is not None

    @property
    def value(self) -> Sympy:
        """The price, or the number of steps of the path or the cycle."""
        if isinstance(self.evidence, Run):
            import sympy

            endless = self.goal == "longest-path" and self.evidence.cycle
            return sympy.oo if endless else to_sympy(len(self.evidence.cycle or self.evidence))
        return getattr(self.evidence, self.goal, None)

    @property
    def reason(self) -> str:
        return "" if self.potential is None else self.potential.reason(self.goal, self.proved_up_to)

    def to_smtlib(self) -> str:
        """The proof, as scripts that any solver must answer with `unsat`."""
        return smtlib_of(self.proof)

    @property
    def _price(self) -> str:
        return to_text(self.value) + inverse_remark(self.game, from_sympy(self.value))

    def _proved(self, proof: Proof) -> str:
        """What was found, and what is proved about the rest."""
        found = []
        if self.game:
            priced = isinstance(self.evidence, Prices)
            what = f"the price of {self.goal} {self._price}" if priced else "no equilibrium"
            if isinstance(self.evidence, Run):
                what = f"an improving cycle of {counted(len(self.evidence.cycle), 'step')}"
            found.append(f"a game of {counted(self.game.player_count, 'player')} has {what}")
        within = "" if self.max_length == math.inf else f" of up to {self.max_length} steps"
        if within and self.potential is not None:
            within += ", nor a longer one" * (self.potential.proved_up_to >= self.proved_up_to)
        claim = {
            "no-equilibrium": "every game has an equilibrium",
            "cycle": f"no game has an improving cycle{within}",
        }.get(self.goal, "no game has a worse price" if self.game else "no game has a defined price")
        claim += f", {self.reason}" * bool(self.reason)
        found += [f"proved for {proof.reach(self.proved_up_to)}: {claim}"] * bool(self.proved_up_to)
        last = next((case for case in reversed(self.by_players) if case.bound is not None), None)
        if last and last.players > self.proved_up_to:
            found.append(
                f"proved for {proof.reach(last.players)}: no price is worse than {to_text(last.bound)}"
            )
        return "; ".join(found or ["nothing is found or proved"])

    def __str__(self) -> str:
        stopped = f"; {self.stopped}" if self.stopped else ""
        if self.proof:
            bounded = [case.players for case in self.by_players if case.bound is not None]
            checks = self.proof.checks(max([self.proved_up_to, *bounded]))
            stated = f"{self.concept}: {self._proved(self.proof)} ({self.domain}){stopped}"
            return f"{stated}; {checks}" if checks else stated
        if isinstance(self.evidence, Run):
            shape = "an improving cycle" if self.evidence.cycle else "the longest improving path"
            found = f"{shape} has {counted(len(self.evidence.cycle or self.evidence), 'step')}"
        elif self.evidence:
            found = f"the worst price of {self.goal} is {self._price}"
        elif self:
            found = "there is a game with no equilibrium"
        else:
            lacking = {"no-equilibrium": "lacks an equilibrium", "cycle": "has an improving cycle"}
            usual = "has a start for a path" if self.goal == "longest-path" else "has a defined price"
            found = f"no game {lacking.get(self.goal, usual)}"
        return f"{self.concept}: among {counted(self.games, 'game')} ({self.domain}), {found}{stopped}"

    def __repr__(self) -> str:
        return f"<Finding: {self}>"

    def _repr_html_(self) -> str:
        return html_table([(self.game.to_python(),)] if self.game else [], str(self))


def path_terms(where: Filter | None, best_response: bool, within: str = "") -> list[str]:
    """Which paths a search has looked at, for its domain."""
    starts = [f"{within}from starts that pass {where.name}"] if where else []
    return starts + ["best responses only"] * best_response
