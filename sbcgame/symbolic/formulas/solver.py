"""Z3, asked about formulas. It is imported on first use."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from sbcgame import clock
from sbcgame.errors import OutOfTime
from sbcgame.exact import Number
from sbcgame.limits import MAX_DIGITS
from sbcgame.symbolic.formulas import smtlib
from sbcgame.symbolic.formulas.logic import Formula, Logic
from sbcgame.symbolic.formulas.polynomials import Point

Z3: TypeAlias = Any

# Efforts are in Z3's own unit of work, not in seconds, so that the answer is the same on every machine.
# More of each decides more questions, and costs more on those that stay undecided.
_GLANCE = 300_000
_EFFORT_FOR_SMALL_NUMBERS = 3_000_000
_FIRST_NONLINEAR_EFFORT = 2_000_000
_NONLINEAR_SECONDS = 20.0
_SECONDS_FOR_A_GLANCE = 1.0
_DIGITS_OF_A_ROOT = 30
# What a question costs in the clock's steps, apart from Z3's effort, and how much effort takes one step.
_STEPS_FOR_A_QUESTION = 90
_EFFORT_IN_A_STEP = 20
# Z3's plain simplex, without its work for other theories, is two to four times as fast on these formulas.
_LINEAR_SETTINGS = ("arith.solver", 2, "relevancy", 0, "arith.propagate_eqs", False)
_FEW_WHOLES = 16  # with so few whole unknowns, Z3's usual settings are quick enough


class Undecided(Exception):
    """The solver has answered "unknown"."""


class Solver:
    """Finds points that satisfy formulas of a `Logic`, among those that satisfy what has been assumed.

    A question is one step on the clock or, if the solver `counts_its_work`, about as many as it costs.
    """

    def __init__(self, logic: Logic, counts_its_work: bool = False) -> None:
        """Start with no unknowns and no assumptions, in a Z3 context of its own."""
        import z3

        self.logic = logic
        self.assumed: list[Formula] = []
        self._counts_its_work = counts_its_work
        self._effort_counted = 0
        self._context = z3.Context()
        # The garbage collector may free an expression in one thread while another is solving.
        z3.Z3_enable_concurrent_dec_ref(self._context.ref())
        self._parser = z3.ParserContext(self._context)
        self._names: list[str] = []
        self._unknowns: list[Z3] = []
        self._defined: set[Formula] = set()
        self._expressions: dict[Formula | str, Z3] = {}
        self.linear = True
        """Whether all formulas so far have been linear."""
        self._quick = z3.SimpleSolver(self._context)  # for `possible`
        self._lasting: Z3 = None  # for `point`; it keeps what it learns from question to question
        self._refuted: tuple[list[Formula], Z3] | None = None

    def declare(self) -> int:
        """Add a real unknown, and give its number."""
        import z3

        name = f"x{len(self._names)}"
        self._names.append(name)
        self._unknowns.append(z3.Real(name, self._context).decl())
        self._parser.from_string(smtlib.declarations([name]))
        return len(self._names) - 1

    def assume(self, formula: Formula) -> None:
        """Keep to the points that satisfy the formula, in all later questions."""
        self.assumed.append(formula)
        self._quick.add(self.expression(formula))
        self.forget()

    def forget(self) -> None:
        """Drop what the solver has learnt, before questions about other formulas."""
        self._lasting = None

    def expression(self, formula: Formula) -> Z3:
        """The formula as Z3 holds it. Each of its parts is defined only once."""
        if formula not in self._expressions:
            new = self.logic.beneath([formula], self._defined)
            self._defined.update(new)
            self.linear &= smtlib.is_linear(self.logic, new)
            text = "".join(smtlib.definitions(self.logic, new, self._names))
            self._expressions[formula] = self._parser.from_string(
                f"{text}(assert {smtlib.reference(formula)})"
            )[0]
        return self._expressions[formula]

    def parsed(self, text: str) -> Z3:
        """A formula that is given in SMT-LIB, as Z3 holds it."""
        if text not in self._expressions:
            self._expressions[text] = self._parser.from_string(f"(assert {text})")[0]
        return self._expressions[text]

    def deny(self, solver: Z3, expressions: Sequence[Z3]) -> Z3:
        """Tell the solver that not all of the expressions hold. Z3's classes would take ten times as long."""
        import z3

        context = self._context.ref()
        every = z3.AstRef(z3.Z3_mk_and(context, len(expressions), _array(expressions)), self._context)
        denial = z3.BoolRef(z3.Z3_mk_not(context, every.ast), self._context)
        z3.Z3_solver_assert(context, solver.solver, denial.ast)
        return denial

    def fresh(self, known: Iterable[Z3], linear: bool = False, logic: str | None = None) -> Z3:
        """A new Z3 solver that has been told what is `known`."""
        import z3

        solver = z3.SolverFor(logic, self._context) if logic else z3.SimpleSolver(self._context)
        if linear:
            solver.set(*_LINEAR_SETTINGS)
        solver.add(*known)
        return solver

    def _check(
        self, solver: Z3, *assumed: Z3, effort: int = 0, seconds: float = math.inf, brief: bool = False
    ) -> bool:
        """Whether the solver finds a point. Raises `Undecided`, or `OutOfTime` at the time limit.

        An `effort` of 0 is unlimited. A `brief` question is asked in this thread, where Ctrl-C must wait for
        it.
        """
        clock.tick()
        left = min(seconds, clock.remaining() + 0.01, 2**21)
        limits = effort, 100 * math.ceil(10 * left)
        if getattr(solver, "limits", None) != limits:  # setting them takes longer than most questions
            solver.set("rlimit", limits[0], "timeout", limits[1], "ctrl_c", False)
            solver.limits = limits
        answer = _answer(solver, assumed) if brief else self._interruptibly(solver, assumed)
        if self._counts_its_work:
            self._count_work(solver)
        if answer != "unknown":
            return answer == "sat"
        if clock.remaining() < 0.02:
            raise OutOfTime("out of time before the solver had an answer")
        raise Undecided(solver.reason_unknown())

    def _count_work(self, solver: Z3) -> None:
        """Count on the clock what the last question has cost."""
        statistics = solver.statistics()
        effort = self._effort_counted
        with suppress(Exception):  # Z3 has no count before its first work
            effort = statistics.get_key_value("rlimit count")  # of the whole context
        steps = (effort - self._effort_counted) // _EFFORT_IN_A_STEP
        self._effort_counted = effort
        clock.tick(_STEPS_FOR_A_QUESTION + steps)

    def _interruptibly(self, solver: Z3, assumed: Sequence[Z3]) -> str:
        """Ask in another thread and wait for it, as Python sees Ctrl-C only while it runs."""
        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(_answer, solver, assumed)
            try:
                while not wait([working], timeout=0.2).done:
                    pass
            finally:
                while not working.done():
                    self._context.interrupt()
                    wait([working], timeout=0.05)
        return working.result()

    def possible(self, formulas: Iterable[Formula]) -> bool:
        """False only if no point satisfies all the formulas. It takes only a glance."""
        try:
            return self._check(self._quick, *map(self.expression, formulas), effort=_GLANCE, brief=True)
        except Undecided:
            return True

    def glance(self, solver: Z3, wanted: Sequence[Z3], linear: bool) -> Point | None:
        """Like `point`, with little effort, for a solver of the caller's."""
        effort = 10 * _GLANCE if linear else _GLANCE
        seconds = math.inf if linear else _SECONDS_FOR_A_GLANCE
        found = self._check(solver, *wanted, effort=effort, seconds=seconds, brief=True)
        return _found(solver, self._unknowns) if found else None

    def point(self, formulas: Sequence[Formula], *, glance: bool = False) -> Point | None:
        """A point that satisfies all the formulas, or None if there is none. Raises `Undecided`.

        An irrational coordinate is rounded. With `glance` it gives up early.
        """
        wanted = list(map(self.expression, formulas))
        known = list(map(self.expression, self.assumed))
        if self._lasting is None:
            self._lasting = self.fresh(known, linear=True)
        linear = self.linear or smtlib.is_linear(self.logic, self.logic.beneath([*formulas, *self.assumed]))
        effort = 0 if linear else _FIRST_NONLINEAR_EFFORT
        if glance:
            effort = 10 * _GLANCE
        try:
            solver = self._lasting if self.linear else self.fresh(known)
            found = self._check(solver, *wanted, effort=effort)
            self._refuted = None if found else (list(formulas), solver.unsat_core())
            return _found(solver, self._unknowns) if found else None
        except Undecided:
            if linear or glance:
                raise
        return self.nonlinear_point([*known, *wanted])

    def unsatisfiable_core(self, formulas: Sequence[Formula]) -> set[Formula]:
        """Of formulas for which `point` has just found none, some that have none either."""
        if self._refuted is None or self._refuted[0] != list(formulas):
            return set(formulas)
        blamed = {each.get_id() for each in self._refuted[1]}
        return {formula for formula in formulas if self.expression(formula).get_id() in blamed}

    def nonlinear_point(self, wanted: Sequence[Z3], briefly: bool = False) -> Point | None:
        """Like `point`, by Z3's complete method for polynomials, which only a time limit can stop."""
        solver = self.fresh(wanted, logic="QF_NRA")
        seconds = min(_SECONDS_FOR_A_GLANCE if briefly else _NONLINEAR_SECONDS, clock.remaining() / 3)
        return _found(solver, self._unknowns) if self._check(solver, seconds=seconds) else None

    def smallest_whole_point(self, formulas: Sequence[Formula], largest: int) -> Point | None:
        """A point of integers up to `largest` that satisfies the formulas, or None if none is quickly found.

        Its greatest size is made as small as is quickly found, and then the sum of its sizes.
        """
        import z3

        names = [f"whole{at}" for at in range(len(self._names))]
        every = [*self.assumed, *formulas]
        parts = self.logic.beneath(every)
        text = [smtlib.declarations(names, "Int"), *smtlib.definitions(self.logic, parts, names)]
        solver = self.fresh([], linear=len(names) > _FEW_WHOLES and smtlib.is_linear(self.logic, parts))
        text += [f"(assert {smtlib.reference(formula)})" for formula in every]
        solver.add(z3.parse_smt2_string("".join(text), ctx=self._context))
        wholes = [z3.Int(name, self._context) for name in names]
        sizes = [z3.Int(f"size of {name}", self._context) for name in names]  # at least the absolute values
        solver.add(
            *(size >= sign * whole for size, whole in zip(sizes, wholes, strict=True) for sign in (1, -1))
        )
        greatest = z3.Int("greatest", self._context)
        solver.add(*(size <= greatest for size in sizes))

        def within(measure: Z3, bound: int) -> Point | None:
            """A point at which the `measure` is at most `bound`, or None if none is quickly found."""
            try:
                reached = self._check(solver, measure <= bound, effort=_EFFORT_FOR_SMALL_NUMBERS)
                return _found(solver, [whole.decl() for whole in wholes]) if reached else None
            except Undecided:
                return None

        # Find any point under a growing bound, and then bisect: `low` is known to be too low.
        low = -1
        bound = min(2, largest)
        while (best := within(greatest, bound)) is None:
            if bound == largest:
                return None
            low = bound
            bound = min(3 * bound, largest)
        for measure in (greatest, z3.Sum(sizes)):
            total: Callable[[list[int]], int] = max if measure is greatest else sum
            while (reached := total([0, *(abs(int(number)) for number in best)])) > low + 1:
                middle = (low + reached) // 2
                found = within(measure, middle)
                if found is None:
                    low = middle
                else:
                    best = found
            solver.add(measure <= reached)
            if measure is greatest:
                low = reached - 1  # the sum is at least the greatest size
        return best


def _array(expressions: Sequence[Z3]) -> Z3:
    """The expressions as the C array that Z3's own functions take."""
    import z3

    return (z3.Ast * len(expressions))(*[each.ast for each in expressions])


def _answer(solver: Z3, assumed: Sequence[Z3]) -> str:
    """`solver.check`, without its slow look at the sort of each assumption."""
    import z3

    found = z3.Z3_solver_check_assumptions(solver.ctx.ref(), solver.solver, len(assumed), _array(assumed))
    return str(z3.CheckSatResult(found))


def _found(solver: Z3, unknowns: Sequence[Z3]) -> Point:
    """The point that the solver has found. It uses Z3's C functions, which are faster than its classes."""
    import z3

    model = solver.model()
    context = solver.ctx.ref()
    point = list[Number]()
    for unknown in unknowns:
        value = z3.Z3_model_get_const_interp(context, model.model, unknown.ast)
        if not value:  # any value will do
            text = "0"
        elif z3.Z3_is_numeral_ast(context, value):
            text = z3.Z3_get_numeral_string(context, value)
        else:
            text = model[unknown].approx(_DIGITS_OF_A_ROOT).as_string()
        if len(text) > 2 * MAX_DIGITS:  # nonlinear searches can end up there, and no game has such numbers
            raise Undecided("the point has too many digits")
        point.append(Fraction(text) if "/" in text else int(text))
    return point
