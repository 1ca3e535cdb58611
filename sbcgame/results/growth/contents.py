"""What a `Growth` holds and says, before it is set in any format."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import gcd

import attrs

from sbcgame.exact import Sympy, to_text
from sbcgame.fitting import FEWEST_TERMS, Formula, Indices
from sbcgame.games.game import Game
from sbcgame.results.answers import range_text
from sbcgame.results.growth.members import GrowthGoal, Member, conjecture_about
from sbcgame.results.growth.notation import Notation
from sbcgame.results.growth.patterns import FamilyPattern
from sbcgame.text import counted, listed

_MOST_EXCEPTIONS = 4  # at the start of a family, that a hint may propose to leave out


@attrs.frozen(slots=False, repr=False)
class Contents:
    """`domain` names the hunt that found the family, and is empty for a given one. `notes` say what the
    values assume. `further_games` were made but not computed, and help to describe the family. Up to
    the member `checked_up_to`, the `pattern` was compared with the family's function."""

    goal: GrowthGoal
    concept: str
    members: tuple[Member, ...]
    fit: Formula | None
    domain: str = ""
    games: int = 0
    notes: tuple[str, ...] = ()
    stopped: str | None = None
    further_games: tuple[tuple[int, Game], ...] = ()
    function: Callable[[int], Game] | None = attrs.field(default=None, eq=False)
    checked_up_to: int | None = None

    @property
    def formula(self) -> Sympy | None:
        """The conjectured value of member k, in the symbol k. None if nothing fits.

        If the conjecture leaves out one of the members, it is a `Piecewise` that is `nan` outside its scope.
        """
        if self.fit is None:
            return None
        covers_all = all(self.fit.covers(member.k) for member in self.members)
        formula: Sympy = self.fit.expression if covers_all else self.fit.guarded_expression
        return formula

    @property
    def limit(self) -> Sympy | None:
        """The conjectured limit, which may be infinity. None if nothing fits, or if the formula has none.

        It is also None if the formula skips members, such as the odd ones, which may tend elsewhere.
        """
        if self.fit is None:
            return None
        if any((member.k - self.fit.first) % self.fit.step for member in self.members):
            return None
        limit: Sympy | None = self.fit.limit
        return limit

    @cached_property
    def known_games(self) -> dict[int, Game]:
        return {member.k: member.game for member in self.members if member.game} | dict(self.further_games)

    @cached_property
    def pattern(self) -> FamilyPattern | None:
        return FamilyPattern.of(self.known_games)

    @property
    def described(self) -> Indices:
        """The k of which the `pattern` speaks. Members that are all even say nothing of an odd one."""
        first = min(self.known_games)
        return Indices("k", first, gcd(*(k - first for k in self.known_games)) or 1)

    @property
    def vouched_for(self) -> Sequence[int] | None:
        """The k at which the `pattern` is known to be right. None for a found family, which it defines."""
        if self.domain:
            return None
        if self.checked_up_to is None:
            return sorted(self.known_games)
        checked = range(self.described.first, self.checked_up_to + 1, self.described.step)
        if max(self.known_games) in checked:
            return checked
        return sorted({*checked, *self.known_games})

    @property
    def quantity(self) -> str:
        return "longest improving path" if self.goal == "longest-path" else f"price of {self.goal}"

    def headline(self, notation: Notation) -> str:
        subject = f"the {self.quantity} of {notation.words(self.concept)}"
        if self.fit is None:
            return f"No formula fits {subject} in this family."
        claim = (
            f"Conjecture: {subject} is {notation.formula(self.fit)} for {notation.relation(self.fit.scope)}"
        )
        if self.fit.limit is None:
            return f"{claim}, and has no limit."
        if not self.fit.expression.free_symbols:
            return f"{claim}."
        along = " along these" if self.limit is None else ""
        return f"{claim}, and tends to {notation.expression(self.fit.limit)}{along}."

    def family_sentence(self, notation: Notation) -> str:
        if not self.known_games:
            return "No member was made."
        game = self.known_games[max(self.known_games)]
        if self.pattern is None:
            return f"The family is given by its members, of which the last is {notation.words(repr(game))}."
        parts = notation.words(f"{game.payoff_rule.name} payoff, {game.welfare_function.name} welfare")
        description = f"the {notation.words(game.model)} game with {self.pattern.written(notation)} ({parts})"
        k = notation.relation("k")
        if self.domain:
            return f"Member {k} is {description}."
        checked = "was read off the members, and checked on no other"
        if self.checked_up_to is not None:
            checked = f"was checked up to {notation.relation(f'k = {self.checked_up_to}')}"
        scope = notation.relation(self.described.scope)
        return f"For {scope}, member {k} appears to be {description}. That description {checked}."

    def table(self) -> tuple[list[str], list[list[str]]]:
        """The header, and a row for each member."""
        header = ["k", "players", "steps"]
        if self.goal != "longest-path":
            header[2:] = [f"{'worst' if self.goal == 'anarchy' else 'best'} equilibrium", "optimum", "price"]
        rows = []
        for member in self.members:
            row = [str(member.k), str(member.game.player_count) if member.game else ""]
            if self.goal != "longest-path":
                row += [range_text(outcome.range) if outcome else "" for outcome in member.outcomes]
            rows.append([*row, str(member)])
        return header, rows

    def coverage(self) -> list[str]:
        """Sentences on what is known, what is not, and what was assumed."""
        sentences = [self._support() if self.fit else self._why_nothing_fits()]
        sentences += self.marked_members()
        if self.domain:
            tried = counted(self.games, "game")
            further = "longer paths" if self.goal == "longest-path" else "a worse limit"
            sentences.append(
                f"The family was found among {tried} ({self.domain}). Others may have {further}."
            )
        sentences += self.notes
        if self.stopped:
            sentences.append(f"The work ended early: {self.stopped}.")
        return sentences

    def marked_members(self) -> list[str]:
        """Sentences that name the members without a proven, finite value."""
        sentences = []
        for status in "unproven", "out of time", "undefined":
            marked = [member.k for member in self.members if member.status == status]
            if marked:
                sentences.append(f"{status.capitalize()}: k = {_spans(marked)}.")
        endless = [member.k for member in self.members if member.value and member.value.is_infinite]
        if endless:
            sentences.append(f"Infinite: k = {_spans(endless)}.")
        return sentences

    def _support(self) -> str:
        proven = [member.k for member in self.members if member.rational_value is not None]
        return (
            "The formula was fitted to the smallest members, and gives the proven values at "
            f"k = {_spans(proven)}. For any other k, and for the limit, it is only a conjecture."
        )

    def _why_nothing_fits(self) -> str:
        proven = [member for member in self.members if member.rational_value is not None]
        if len(proven) < FEWEST_TERMS:
            have = counted(len(proven), "member has", "members have")
            return f"{have} a proven, finite and rational value. A formula takes at least {FEWEST_TERMS}."
        for skipped in range(1, min(_MOST_EXCEPTIONS, len(self.members) // 2) + 1):
            if conjecture_about(self.members[skipped:]):
                first = to_text(self.members[skipped].k)
                return f"The small members may be exceptions: try from k = {first}, and with larger ones."
        return "A formula must hold on larger members than it was fitted to, so more members may reveal one."


def _spans(ks: Sequence[int]) -> str:
    if len(ks) > 2 and ks[-1] - ks[0] == len(ks) - 1:
        return f"{ks[0]} to {ks[-1]}"
    return listed(ks, most=len(ks))
