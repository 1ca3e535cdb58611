"""Formulas and numbers as plain text, as LaTeX and as Python."""

from collections.abc import Sequence

from sbcgame.exact import Number, Sympy, to_sympy, to_text
from sbcgame.fitting import Formula, Ratio
from sbcgame.text import latex


class Notation:
    """Plain text. A sentence is put together from these pieces, so that it reads the same in LaTeX."""

    def words(self, text: str) -> str:
        """Any text that is not our own wording."""
        return text

    def expression(self, expression: Sympy) -> str:
        return {"oo": "infinity", "-oo": "minus infinity"}.get(str(expression), str(expression))

    def relation(self, text: str) -> str:
        """Our own words about k, such as "even k >= 4"."""
        return text

    def bracketed(self, entries: Sequence[str]) -> str:
        return f"[{', '.join(entries)}]"

    def constant(self, value: object) -> str:
        if isinstance(value, tuple):
            return self.bracketed([self.constant(entry) for entry in value])
        if isinstance(value, Number):
            return self.expression(to_sympy(value))
        if callable(value):
            return self.words(getattr(value, "__name__", "a function"))
        return self.words(to_text(value))

    def formula(self, formula: Formula) -> str:
        cases = formula.cases()
        if len(cases) == 1:
            return self.expression(cases[0][1])
        written = []
        for remainder, expression in cases:
            served = self.relation(formula.remainder_in_words(remainder, formula.period))
            written.append(f"{self.expression(expression)} ({served})")
        return " and ".join(written)


class LatexNotation(Notation):
    """It needs no package."""

    def words(self, text: str) -> str:
        return latex.escaped(text)

    def expression(self, expression: Sympy) -> str:
        import sympy

        return f"${sympy.latex(expression)}$"

    def relation(self, text: str) -> str:
        words, k, rest = text.rpartition("k")
        rest = rest.replace(">=", r"\geq").replace("mod", r"\bmod").replace("...", r"\ldots")
        return f"{words}${k}{rest}$"

    def bracketed(self, entries: Sequence[str]) -> str:
        return f"({', '.join(entries)})"


def literal(value: object) -> str:
    """Python for a parameter's value."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, Number) and not isinstance(value, bool) and value.denominator == 1:
        return str(value)
    return repr(value)


def python_of(formula: Formula, is_whole: bool = False) -> str:
    """An exact expression in k, which may need `Fraction`. With `is_whole` it gives an `int`."""
    *earlier, (_, last) = formula.by_remainder()
    text = _python_of_ratio(last, is_whole)
    for remainder, branch in reversed(earlier):
        text = f"{_python_of_ratio(branch, is_whole)} if k % {formula.period} == {remainder} else {text}"
    return text


def _python_of_ratio(ratio: Ratio, is_whole: bool) -> str:
    import sympy

    numerator, denominator = ratio.polynomials(sympy.Symbol("k"))
    if denominator == 1:
        return str(numerator)
    if is_whole:
        return f"({numerator}) // ({denominator})"
    return f"Fraction({numerator}, {denominator})"
