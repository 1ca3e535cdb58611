"""What a Python function holds: its nested code, its instructions and its closure."""

import dis
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    return (step for each in nested_codes(code) for step in dis.get_instructions(each))


def assigned_cells(function: FunctionType) -> dict[str, object]:
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            found[name] = cell.cell_contents
    return found
