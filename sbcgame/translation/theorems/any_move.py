"""One move with any number of players in each role, in finitely many unknowns.

All that a concept may ask of a role is a sum, over its players, of a term in the player's own payoffs. The
comparisons in those terms cut the plane of these payoffs into convex cells, in each of which every term is
affine. So a cell's number of players and their total payoffs determine all the sums, and any such numbers
whose average lies in the cell belong to some move.
"""

from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import count, product
from typing import NamedTuple

import z3

from sbcgame.clock import tick
from sbcgame.symbolic.formulas.solver import Z3

ROLES = ("movers", "hosts", "deserted", "fired", "others")
_OWN = "own_"
_MOST_CUTS = 4


class NoTheorem(Exception):
    """Something lies outside the form that is read, so bounded proofs take over."""


class Cell(NamedTuple):
    """How many players of a role it has, their total payoff before the move, and their total gain."""

    role: str
    players: Z3
    before: Z3
    gain: Z3


def is_own(term: Z3) -> bool:
    """Whether it depends on the player that a sum runs over."""
    return _OWN in term.sexpr()


class AnyMove:
    """`before` and `gain` are those of the player that a sum runs over."""

    def __init__(self, context: Z3) -> None:
        self.context, self._numbers = context, count()
        self.true, self.false = z3.BoolVal(True, context), z3.BoolVal(False, context)
        self.zero, self.one = self.number(0), self.number(1)
        self.before, self.gain = self.real(f"{_OWN}before"), self.real(f"{_OWN}gain")
        self.sizes = {role: z3.ToReal(z3.Int(role, context)) for role in ROLES}
        self.facts: list[Z3] = []
        self.compared: dict[str, Z3] = {}
        """The terms about the whole move whose signs were asked for."""
        self.answers: dict[Hashable, Z3] = {}
        """What the model's own methods say. All that is known is that one question has one answer."""
        self.cuts: dict[str, dict[str, tuple[Z3, Z3]]] = {role: {} for role in ROLES}
        self.sums: dict[str, dict[str, tuple[Z3, Z3]]] = {role: {} for role in ROLES}

    def number(self, value: object) -> Z3:
        return z3.RealVal(str(value), self.context)

    def real(self, name: str) -> Z3:
        return z3.Real(f"{name}_{next(self._numbers)}", self.context)

    def answer(self, question: Hashable) -> Z3:
        return self.answers.setdefault(question, z3.Bool(f"answer_{len(self.answers)}", self.context))

    def sign(self, term: Z3, role: str | None) -> Z3:
        """A term of the same sign. `role` is that of the sum under way."""
        term = z3.simplify(term, som=True)
        if role is None or not is_own(term):
            return term if z3.is_rational_value(term) else self.compared.setdefault(term.sexpr(), term)
        cuts = self.cuts[role]
        if opposite := cuts.get(z3.simplify(-term, som=True).sexpr()):
            return -opposite[0]
        return cuts.setdefault(term.sexpr(), (self.real(f"{_OWN}sign"), term))[0]

    def any_sign(self, role: str | None) -> Z3:
        """A sign about which nothing is known."""
        sign = self.real(f"{_OWN}sign" if role else "sign")
        if role:
            self.cuts[role][sign.sexpr()] = sign, None
        return sign

    def sum(self, role: str, term: Z3) -> Z3:
        term = z3.simplify(term)
        if z3.is_rational_value(term):
            return term * self.sizes[role]
        return self.sums[role].setdefault(term.sexpr(), (self.real(f"sum_over_{role}"), term))[0]

    def count(self, role: str, test: Z3) -> Z3:
        return self.sum(role, z3.If(test, self.one, self.zero))

    @cached_property
    def cells(self) -> list[Cell]:
        """To be asked for when all has been read. It adds to `facts` what the sums mean."""
        return [cell for role in ROLES for cell in self._cells_of(role)]

    def _cells_of(self, role: str) -> Iterator[Cell]:
        cuts, sums = list(self.cuts[role].values()), list(self.sums[role].values())
        if len(cuts) > _MOST_CUTS:
            raise NoTheorem(f"too many tests on each of the {role}")
        sizes, parts = [], []
        for at, signs in enumerate(product((-1, 0, 1), repeat=len(cuts))):
            tick()
            players = z3.ToReal(z3.Int(f"{role}_in_cell_{at}", self.context))
            cell = Cell(role, players, self.real(f"{role}_before"), self.real(f"{role}_gain"))
            fixed = [(cut[0], self.number(sign)) for cut, sign in zip(cuts, signs, strict=True)]
            inside = [
                with_sign(self._total(term, fixed, cell), sign)
                for (_, term), sign in zip(cuts, signs, strict=True)
                if term is not None
            ]
            empty = z3.And(players == self.zero, cell.before == self.zero, cell.gain == self.zero)
            self.facts.append(z3.Or(empty, z3.And(players >= self.one, *inside, self.true)))
            sizes.append(players)
            parts.append([self._total(term, fixed, cell) for _, term in sums])
            yield cell
        self.facts.append(self.sizes[role] == sum(sizes[1:], sizes[0]))
        for (total, _), *terms in zip(sums, *parts, strict=True):
            self.facts.append(total == sum(terms[1:], terms[0]))

    def _total(self, term: Z3, signs: list[tuple[Z3, Z3]], cell: Cell) -> Z3:
        """An affine f, summed over n points, is f at their total, and n - 1 times f at zero."""
        at_total = z3.substitute(term, *signs, (self.before, cell.before), (self.gain, cell.gain))
        at_zero = z3.substitute(term, *signs, (self.before, self.zero), (self.gain, self.zero))
        return z3.simplify(at_total + (cell.players - self.one) * at_zero)


def with_sign(term: Z3, sign: int) -> Z3:
    return term < 0 if sign < 0 else term > 0 if sign else term == 0
