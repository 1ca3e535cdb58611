"""Quick questions for points, about formulas and about conditions that come as text."""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.solver import Z3, Solver, Undecided


class Written(Protocol):
    """A formula in SMT-LIB."""

    @property
    def text(self) -> str: ...
    @property
    def linear(self) -> bool: ...


Demand: TypeAlias = Formula | Written


class PointFinder:
    """Finds points that meet what is `assumed`, outside the regions that have been excluded."""

    def __init__(self, solver: Solver, assumed: Sequence[Formula]) -> None:
        self._solver = solver
        self._linear = True
        self._assumed = list(map(solver.expression, assumed))
        self._excluded: list[Z3] = []
        self._z3: Z3 = None

    def start(self) -> None:
        """Exclude no region any more. The Z3 solver is kept, as making one is dear."""
        self._excluded.clear()
        if self._z3 is not None:
            self._z3.pop()
            self._z3.push()

    def _expressions(self, demands: Sequence[Demand]) -> list[Z3]:
        """The demands for Z3. The first that is not linear makes this change to a general solver."""
        solver = self._solver
        found = [solver.expression(d) if isinstance(d, int) else solver.parsed(d.text) for d in demands]
        linear = self._linear and solver.linear and all(d.linear for d in demands if not isinstance(d, int))
        if self._z3 is None or linear != self._linear:
            self._z3 = solver.fresh(self._assumed, linear)
            self._linear = linear
            self._z3.push()
            self._z3.add(*self._excluded)
        return found

    def exclude(self, demands: Sequence[Demand]) -> None:
        """Pick no more points that meet all of these."""
        expressions = self._expressions(demands)
        self._excluded.append(self._solver.deny(self._z3, expressions))

    def point(
        self, demands: Sequence[Demand] = (), wishes: Sequence[Demand] = (), concessions: int = 4
    ) -> Point | None:
        """A point that meets the demands and most of the wishes, of which the earlier give way first.

        After so many `concessions` it drops all wishes. None means that there is no such point, and
        `Undecided` that finding out would take more than a glance.
        """
        every = self._expressions([*demands, *wishes])
        needed = every[: len(demands)]
        wanted = every[len(demands) :]
        for _ in range(concessions if wishes else 0):
            try:
                found = self._solver.glance(self._z3, [*needed, *wanted], self._linear)
            except Undecided:
                break
            if found is not None:
                return found
            blamed = {each.get_id() for each in self._z3.unsat_core()}
            in_the_way = [at for at, wish in enumerate(wanted) if wish.get_id() in blamed]
            if not in_the_way:  # the demands alone cannot be met
                return None
            del wanted[in_the_way[0]]
        try:
            return self._solver.glance(self._z3, needed, self._linear)
        except Undecided:
            if self._linear:
                raise
        return self._solver.nonlinear_point([*self._assumed, *self._excluded, *needed], briefly=True)
