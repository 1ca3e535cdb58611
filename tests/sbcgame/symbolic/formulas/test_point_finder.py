"""Points outside the excluded regions, of which only the solver may say that there are no more."""

import operator
from itertools import product

from sbcgame.symbolic.formulas.logic import Logic
from sbcgame.symbolic.formulas.point_finder import PointFinder
from sbcgame.symbolic.formulas.solver import Solver
from sbcgame.symbolic.recording.expressions import Expressions


def test_each_region_is_met_once_whether_its_point_is_new_or_known():
    solver = Solver(Logic())
    x, y, z = (solver.declare() for _ in range(3))
    expressions = Expressions(3)
    conditions = [
        expressions.condition(operator.gt, x, y),
        expressions.condition(operator.eq, y, z),
        expressions.condition(operator.gt, z, expressions.number_of(10**20)),
    ]
    finder = PointFinder(solver, [])
    # The second round finds some of its points known, and the third all of them.
    for count in (2, 3, 3):
        finder.start()
        met = []
        while (point := finder.point()) is not None:
            sides = (point[x] > point[y], point[y] == point[z], point[z] > 10**20)[:count]
            assert sides not in met
            met.append(sides)
            pairs = zip(conditions, sides, strict=False)
            finder.exclude([condition if side else condition.negated() for condition, side in pairs])
        assert sorted(met) == list(product([False, True], repeat=count))
