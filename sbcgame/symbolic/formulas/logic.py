"""Formulas about the signs of polynomials. Each is made once and goes by a number; minus is "not".

So equal formulas are the same number, and a formula is a graph in which parts are shared. A part always has a
smaller number than the formulas that hold it.
"""

from collections.abc import Callable, Iterable, Sequence, Set
from hashlib import blake2b
from typing import TypeAlias

from sbcgame.limits import in_full
from sbcgame.symbolic.formulas.polynomials import Point, Polynomial, sign_test

Formula: TypeAlias = int
Facts: TypeAlias = frozenset[Formula]
"""Formulas that all hold. None of them is a conjunction."""

TRUE: Formula = 1
FALSE: Formula = -1
NO_FACTS: Facts = frozenset()


class Logic:
    """Makes and numbers formulas: atoms, which say that a polynomial is above zero, and conjunctions.

    A negation is a formula's number with a minus, and a disjunction is a negated conjunction.
    """

    def __init__(self) -> None:
        self.atoms: dict[Formula, Polynomial] = {}
        self.conjunctions: dict[Formula, Facts] = {TRUE: NO_FACTS}
        self._made: dict[Polynomial | Facts, Formula] = {NO_FACTS: TRUE}
        self._settled: Facts = NO_FACTS
        self._digests: dict[Formula, str] = {}
        self._above_zero: set[int] = set()
        self._not_below_zero: set[int] = set()

    def settle(self, domain: Formula) -> None:
        """From here on take `domain` for granted, and leave out of new formulas what plainly follows."""
        self._settled = self.parts(domain)
        for fact in self._settled:
            (monomial, coefficient), *more = self.atoms.get(abs(fact), [((), 0)])
            # The fact is "x > 0", or else "not -x > 0".
            if len(monomial) == 1 and not more and fact * coefficient > 0:
                self._not_below_zero.add(monomial[0])
                if fact > 0:
                    self._above_zero.add(monomial[0])

    def positive(self, polynomial: Polynomial) -> Formula:
        """The formula that says that the polynomial is above zero."""
        # If no unknown in it can be negative, coefficients of one sign may decide it.
        if all(self._not_below_zero.issuperset(monomial) for monomial, _ in polynomial):
            if all(coefficient < 0 for _, coefficient in polynomial):
                return FALSE
            if all(coefficient > 0 for _, coefficient in polynomial) and any(
                self._above_zero.issuperset(monomial) for monomial, _ in polynomial
            ):
                return TRUE
        atom = self._made.setdefault(polynomial, len(self._made) + 1)
        self.atoms[atom] = polynomial
        if atom in self._settled:
            return TRUE
        return FALSE if -atom in self._settled else atom

    def parts(self, formula: Formula) -> Facts:
        """The parts of a conjunction, or else the formula alone."""
        found = self.conjunctions.get(formula)
        return frozenset((formula,)) if found is None else found

    def all(self, formulas: Iterable[Formula]) -> Formula:
        """The conjunction of the formulas. It is simplified where one part denies or implies another."""
        parts: set[Formula] = set()
        for formula in formulas:
            if formula == FALSE:
                return FALSE
            if formula in self.conjunctions:
                parts |= self.conjunctions[formula]
            else:
                parts.add(formula)
        if len(parts) > 1:
            for part in tuple(parts):
                if -part in parts:
                    return FALSE
                denied = self.conjunctions.get(-part)  # the part says that not all of these hold
                if denied:
                    if denied <= parts:
                        return FALSE
                    if not parts.isdisjoint(map(int.__neg__, denied)):
                        parts.remove(part)  # another part denies one of them, and so says more
        if len(parts) == 1:
            return parts.pop()
        frozen = frozenset(parts)
        made = self._made.setdefault(frozen, len(self._made) + 1)
        self.conjunctions.setdefault(made, frozen)
        return made

    def any(self, formulas: Iterable[Formula]) -> Formula:
        """The disjunction of the formulas. What all of them have in common is taken out in front."""
        options = [formula for formula in formulas if formula != FALSE]
        if len(options) < 2:
            return options[0] if options else FALSE
        parts = list(map(self.parts, options))
        common = frozenset.intersection(*parts)
        if common:
            return self.all([*common, -self.all([-self.all(own - common) for own in parts])])
        return -self.all([-option for option in options])

    def known(self, formula: Formula, facts: Set[Formula]) -> Formula:
        """TRUE or FALSE if one look at the facts decides it, and otherwise the formula itself."""
        if formula in facts:
            return TRUE
        if -formula in facts:
            return FALSE
        parts = self.conjunctions.get(abs(formula))
        if parts:
            sign = 1 if formula > 0 else -1
            if parts <= facts:
                return sign
            if not facts.isdisjoint(map(int.__neg__, parts)):
                return -sign
        return formula

    def beneath(self, formulas: Iterable[Formula], besides: Set[Formula] = NO_FACTS) -> list[Formula]:
        """The atoms and conjunctions within the formulas, each after its parts, except for `besides`."""
        found: set[Formula] = set()
        waiting = list(map(abs, formulas))
        while waiting:
            formula = waiting.pop()
            if formula not in found and formula not in besides:
                found.add(formula)
                waiting += map(abs, self.conjunctions.get(formula, ()))
        return sorted(found)

    def digest(self, formulas: Sequence[Formula]) -> str:
        """A text that is the same for these formulas in any process, whatever their numbers there."""
        known = self._digests
        for each in self.beneath(formulas, known.keys()):
            parts = self.atoms.get(each) or sorted(map(known.__getitem__, self.conjunctions[each]))
            known[each] = blake2b(in_full(repr, parts).encode(), digest_size=16).hexdigest()
            known[-each] = f"not {known[each]}"
        return blake2b(repr([known[each] for each in formulas]).encode(), digest_size=16).hexdigest()

    def renamed(self, formula: Formula, unknowns: Sequence[int]) -> Formula:
        """The formula with `unknowns[i]` in the place of the unknown i."""
        new: dict[Formula, Formula] = {}
        for each in self.beneath([formula]):
            if each in self.atoms:
                terms = ((tuple(sorted(map(unknowns.__getitem__, m))), c) for m, c in self.atoms[each])
                new[each] = self.positive(tuple(sorted(terms)))
            else:
                new[each] = self.all(map(new.__getitem__, self.conjunctions[each]))
            new[-each] = -new[each]
        return new[formula]

    def judge(self, point: Point) -> Callable[[Formula], bool]:
        """A function that says whether a formula holds at this point."""
        true: set[Formula] = set()
        is_positive = sign_test(point)

        def holds(formula: Formula) -> bool:
            """Whether the formula holds. What is found out about its parts is kept for later calls."""
            waiting = [abs(formula)]  # formulas can be too deep for recursion
            while formula not in true and -formula not in true:
                each = waiting[-1]
                if each in self.atoms:
                    true.add(each if is_positive(self.atoms[each]) else -each)
                    waiting.pop()
                    continue
                # A conjunction fails at its first false part, and waits for its first undecided one.
                for part in self.conjunctions[each] - true:
                    if -part not in true and abs(part) in self.atoms:
                        true.add(abs(part) if is_positive(self.atoms[abs(part)]) else -abs(part))
                    if -part in true:
                        true.add(-waiting.pop())
                        break
                    if part not in true:
                        waiting.append(abs(part))
                        break
                else:
                    true.add(waiting.pop())
            return formula in true

        return holds
