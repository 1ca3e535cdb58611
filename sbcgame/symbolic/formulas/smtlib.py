"""Formulas in SMT-LIB 2. The solver and the referee get the same text."""

from collections.abc import Iterable, Iterator, Sequence

from sbcgame.symbolic.formulas.logic import TRUE, Formula, Logic
from sbcgame.symbolic.formulas.polynomials import Polynomial, degree
from sbcgame.text import printable


def reference(formula: Formula) -> str:
    """How a script names a formula that it has defined."""
    name = "true" if abs(formula) == TRUE else f"f{abs(formula)}"
    return name if formula > 0 else f"(not {name})"


def declarations(names: Iterable[str], sort: str = "Real") -> str:
    """The lines that declare an unknown of this `sort` for each name."""
    return "".join(f"(declare-const {name} {sort})\n" for name in names)


def definitions(logic: Logic, formulas: Iterable[Formula], names: Sequence[str]) -> Iterator[str]:
    """A definition of each formula. They must come after their parts, as from `Logic.beneath`."""
    for formula in formulas:
        if formula in logic.atoms:
            polynomial = logic.atoms[formula]
            body = f"(> {_side(polynomial, 1, names)} {_side(polynomial, -1, names)})"
        elif formula != TRUE:
            body = f"(and {' '.join(map(reference, sorted(logic.conjunctions[formula], key=abs)))})"
        else:
            continue
        yield f"(define-fun f{formula} () Bool {body})\n"


def _side(polynomial: Polynomial, sign: int, names: Sequence[str]) -> str:
    """The sum of the terms that have this sign, without it: SMT-LIB has no negative numerals."""

    def applied(operation: str, operands: list[str]) -> str:
        return operands[0] if len(operands) == 1 else f"({operation} {' '.join(operands)})"

    products = []
    for monomial, coefficient in polynomial:
        if coefficient * sign > 0:
            factors = [names[at] for at in monomial]
            if abs(coefficient) != 1 or not factors:
                factors.insert(0, str(abs(coefficient)))
            products.append(applied("*", factors))
    return applied("+", products or ["0"])


def is_linear(logic: Logic, formulas: Iterable[Formula]) -> bool:
    """Whether the atoms among these formulas are all linear."""
    return all(degree(logic.atoms[formula]) < 2 for formula in formulas if formula in logic.atoms)


def script(logic: Logic, names: Sequence[str], title: str, claims: Sequence[tuple[str, Formula]]) -> str:
    """A script that any solver must answer with `unsat`. Each claim comes with its meaning."""
    used = logic.beneath(formula for _, formula in claims)
    return "".join(
        [
            f"; {printable(title)}\n",
            f"(set-logic {'QF_LRA' if is_linear(logic, used) else 'QF_NRA'})\n(set-info :status unsat)\n",
            declarations(names),
            *definitions(logic, used, names),
            *(f"(assert {reference(formula)}) ; {printable(meaning)}\n" for meaning, formula in claims),
            "(check-sat)\n(reset)\n",
        ]
    )
