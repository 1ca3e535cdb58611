"""What a Python function holds: its nested code, its instructions and its closure."""

import dis
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    """The `code` itself, and that of every function, class and comprehension within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The bytecode of `code` and of all that is nested in it."""
    return (step for each in nested_codes(code) for step in dis.get_instructions(each))


def assigned_cells(function: FunctionType) -> dict[str, object]:
    """The variables of the function's closure by name, without those that have no value yet."""
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            found[name] = cell.cell_contents
    return found
