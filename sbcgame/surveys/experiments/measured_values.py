"""What an experiment can record, as a value and as plain data."""

from enum import StrEnum
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias

from sbcgame import exact
from sbcgame.errors import InputError, OutOfTime, PluginError, excerpt
from sbcgame.exact import Sympy
from sbcgame.limits import MAX_DIGITS, in_full
from sbcgame.results.answers import Verdict


class Unsettled(StrEnum):
    """It equals its text, and is neither true nor false, so that no `if` can take it for an answer."""

    OUT_OF_TIME = "out of time"

    def __bool__(self) -> NoReturn:
        raise OutOfTime('this measure ran out of time, so it is neither true nor false; see "out_of_time"')

    def __repr__(self) -> str:
        return repr(self.value)


OUT_OF_TIME = Unsettled.OUT_OF_TIME

Cell: TypeAlias = bool | Sympy | Unsettled | None
"""A measured value: a truth value, a sympy number or a tuple of them, `OUT_OF_TIME`, or None if undefined."""

Row: TypeAlias = dict[str, Any]
"""One game and concept: a `Cell` for each measure, beside the game, its number and so on."""

# An irrational number is saved as a tree of these, so that reading it evaluates no text.
_CONSTANTS = ("Pi", "Exp1", "GoldenRatio", "NegativeInfinity")
_FUNCTIONS = ("Add", "Mul", "Pow", "exp", "log", "Abs", "Min", "Max", "sin", "cos", "tan", "atan", "tanh")
# A damaged file must not make the reader work out a vast power, or parse a vast number.
_LARGEST_LOGARITHM = 10_000
_MOST_CHARACTERS = 200 * MAX_DIGITS


def cell_of(found: object, measure: str) -> Cell:
    """A measure's result as a cell. A verdict, and numpy's and sympy's truth values, become bools."""
    if found is None:
        return None
    if isinstance(found, bool | Verdict) or type(found).__name__ in ("bool", "BooleanTrue", "BooleanFalse"):
        return bool(found)
    return exact.to_sympy(exact.welfare(found, f"the measure {measure}"))


def write_cell(cell: Cell) -> object:
    """The cell as data for JSON: a rational number as text, and an irrational one as a tree of operators."""
    if cell is OUT_OF_TIME:
        return OUT_OF_TIME.value
    if cell is None or isinstance(cell, bool):
        return cell
    if isinstance(cell, tuple):
        return list(map(write_cell, cell))
    expression: Any = cell  # sympy publishes no types
    if expression.is_Rational:
        return exact.to_text(cell)
    head = type(cell).__name__
    if head not in (*_CONSTANTS, *_FUNCTIONS):
        raise InputError(f"cannot save {excerpt(cell)}, as it holds {head}; a table such as CSV can")
    return {"operator": head, "operands": list(map(write_cell, expression.args))}


def read_cell(data: object) -> Cell:
    """The inverse of `write_cell`. Raises `InputError` for data that is no measured value."""
    if data is None or isinstance(data, bool):
        return data
    if data == OUT_OF_TIME.value:
        return OUT_OF_TIME
    try:
        numbers = tuple(map(_number, data)) if isinstance(data, list) else _number(data)
        return cell_of(numbers, "")
    except (TypeError, ValueError, ZeroDivisionError, RecursionError, PluginError):
        raise InputError(f"{excerpt(data)} is not a measured value") from None


def _number(data: object) -> Any:
    """The sympy number for a text such as "1/2", or for a tree of operators; else a `ValueError`."""
    import sympy

    if isinstance(data, str) and len(data) <= _MOST_CHARACTERS:
        return exact.to_sympy(Fraction(*(in_full(int, part) for part in data.split("/"))))
    if not isinstance(data, dict) or data.get("operator") not in (*_CONSTANTS, *_FUNCTIONS):
        raise ValueError(data)
    head = data["operator"]
    if head in _CONSTANTS:
        return getattr(sympy.S, head)
    operands = list(map(_number, data.get("operands", ())))
    if head in ("Pow", "exp") and operands:
        base = abs(operands[0]) if head == "Pow" else sympy.E
        if abs(operands[-1] * sympy.log(base)).evalf(5) > _LARGEST_LOGARITHM:
            raise ValueError(data)
    return getattr(sympy, head)(*operands)
