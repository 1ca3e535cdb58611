"""Stating an integer program. CP-SAT gets it as text, so ortools is never loaded here."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from math import gcd, inf
from operator import index, mul
from typing import NamedTuple, TypeAlias

from sbcgame.clock import tick, ticking
from sbcgame.solver.process import failure, reports
from sbcgame.solver.safeguards import searches

Terms: TypeAlias = Mapping[int, int]
"""A linear expression: a whole coefficient for each variable."""
_Ranges: TypeAlias = list[tuple[int, int]]
_Clauses: TypeAlias = list[tuple[int, ...]]

_LARGEST = 1 << 53  # CP-SAT reports its bounds as doubles, which are exact up to here
_ALL_RANGES = (1 << 63) - 1  # it also adds up the ranges of all variables


class Progress(NamedTuple):
    """The best solution so far, if any, and a value that no solution passes. It is optimal once they meet.

    values: each variable's value, at the variable's index. objective: the solution's value.

    >>> Progress([1, 0], objective=3, bound=3).proven
    True
    """

    values: Sequence[int] | None
    objective: int | None
    bound: int

    @property
    def proven(self) -> bool:
        return self.objective == self.bound


class _Sum(NamedTuple):
    """The constraint `low <= terms <= high`, which applies if all the literals `only_if` are true."""

    terms: Terms
    low: int
    high: int
    only_if: tuple[int, ...]


class IntegerProgram:
    """Whole variables, linear constraints and clauses, solved by CP-SAT. Each solution is checked exactly.

    A variable is an index. A literal is a 0-1 variable `x`, or its negation `~x`. A sum that could reach
    2**53 is an `OverflowError`, and so are ranges that add up to 2**63. `settings` are fields of CP-SAT's
    `SatParameters`. A bound, or that there is no solution, counts once two searches have found it, with and
    without presolve. Each runs on one core, in a process that ends with it, the time limit or an interrupt.
    Once a sum spans 2**20, it is an `OverflowError` too if one outgrows `max_memory_in_mb`, by default 1024.

    >>> program = IntegerProgram()
    >>> x, y = program.variable(10), program.variable(10)
    >>> program.constrain({x: 3, y: 5}, at_most=19)
    >>> list(program.maximize({x: 4, y: 7}))[-1]
    Progress(values=[3, 2], objective=26, bound=26)
    """

    def __init__(self, **settings: int | str) -> None:
        self._settings = settings
        self._ranges: _Ranges = []
        self._literals: set[int] = set()
        self._sums: list[_Sum] = []
        self._clauses: _Clauses = []
        self._widest = 0  # the greatest range of any variable or sum
        self._all_ranges = 0  # the variables' ranges added up

    def variable(self, most: int = 1, least: int = 0) -> int:
        """A new variable from `least` to `most`."""
        if not -_LARGEST < index(least) <= index(most) < _LARGEST:
            error = ValueError if least > most else OverflowError
            raise error("a variable's range is empty or too wide")
        least = int(least)
        most = int(most)
        variable = len(self._ranges)
        width = max(most, 0) - min(least, 0)
        if self._all_ranges + width >= _ALL_RANGES:
            raise OverflowError("the ranges of the integer program's variables add up to 2**63")
        self._ranges.append((least, most))
        self._widest = max(self._widest, width)
        self._all_ranges += width
        if 0 <= least <= most <= 1:
            self._literals.update((variable, ~variable))
        return variable

    def constrain(
        self,
        terms: Terms,
        at_least: int | None = None,
        at_most: int | None = None,
        only_if: Iterable[int] = (),
    ) -> None:
        """Keep the sum within the limits, whenever all the literals `only_if` hold."""
        least, most = self._span(terms)
        low = least if at_least is None else max(least, index(at_least))
        high = most if at_most is None else min(most, index(at_most))
        reduced, unit = _reduced(terms)
        low = -(-low // unit)  # rounded up
        high = high // unit
        conditions = self._checked(only_if)
        if low > high:  # no whole value fits, so one of the conditions must be false
            self.clause(~literal for literal in conditions)
        else:
            self._widest = max(self._widest, (most - least) // unit)
            self._sums.append(_Sum(reduced, low, high, conditions))

    def clause(self, literals: Iterable[int]) -> None:
        """At least one of the literals holds."""
        tick()
        self._clauses.append(self._checked(literals))

    def minimize(self, terms: Terms, hint: Terms | None = None) -> Generator[Progress, None, None]:
        """Each better solution or bound, up to a proven one. `hint` suggests values to start from.

        If it ends without one, no solution exists. At the time limit it raises `OutOfTime`.
        """
        least, most = self._span(terms)
        reduced, unit = _reduced(terms)
        # What is stated during the search is no part of it.
        ranges = self._ranges.copy()
        sums = self._sums.copy()
        clauses = self._clauses.copy()
        settings = searches(self._settings, max(self._widest, (most - least) // unit))
        best = Progress(None, None, least)
        model = _model(ranges, sums, clauses, reduced, hint or {})
        with closing(reports(model, settings, bool(reduced))) as found:
            for values, bound in found:
                before = best
                if values is not None:
                    if not _satisfies(values, ranges, sums, clauses):
                        raise failure("its solution breaks a constraint")
                    objective = unit * _total(reduced, values)
                    if best.objective is None or objective < best.objective:
                        best = Progress(values, objective, best.bound)
                if best.objective is not None and max(best.bound, unit * bound) > best.objective:
                    raise failure("it ruled out a solution that exists")
                if -inf < bound < inf:
                    best = best._replace(bound=max(best.bound, unit * int(bound)))
                if best != before:
                    yield best
                if best.proven:
                    return

    def maximize(self, terms: Terms, hint: Terms | None = None) -> Generator[Progress, None, None]:
        """Like `minimize`."""
        with closing(self.minimize({one: -factor for one, factor in terms.items()}, hint)) as found:
            for values, objective, bound in found:
                yield Progress(values, None if objective is None else -objective, -bound)

    def solve(self, hint: Terms | None = None) -> Sequence[int] | None:
        """The values of any solution, or None if there is none. At the time limit it raises `OutOfTime`."""
        for found in list(self.minimize({}, hint)):  # run to its end, so that the solver's process is gone
            if found.proven:
                return found.values
        return None

    def extent(self, terms: Terms) -> tuple[int, int]:
        """Limits of the sum that follow from its variables' ranges alone. Zero lies between them."""
        tick()
        low = high = 0
        for variable, factor in terms.items():
            if variable < 0:
                raise ValueError("a sum takes variables, not negated literals")
            least, most = self._ranges[variable]
            ends = 0, least * index(factor), most * index(factor)
            low += min(ends)
            high += max(ends)
        return low, high

    def _span(self, terms: Terms) -> tuple[int, int]:
        """The sum's `extent`, or an `OverflowError` if that is too wide for the solver."""
        low, high = self.extent(terms)
        if max(-low, high, *map(abs, terms.values())) >= _LARGEST:
            raise OverflowError("a sum of the integer program could reach 2**53")
        return low, high

    def _checked(self, literals: Iterable[int]) -> tuple[int, ...]:
        listed = tuple(literals)
        if not self._literals.issuperset(listed):
            raise ValueError("a literal must be a 0-1 variable or its negation")
        return listed


def _reduced(terms: Terms) -> tuple[Terms, int]:
    """The sum in the largest unit that keeps it whole, and that unit."""
    unit = gcd(*terms.values()) or 1
    return {variable: int(factor) // unit for variable, factor in terms.items()}, unit


def _total(terms: Terms, values: Sequence[int]) -> int:
    """The value of the sum in a solution."""
    return sum(map(mul, terms.values(), map(values.__getitem__, terms)))


def _satisfies(values: Sequence[int], ranges: _Ranges, sums: list[_Sum], clauses: _Clauses) -> bool:
    """Whether the solver's solution keeps every range, clause and constraint, in exact arithmetic."""
    true = {variable if value else ~variable for variable, value in enumerate(values)}
    return (
        len(values) == len(ranges)
        and all(least <= value <= most for value, (least, most) in zip(values, ranges, strict=True))
        and not any(map(true.isdisjoint, clauses))
        and all(
            low <= _total(terms, values) <= high
            for terms, low, high, only_if in ticking(sums)
            if true.issuperset(only_if)
        )
    )


def _model(ranges: _Ranges, sums: list[_Sum], clauses: _Clauses, objective: Terms, hint: Terms) -> str:
    """The program as CP-SAT's `CpModelProto`, in protobuf's text format and on one line."""
    parts = [f"variables{{domain:[{least},{most}]}}" for least, most in ranges]
    parts += (f"constraints{{bool_or{{literals:{list(clause)}}}}}" for clause in ticking(clauses))
    for terms, low, high, only_if in ticking(sums):
        linear = f"linear{{{_text(terms)} domain:[{low},{high}]}}"
        parts.append(f"constraints{{enforcement_literal:{list(only_if)} {linear}}}")
    if objective:
        parts.append(f"objective{{{_text(objective)}}}")
    if hint:
        within_range = {}
        for variable, value in hint.items():
            least, most = ranges[variable]
            within_range[variable] = min(max(value, least), most)
        parts.append(f"solution_hint{{{_text(within_range, 'values')}}}")
    return " ".join(parts)


def _text(terms: Terms, numbers: str = "coeffs") -> str:
    """The variables and their numbers as two fields of a protobuf message. `numbers` names the second."""
    return f"vars:{list(terms)} {numbers}:{list(map(int, terms.values()))}"
