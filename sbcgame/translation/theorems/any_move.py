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

from sbcgame.analysis.helper_loop import Unreadable
from sbcgame.clock import tick
from sbcgame.symbolic.formulas.solver import Z3

ROLES = ("movers", "hosts", "deserted", "fired", "others")
_OWN = "own_"  # starts the name of each unknown that differs from player to player
_MOST_CUTS = 4  # each one triples a role's cells, and so the solver's work
_EFFORT = 500_000  # for each question, in Z3's own unit, which is the same on every machine
_MILLISECONDS = 5000  # only for nonlinear questions, in which Z3 does not count all its work


class NoTheorem(Unreadable):
    """The reader refuses some code, or a reading fails its checks or proves nothing."""


class Undecidable(NoTheorem):
    """The solver has given up, which says nothing against a reading."""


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
    """The unknowns of a move of any size, which grow in number while concepts are read.

    `sizes` has the number of players in each role. `before` and `gain` belong to the player that a sum runs
    over. Each sum over a role, and the sign of each comparison within one, gets an unknown of its own.
    `cells` at last says how those hang together.
    """

    def __init__(self, context: Z3) -> None:
        self.context = context
        self._numbers = count()
        self.true = z3.BoolVal(True, context)
        self.false = z3.BoolVal(False, context)
        self.zero = self.number(0)
        self.one = self.number(1)
        self.before = self.real(f"{_OWN}before")
        self.gain = self.real(f"{_OWN}gain")
        self.sizes = {role: z3.ToReal(z3.Int(role, context)) for role in ROLES}
        self.facts: list[Z3] = []
        """What defines the greatest and least values."""
        self.cell_facts: list[Z3] = []
        """What the sums mean in terms of the `cells`."""
        self.compared: dict[str, Z3] = {}
        """The terms about the whole move whose signs were asked for."""
        self.answers: dict[Hashable, Z3] = {}
        """What the model's own methods say. All that is known is that one question has one answer."""
        self.cuts: dict[str, dict[str, tuple[Z3, Z3]]] = {role: {} for role in ROLES}
        """By role and text, each comparison about one player: the unknown for its sign, and its term."""
        self.sums: dict[str, dict[str, tuple[Z3, Z3]]] = {role: {} for role in ROLES}
        """By role and text, each sum: the unknown for its total, and the term that is summed."""

    def number(self, value: object) -> Z3:
        return z3.RealVal(str(value), self.context)

    def real(self, name: str) -> Z3:
        """A new real unknown, whose name is made unique by a number."""
        return z3.Real(f"{name}_{next(self._numbers)}", self.context)

    def answer(self, question: Hashable) -> Z3:
        """The unknown truth value with which the model answers this question."""
        return self.answers.setdefault(question, z3.Bool(f"answer_{len(self.answers)}", self.context))

    def sign(self, term: Z3, role: str | None) -> Z3:
        """A term of the same sign, to be compared with zero. `role` is that of the sum under way, if any.

        A term about the whole move stands for itself. One about a single player gets an unknown that is -1, 0
        or 1 in each cell, and so cuts the role's players into more cells.
        """
        term = z3.simplify(term, som=True)
        if role is None or not is_own(term):
            if z3.is_rational_value(term):
                return term
            return self.compared.setdefault(term.sexpr(), term)
        cuts = self.cuts[role]
        opposite = z3.simplify(-term, som=True).sexpr()
        if opposite in cuts:
            opposite_sign, _ = cuts[opposite]
            return -opposite_sign
        sign, _ = cuts.setdefault(term.sexpr(), (self.real(f"{_OWN}sign"), term))
        return sign

    def any_sign(self, role: str | None) -> Z3:
        """A sign about which nothing is known. In a sum over `role` it may differ between players."""
        if not role:
            return self.real("sign")
        sign = self.real(f"{_OWN}sign")
        self.cuts[role][sign.sexpr()] = sign, None
        return sign

    def sum(self, role: str, term: Z3) -> Z3:
        """The sum of the term over the players of the role. Equal terms share one unknown."""
        term = z3.simplify(term)
        if z3.is_rational_value(term):
            return term * self.sizes[role]
        return self.sums[role].setdefault(term.sexpr(), (self.real(f"sum_over_{role}"), term))[0]

    def count(self, role: str, test: Z3) -> Z3:
        """The number of players of the role who pass the test."""
        return self.sum(role, z3.If(test, self.one, self.zero))

    def plain_sums(self, role: str) -> Iterator[tuple[Z3, Z3]]:
        """Each sum over the role, with its term written in `before` and `gain` alone."""
        for total, term in self.sums[role].values():
            # A later comparison may contain the sign of an earlier one.
            for sign, compared in reversed(self.cuts[role].values()):
                term = z3.substitute(term, (sign, compared))
            yield total, term

    @cached_property
    def cells(self) -> list[Cell]:
        """The cells of all roles. The first call fills `cell_facts`, so it must wait until all is read."""
        return [cell for role in ROLES for cell in self._cells_of(role)]

    def _cells_of(self, role: str) -> Iterator[Cell]:
        """Yield a cell for each way in which the signs of the role's comparisons can go.

        It adds to `cell_facts` that each cell is empty or has totals with those signs, and that the role's
        size and sums are those of its cells added up.
        """
        cuts = list(self.cuts[role].values())
        sums = list(self.sums[role].values())
        if len(cuts) > _MOST_CUTS:
            raise NoTheorem(f"there are over {_MOST_CUTS} different comparisons for each of the {role}")
        sizes = []
        parts = []  # for each cell, its share of each sum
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
            self.cell_facts.append(z3.Or(empty, z3.And(players >= self.one, *inside, self.true)))
            sizes.append(players)
            parts.append([self._total(term, fixed, cell) for _, term in sums])
            yield cell
        self.cell_facts.append(self.sizes[role] == sum(sizes[1:], sizes[0]))
        for (total, _), *terms in zip(sums, *parts, strict=True):
            self.cell_facts.append(total == sum(terms[1:], terms[0]))

    def _total(self, term: Z3, signs: list[tuple[Z3, Z3]], cell: Cell) -> Z3:
        """The sum of the term over the cell's players, for whom the comparisons have these `signs`.

        With the signs fixed the term is affine. An affine f, summed over n points, is f at their total plus n
        - 1 times f at zero.
        """
        at_total = z3.substitute(term, *signs, (self.before, cell.before), (self.gain, cell.gain))
        at_zero = z3.substitute(term, *signs, (self.before, self.zero), (self.gain, self.zero))
        return z3.simplify(at_total + (cell.players - self.one) * at_zero)


def with_sign(term: Z3, sign: int) -> Z3:
    """The formula that the term is negative, zero or positive, as `sign` is."""
    if sign < 0:
        return term < 0
    if sign > 0:
        return term > 0
    return term == 0


def solver_for(move: AnyMove, *formulas: Z3, cells: bool = True) -> Z3:
    """A solver that knows the formulas and the move's facts. Without `cells` the sums are free unknowns."""
    solver = z3.SimpleSolver(move.context)
    solver.set("rlimit", _EFFORT, "timeout", _MILLISECONDS, "ctrl_c", False)
    if cells and move.cells:
        solver.add(*move.cell_facts)
    solver.add(*move.facts, *formulas)
    return solver


def is_possible(solver: Z3, *formulas: Z3) -> bool:
    """Whether the formulas can be true together with what the solver knows. Raises `Undecidable` if it gives
    up.
    """
    tick()
    answer = solver.check(*formulas)
    if answer == z3.unknown:
        raise Undecidable("the solver could not decide", "avoid products and quotients of two unknowns")
    return bool(answer == z3.sat)
