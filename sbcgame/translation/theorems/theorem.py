"""If each move that breaks one concept also breaks another, the latter implies the former in all games."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, TypeVar

import z3

from sbcgame.analysis.helper_loop import Unreadable
from sbcgame.caching import cached_per_family
from sbcgame.explaining import explain
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.text import printable
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem, is_possible, solver_for
from sbcgame.translation.theorems.helpers import PLAIN_GAMES, GameForm
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.reading_check import check_reading

T = TypeVar("T")
_Findings: TypeAlias = dict[tuple[object, ...], Any]
"""By the step of a proof and its arguments: its result, and its refusal or None."""

# Only findings about bundled concepts are kept for good. A user's code may read other values next time.
_ABOUT_BUNDLED: _Findings = {}
_HEAD = (
    "; The players of each role are split into cells by the tests on their own payoffs.\n"
    "; A cell has a number of players, their total payoff before the move, and their total gain.\n"
    "(set-logic ALL)\n(set-info :status unsat)\n"
)


class Theorem(NamedTuple):
    """An implication for every number of players, with its proof as a `script` in SMT-LIB.

    The readings of both concepts equal the tracer's formulas for all moves among `checked_up_to` players.
    """

    script: str
    checked_up_to: int


@cached_per_family
def _findings(games: SymbolicGames) -> _Findings:
    """What each step of a proof gave for a user's concepts."""
    return {}


def why_no_theorems(concept: Concept, games: SymbolicGames | None = None) -> str | None:
    """None if theorems can be stated about the concept, and else why not, with the line and the cure.

    Without `games` this is about games that have no owners and no labels.
    """
    if games is None:
        return Theorems(PLAIN_GAMES, {}).refusal(concept)
    return Theorems.about(games).refusal(concept)


class Theorems:
    """The theorems about games of one form. `findings` keeps what is worked out for a user's concepts."""

    def __init__(self, form: GameForm, findings: _Findings) -> None:
        self._form = form
        self._findings = findings

    @classmethod
    def about(cls, games: SymbolicGames) -> "Theorems":
        return cls(GameForm.of(games.model, games.payoff), _findings(games))

    @cached_property
    def _context(self) -> Z3:
        """A Z3 context of its own, whose terms any thread may free, as the garbage collector will."""
        context = z3.Context()
        z3.Z3_enable_concurrent_dec_ref(context.ref())
        return context

    def find(self, premise: Concept, conclusion: Concept) -> Theorem | None:
        """The theorem, if there is one. The logger is told either way."""
        question = f"{premise.name} => {conclusion.name}"
        try:
            theorem = self._theorem(premise, conclusion)
        except Unreadable as refusal:
            explain(question, "theorem", f"none is found, so the proof is a bounded one: {refusal}")
            return None
        checked = f"both readings were checked for all moves among up to {theorem.checked_up_to} players"
        explain(question, "theorem", f"it holds for every number of players; {checked}")
        return theorem

    def refusal(self, concept: Concept) -> str | None:
        """Why no theorem can be stated about the concept, or None if its reading passes all checks."""
        try:
            self._once(self._require_readable, self._form, concept)
            self._checked_up_to(concept)
        except Unreadable as refusal:
            return str(refusal)
        return None

    def _theorem(self, premise: Concept, conclusion: Concept) -> Theorem:
        """Prove that `premise` implies `conclusion`, or raise `Unreadable` with the reason.

        The costly check of the readings comes last, as most pairs have no theorem anyway.
        """
        if conclusion.requires not in (None, premise.requires):
            raise NoTheorem(
                f"{conclusion.name} has a requirement that {premise.name} lacks",
                "give both the same function as requires, if they share it",
            )
        self._once(self._require_readable, self._form, premise)
        self._once(self._require_readable, self._form, conclusion)
        script = self._once(self._proof, self._form, premise, conclusion)
        return Theorem(script, min(self._checked_up_to(premise), self._checked_up_to(conclusion)))

    def _once(self, work: Callable[..., T], form: GameForm, *concepts: Concept) -> T:
        """Call `work(*concepts, form)` the first time, and afterwards repeat its result or its refusal.

        A refusal is raised as `NoTheorem`, and names the concept if there is just one.
        """
        known = _ABOUT_BUNDLED if all(map(bundled_original, concepts)) else self._findings
        key = (work.__qualname__, form, *concepts)
        if key not in known:
            try:
                known[key] = work(*concepts, form), None
            except Unreadable as refusal:
                about = f"in {concepts[0].name}, " if len(concepts) == 1 else ""
                known[key] = None, f"{about}{refusal}"
        result: T
        result, why = known[key]
        if why is not None:
            raise NoTheorem(why)
        return result

    def _require_readable(self, concept: Concept, form: GameForm) -> None:
        read(concept, AnyMove(self._context), form)

    def _checked_up_to(self, concept: Concept) -> int:
        """Check the concept's reading, and return up to how many players it was shown to be right."""
        # Only owners and labels bear on the check, so most models share one.
        form = self._form._replace(finite=True, promises=False)
        return self._once(check_reading, form, concept)

    def _proof(self, premise: Concept, conclusion: Concept, form: GameForm) -> str:
        """An SMT-LIB script which shows that each move that breaks the conclusion also breaks the premise.

        Raises `NoTheorem` if the solver finds a move that does not, or one on which the conclusion's code
        fails.
        """
        move = AnyMove(self._context)
        strong = read(premise, move, form)
        weak = read(conclusion, move, form)
        offered = strong.helper.yields_too(weak.helper, move, form)
        missed = z3.And(weak.yields, z3.Not(z3.And(offered, z3.Not(strong.fails), strong.yields)))
        claims = weak.helper.shape(move, form), z3.Or(weak.fails, missed)
        if is_possible(solver_for(move, *claims)):
            raise NoTheorem(
                f"with arbitrary payoffs, some move may break {conclusion.name} and not {premise.name}",
                "if the implication holds, that is due to the model's payoffs or to another move",
            )
        unsimplified = z3.Solver(ctx=self._context)
        unsimplified.add(*move.facts, *move.cell_facts, *claims)
        title = (
            f"; Any number of players: there is no move that breaks {conclusion.name} and not {premise.name}"
        )
        return f"{printable(title)}\n{_HEAD}{unsimplified.sexpr()}(check-sat)\n(reset)\n"
