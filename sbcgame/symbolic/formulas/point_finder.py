"""Quick questions for points, about formulas and about conditions that come as text.

A point is a value for each unknown, and so a game. The second translation uses this to choose the games on
which it compares a formula with Python.
"""

from collections.abc import Sequence
from typing import Protocol, TypeAlias

from sbcgame.symbolic.formulas.logic import Formula, Logic
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.solver import Z3, Solver, Undecided


class Written(Protocol):
    """A formula in SMT-LIB."""

    @property
    def text(self) -> str: ...
    @property
    def linear(self) -> bool: ...
    def holds_at(self, point: Point) -> bool: ...


Demand: TypeAlias = Formula | Written


POINTS_KEPT = 128  # more spare the solver more questions, but each is tested against every region


def _any_of(options: Sequence[Sequence[Z3]]) -> Z3:
    """That all the expressions of some option hold. Z3's classes would take ten times as long."""
    import z3

    context = options[0][0].ctx

    def joined(connective: Z3, parts: Sequence[Z3]) -> Z3:
        array = (z3.Ast * len(parts))(*[part.ast for part in parts])
        return z3.BoolRef(connective(context.ref(), len(parts), array), context)

    return joined(z3.Z3_mk_or, [joined(z3.Z3_mk_and, option) for option in options])


class _KnownPoint:
    """A point that the solver has found, with what is known to hold there."""

    def __init__(self, point: Point, logic: Logic) -> None:
        self.point = point
        self._judge = logic.judge(point)
        self._verdicts: dict[Demand, bool] = {}

    def meets(self, demands: Sequence[Demand]) -> bool:
        """Whether all the `demands` hold at this point. Each verdict is remembered."""
        for demand in demands:
            holds = self._verdicts.get(demand)
            if holds is None:
                holds = self._judge(demand) if isinstance(demand, int) else demand.holds_at(self.point)
                self._verdicts[demand] = holds
            if not holds:
                return False
        return True


class PointFinder:
    """Finds points that meet what is `assumed`, outside the regions that have been excluded.

    The formulas of many partitions turn on the same comparisons, so a point that was found outside the
    regions of one often lies outside those of the next. Such points are offered first. That there is no
    point left is only ever said by the solver.
    """

    def __init__(self, solver: Solver, assumed: Sequence[Formula]) -> None:
        self._solver = solver
        self._linear = True
        self._assumed = list(map(solver.expression, assumed))
        self._z3: Z3 = None
        self._denials: list[Z3] = []  # of the regions that the solver has been told about
        self._untold: list[Sequence[Demand]] = []
        self._known: list[_KnownPoint] = []
        self._outside: list[_KnownPoint] = []  # the known points in no excluded region

    def start(self) -> None:
        """Exclude no region any more. The Z3 solver is kept, as making one is dear."""
        self._denials.clear()
        self._untold.clear()
        self._outside = list(self._known)
        if self._z3 is not None:
            self._z3.pop()
            self._z3.push()

    def _expression(self, demand: Demand) -> Z3:
        if isinstance(demand, int):
            return self._solver.expression(demand)
        return self._solver.parsed(demand.text)

    def _expressions(self, demands: Sequence[Demand]) -> list[Z3]:
        """The demands for Z3. The first that is not linear makes this change to a general solver."""
        solver = self._solver
        found = list(map(self._expression, demands))
        linear = self._linear and solver.linear and all(d.linear for d in demands if not isinstance(d, int))
        if self._z3 is None or linear != self._linear:
            self._z3 = solver.fresh(self._assumed, linear)
            self._linear = linear
            self._z3.push()
            self._z3.add(*self._denials)
        return found

    def exclude(self, demands: Sequence[Demand]) -> None:
        """Pick no more points that meet all of these."""
        self._untold.append(demands)
        # The last demand of a path is the one that most points fail.
        last_first = demands[::-1]
        self._outside = [known for known in self._outside if not known.meets(last_first)]

    def _tell_the_solver(self) -> None:
        if self._untold:
            self._expressions(list({demand: None for region in self._untold for demand in region}))
            self._denials.append(self._solver.deny(self._z3, self._in_one_of(self._untold)))
            self._untold.clear()

    def _in_one_of(self, regions: Sequence[Sequence[Demand]]) -> list[Z3]:
        """Expressions that all hold just in these regions. What regions begin with alike is said once."""
        shared = 0
        for column in zip(*regions, strict=False):
            if column.count(column[0]) < len(column):
                break
            shared += 1
        found = list(map(self._expression, regions[0][:shared]))
        if all(len(region) > shared for region in regions):
            branches: dict[Demand, list[Sequence[Demand]]] = {}
            for region in regions:
                branches.setdefault(region[shared], []).append(region[shared:])
            found.append(_any_of([self._in_one_of(branch) for branch in branches.values()]))
        return found

    def _any_point(self) -> Point | None:
        """A known point in no excluded region, or else the solver's. None if that has none."""
        if self._outside:
            return self._outside[0].point
        point = self._from_the_solver((), (), 0)
        # Only in a linear question is the point sure not to be rounded out of its ranges.
        if point is not None and self._linear and len(self._known) < POINTS_KEPT:
            self._known.append(_KnownPoint(point, self._solver.logic))
        return point

    def point(
        self, demands: Sequence[Demand] = (), wishes: Sequence[Demand] = (), concessions: int = 4
    ) -> Point | None:
        """A point that meets the demands and most of the wishes, of which the earlier give way first.

        After so many `concessions` it drops all wishes. None means that there is no such point, and
        `Undecided` that finding out would take more than a glance.
        """
        if not demands and not wishes:
            return self._any_point()
        return self._from_the_solver(demands, wishes, concessions)

    def _from_the_solver(
        self, demands: Sequence[Demand], wishes: Sequence[Demand], concessions: int
    ) -> Point | None:
        """Each of the `concessions` drops one wish that the solver blames, and the last drops them all."""
        self._tell_the_solver()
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
        return self._solver.nonlinear_point([*self._assumed, *self._denials, *needed], briefly=True)
