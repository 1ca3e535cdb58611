"""If each move that breaks one concept also breaks another, the latter implies the former in all games."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import z3

from sbcgame.caching import cached_per_family
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.text import printable
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem
from sbcgame.translation.theorems.helpers import GameForm
from sbcgame.translation.theorems.python_runs import hold_against_python, is_possible, solver_for
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.values import expect

T = TypeVar("T")
_Findings: TypeAlias = dict[tuple[object, ...], Any]

_ABOUT_BUNDLED: _Findings = {}  # a user's code may read other values by the next question
_HEAD = (
    "; The players of each role are split into cells by the tests on their own payoffs.\n"
    "; A cell has a number of players, their total payoff before the move, and their total gain.\n"
    "(set-logic ALL)\n(set-info :status unsat)\n"
)


@cached_per_family
def _findings(games: SymbolicGames) -> _Findings:
    """What each step of a proof gave for a user's concepts."""
    return {}


class Theorems:
    def __init__(self, games: SymbolicGames) -> None:
        self._form = GameForm.of(games.model, games.payoff)
        self._findings = _findings(games)

    @cached_property
    def _context(self) -> Z3:
        context = z3.Context()
        z3.Z3_enable_concurrent_dec_ref(context.ref())
        return context

    def script(self, premise: Concept, conclusion: Concept) -> str | None:
        """The proof of the implication in SMT-LIB, if there is one for every number of players."""
        if conclusion.requires not in (None, premise.requires):
            return None
        if not all(self._once(self._is_readable, each) for each in (premise, conclusion)):
            return None
        script = self._once(self._proof, premise, conclusion)
        return (
            script
            if script and all(self._once(self._agrees, each) for each in (premise, conclusion))
            else None
        )

    def _once(self, work: Callable[..., T], *concepts: Concept) -> T | None:
        known = _ABOUT_BUNDLED if all(map(bundled_original, concepts)) else self._findings
        if (key := (work.__qualname__, self._form, *concepts)) not in known:
            try:
                known[key] = work(*concepts)
            except NoTheorem:
                known[key] = None
        found: T | None = known[key]
        return found

    def _is_readable(self, concept: Concept) -> bool:
        return bool(read(concept, AnyMove(self._context), self._form))

    def _agrees(self, concept: Concept) -> bool:
        hold_against_python(concept, self._form, self._context)
        return True

    def _proof(self, premise: Concept, conclusion: Concept) -> str:
        move, form = AnyMove(self._context), self._form
        strong, weak = read(premise, move, form), read(conclusion, move, form)
        offered = strong.helper.yields_too(weak.helper, move, form)
        missed = z3.And(weak.yields, z3.Not(z3.And(offered, z3.Not(strong.fails), strong.yields)))
        claims = weak.helper.shape(move, form), z3.Or(weak.fails, missed)
        expect(not is_possible(solver_for(move, *claims)), "some move breaks the one and not the other")
        unsimplified = z3.Solver(ctx=self._context)
        unsimplified.add(*move.facts, *claims)
        title = (
            f"; Any number of players: there is no move that breaks {conclusion.name} and not {premise.name}"
        )
        return f"{printable(title)}\n{_HEAD}{unsimplified.sexpr()}(check-sat)\n(reset)\n"
