import math
import random
import subprocess
import sys
import time
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from operator import mul

import pytest

from sbcgame import OutOfTime, SbcGameError, clock
from sbcgame.anytime import Budget
from sbcgame.solver import IntegerProgram, maximize_rational, process, safeguards


@pytest.fixture
def started(monkeypatch):
    """The solver's processes."""
    made, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: made.append(popen(*a, **k)) or made[-1])
    return made


def pigeons(holes=30):
    """Without symmetry or an LP, no solver shows in time that one pigeon stays outside."""
    program = IntegerProgram(cp_model_presolve=False, symmetry_level=0, linearization_level=0)
    sits = [[program.variable() for _ in range(holes)] for _ in range(holes + 1)]
    for line in *sits, *zip(*sits, strict=True):
        for one, other in combinations(line, 2):
            program.clause([~one, ~other])
    return program, {place: 1 for row in sits for place in row}


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_that_of_brute_force(seed):
    rng, program = random.Random(seed), IntegerProgram()
    ranges = [(0, 1), (0, 1), (-2, 3), (1, 4)]
    a, b, *_ = variables = [program.variable(most, least) for least, most in ranges]
    goal, one, other = ({variable: rng.randint(-5, 5) for variable in variables} for _ in range(3))
    program.constrain(one, -4, 6)
    program.constrain(other, at_least=3, only_if=[~a])
    program.clause([~a, b])

    def value(terms, point):
        return sum(factor * point[variable] for variable, factor in terms.items())

    points = product(*(range(least, most + 1) for least, most in ranges))
    points = [p for p in points if -4 <= value(one, p) <= 6 and (p[b] if p[a] else value(other, p) >= 3)]
    most = max(value(goal, point) for point in points)
    steps = list(program.maximize(goal, hint={a: 1}))
    assert steps[-1].proven and steps[-1].objective == most and tuple(steps[-1].values) in points
    assert all(step.bound >= most for step in steps)


def test_no_solution_is_told_from_an_empty_one():
    program = IntegerProgram()
    assert program.solve() == []
    program.constrain({program.variable(3): 2}, at_least=7)
    assert program.solve() is None


def test_numbers_that_would_not_stay_exact_are_refused():
    program = IntegerProgram()
    x = program.variable(1 << 30)
    with pytest.raises(OverflowError):
        program.constrain({x: 1 << 30}, at_most=5)
    with pytest.raises(TypeError):
        program.constrain({x: Fraction(1, 2)}, at_most=5)


def test_the_time_limit_ends_the_process(started, monkeypatch):
    since = cache(time.monotonic)  # the clock stands still until there is a process to end
    monkeypatch.setattr(clock, "monotonic", lambda: abs(time.monotonic() - since()) if started else 0)
    program, seated = pigeons()
    with pytest.raises(OutOfTime), clock.limit(0.3):
        list(program.maximize(seated))
    assert [one.returncode is not None for one in started] == [True]


def test_an_interrupt_ends_the_process(started, monkeypatch):
    def interrupt(lines):
        raise KeyboardInterrupt

    monkeypatch.setattr(process, "_next_line", interrupt)
    with pytest.raises(KeyboardInterrupt):
        pigeons(8)[0].solve()
    assert [one.returncode is not None for one in started] == [True]


def test_the_worker_ends_with_its_input(started):
    program, seated = pigeons()
    search = program.maximize(seated)
    next(search)
    started[0].stdin.close()
    assert started[0].wait(30) == 0
    with pytest.raises(SbcGameError, match="solver failed"):
        list(search)


def test_a_failure_is_never_taken_for_a_proof():
    with pytest.raises(SbcGameError, match="cannot be read"):
        IntegerProgram(no_such_setting=1).solve()
    assert "ortools" not in sys.modules


def test_long_fractions_are_maximized_exactly():
    rng = random.Random(1)
    factors = [rng.randint(-1, 2) + Fraction(rng.randint(-9, 9), 10**13 + at) for at in range(2)] * 3
    program = IntegerProgram()
    variables = [program.variable(2, -1) for _ in factors]
    program.constrain(dict(zip(variables, range(1, 7), strict=True)), at_least=2, at_most=5)
    allowed = [one for one in product(range(-1, 3), repeat=6) if 2 <= sum(map(mul, one, range(1, 7))) <= 5]
    truth = max(sum(map(mul, one, factors)) for one in allowed)
    offers = list(maximize_rational(program, dict(zip(variables, factors, strict=True))))
    assert min(bound for _, bound in offers) == truth == sum(map(mul, offers[-1][0], factors))


def test_what_the_solver_would_call_invalid_is_named_at_once():
    program = IntegerProgram()
    with pytest.raises(OverflowError, match="add up"):
        for _ in range(1025):
            program.variable(2**53 - 1)
    with pytest.raises(ValueError, match="0-1 variable"):
        program.clause([0])
    with pytest.raises(ValueError, match="0-1 variable"):
        program.constrain({1: 1}, at_most=1, only_if=[~0])


def test_a_common_factor_makes_no_number_long(started, monkeypatch):
    monkeypatch.setitem(safeguards._IF_LONG, "no_such_setting", 1)
    program = IntegerProgram()
    x, y = program.variable(9), program.variable(9)
    program.constrain({x: 2 * 10**12, y: 4 * 10**12}, at_least=-1, at_most=10**13 - 1)
    assert list(program.maximize({x: 10**13, y: 3 * 10**13}, {x: 2**70}))[-1] == (
        [0, 2],
        6 * 10**13,
        6 * 10**13,
    )
    assert len(started) == 2


def minimized(monkeypatch, heard, factor=1):
    """A small program, on which each search says what it is told to: (search, values, bound, complete)."""

    def side_by_side(model, searches):
        assert [each["cp_model_presolve"] for each in searches] == [True, False]
        yield from heard

    monkeypatch.setattr(process, "_side_by_side", side_by_side)
    program = IntegerProgram()
    a, b, c = program.variable(), program.variable(), program.variable(3)
    program.clause([a, b])
    program.constrain({a: factor, c: 1}, at_least=factor + 1, only_if=[a])
    return list(program.minimize({a: 1, b: 2, c: 1}))


@pytest.mark.parametrize("values", [[0, 0, 0], [1, 0, 0], [0, 1, 4], [0, 1]])
def test_every_solution_is_checked(values, monkeypatch):
    with pytest.raises(SbcGameError, match="breaks a constraint"):
        minimized(monkeypatch, [(0, values, 0, True)])


def test_a_bound_beyond_a_solution_is_no_proof(monkeypatch):
    with pytest.raises(SbcGameError, match="ruled out"):
        minimized(monkeypatch, [(0, None, 3, False), (1, None, 3, False), (0, [0, 1, 0], 2, True)])


@pytest.mark.parametrize("claim", [(None, math.inf), ([1, 1, 1], 4)])
@pytest.mark.parametrize("wrong", [0, 1])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("factor", [1, 2**31])
def test_no_single_search_is_believed(claim, wrong, order, factor, monkeypatch):
    heard = [(wrong, *claim, True), (1 - wrong, [0, 1, 0], 2, True)][::order]
    steps = minimized(monkeypatch, heard, factor)
    assert steps[-1] == ([0, 1, 0], 2, 2) and all(step.bound <= 2 for step in steps)


@pytest.mark.parametrize(("with_presolve", "searched"), [([1], [True]), (None, [True, False])])
def test_only_that_there_is_no_solution_needs_confirming(with_presolve, searched, monkeypatch):
    made = []

    def side_by_side(model, searches):
        made.extend(each["cp_model_presolve"] for each in searches)
        values = with_presolve if made[-1] else [1]
        yield 0, values, 0 if values else math.inf, True

    monkeypatch.setattr(process, "_side_by_side", side_by_side)
    program = IntegerProgram()
    program.clause([program.variable()])
    assert (program.solve(), made) == ([1], searched)


def test_no_race_decides_among_equal_solutions(monkeypatch):
    heard = [(0, [0, 1, 0], 2, True), (1, [1, 0, 1], 2, True)]
    assert minimized(monkeypatch, heard, 2**31)[-1] == minimized(monkeypatch, heard[::-1], 2**31)[-1]


def test_digits_that_are_settled_leave_no_long_coefficient_behind():
    program = IntegerProgram()
    x, y = program.variable(), program.variable()
    program.clause([~x, ~y])
    values, bound = list(maximize_rational(program, {x: 2**139 + 1, y: 2**139 - 2}))[-1]
    assert (values[x], values[y], bound) == (1, 0, 2**139 + 1)


def test_a_variable_that_is_always_zero_may_have_any_coefficient():
    program = IntegerProgram()
    assert list(maximize_rational(program, {program.variable(): 1, program.variable(0): 10**30}))[-1][1] == 1


def test_a_counted_turn_stops_the_solver_at_the_same_solution():
    def offers():
        rng, program = random.Random(0), IntegerProgram()
        chosen = [program.variable() for _ in range(60)]
        for _ in range(8):
            program.constrain({each: rng.randint(1, 999) for each in chosen}, at_most=12_000)
        found = []
        with Budget(steps=25_000).spend() as spending:
            found.extend(program.maximize({each: rng.randint(900, 999) for each in chosen}))
        assert spending.ran_out and not found[-1].proven
        return found[-1].values

    assert offers() == offers() is not None
