"""Lets `Fraction` and a few of sympy's classes take recorded numbers, for which they have no hook.

Their constructors are replaced while code is recorded. For any other arguments they do what they always do.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from threading import Lock
from typing import Any

from sbcgame.symbolic.recording.numbers import Recorded

_lock = Lock()
_users = 0
_originals: dict[tuple[type, str], object] = {}


def _never_whole(number: Any) -> Any:
    return number.converted(may_be_whole=False) if type(number) is Recorded else number


def _quotient(numerator: Any, denominator: Any = None) -> Any:
    """What `Fraction` and `sympy.Rational` give."""
    # `statistics.mean` computes with fractions, and in the end rounds the mean of integers as `/` would.
    if sys._getframe(2).f_globals.get("__name__") == "statistics" and denominator == 1:
        return numerator
    if denominator is None:
        return _never_whole(numerator)
    return _never_whole(numerator) / _never_whole(denominator)


def _sign(number: Any) -> int:
    if number > 0:
        return 1
    return -1 if number < 0 else 0


def _replacements() -> dict[tuple[type, str], Callable[..., object]]:
    """By class and method, what to call if an argument is a recorded number."""
    import sympy

    def of_sympy(function: Callable[..., object]) -> Callable[..., object]:
        return lambda *numbers: sympy.S(function(*numbers))

    return {
        (Fraction, "__new__"): _quotient,
        (sympy.Rational, "__new__"): _quotient,
        (sympy.Max, "__new__"): of_sympy(lambda *numbers: max(numbers)),
        (sympy.Min, "__new__"): of_sympy(lambda *numbers: min(numbers)),
        (sympy.Abs, "__new__"): of_sympy(abs),
        (sympy.sign, "__new__"): of_sympy(_sign),
        (type(sympy.S), "__call__"): _never_whole,
    }


def _replace(owner: type, name: str, instead: Callable[..., object]) -> None:
    """Patch the method `name` of `owner` to call `instead` if any argument is a `Recorded` number."""
    usual = getattr(owner, name)
    is_call = name == "__call__"  # sympy's `S` is an object, whose method takes no `self`

    def construct(first: object, *given: object, **named: object) -> object:
        if given and (type(given[0]) is Recorded or Recorded in map(type, given)):
            return instead(*given)
        return usual(*given, **named) if is_call else usual(first, *given, **named)

    _originals[owner, name] = vars(owner).get(name)
    setattr(owner, name, construct if is_call else staticmethod(construct))


def _restore() -> None:
    """Undo all that `_replace` has patched."""
    while _originals:
        (owner, name), original = _originals.popitem()
        if original is None:  # it was inherited
            delattr(owner, name)
        else:
            setattr(owner, name, original)


def is_recording() -> bool:
    """Whether some thread is within `taking_recorded_numbers`."""
    return _users > 0


@contextmanager
def taking_recorded_numbers() -> Iterator[None]:
    """Within the block the constructors take recorded numbers.

    It nests, across threads too. Python slows down on a class that has changed often, so hold it long.
    """
    global _users
    with _lock:
        if not _users:
            for (owner, name), instead in _replacements().items():
                _replace(owner, name, instead)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _restore()
