"""Lets `Fraction` and a few of sympy's classes take recorded numbers, for which they have no hook.

Their constructors are replaced while a proof runs. For any other arguments they do what they always do.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from threading import Lock
from typing import Any

from sbcgame.symbolic.recording.numbers import Recorded

_lock = Lock()
_users = 0
_originals: dict[tuple[type, str], object] = {}


def _quotient(numerator: Any, denominator: Any = None) -> Any:
    return numerator if denominator is None else numerator / denominator


def _replacements() -> dict[tuple[type, str], Callable[..., object]]:
    import sympy

    def of_sympy(function: Callable[..., object]) -> Callable[..., object]:
        return lambda *numbers: sympy.S(function(*numbers))

    return {
        (Fraction, "__new__"): _quotient,
        (sympy.Rational, "__new__"): _quotient,
        (sympy.Max, "__new__"): of_sympy(lambda *numbers: max(numbers)),
        (sympy.Min, "__new__"): of_sympy(lambda *numbers: min(numbers)),
        (sympy.Abs, "__new__"): abs,
        (sympy.sign, "__new__"): of_sympy(lambda number: 1 if number > 0 else -1 if number < 0 else 0),
        (type(sympy.S), "__call__"): lambda number: number,
    }


def _replace(owner: type, name: str, instead: Callable[..., object]) -> None:
    usual, static = getattr(owner, name), name == "__call__"

    def construct(first: object, *given: object, **named: object) -> object:
        if given and (type(given[0]) is Recorded or Recorded in map(type, given)):
            return instead(*given)
        return usual(*given, **named) if static else usual(first, *given, **named)

    _originals[owner, name] = vars(owner).get(name)
    setattr(owner, name, construct if static else staticmethod(construct))


@contextmanager
def taking_recorded_numbers() -> Iterator[None]:
    """It nests, across threads too. Python slows down on a class that has changed often, so hold it long."""
    global _users
    with _lock:
        for (owner, name), instead in () if _users else _replacements().items():
            _replace(owner, name, instead)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            while _originals and not _users:
                (owner, name), original = _originals.popitem()
                delattr(owner, name) if original is None else setattr(owner, name, original)
