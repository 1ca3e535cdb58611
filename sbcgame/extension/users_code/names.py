"""The names that a function's bytecode reads and writes."""

from functools import lru_cache
from types import CodeType
from typing import NamedTuple

from sbcgame.code_objects import instructions, nested_codes

_LOADS = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST", "LOAD_ATTR", "LOAD_METHOD")
_ADDING_METHODS = ("add", "append", "appendleft", "extend", "insert", "setdefault", "update")
_CHANGING_METHODS = (*_ADDING_METHODS, "clear", "discard", "pop", "popitem", "remove")


class Names(NamedTuple):
    """Those of one function with the functions inside it, each once and in the order of the code."""

    globals: tuple[str, ...]
    imports: tuple[str, ...]
    """A relative one begins with its dots."""
    attributes: tuple[str, ...]
    """Whatever may be looked up on an object. A string counts too, as `getattr` may take it."""
    texts: tuple[str, ...]
    written: frozenset[str]
    """The outer variables, arguments and attributes that it assigns, or whose contents it changes."""


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> Names:
    steps = [step for step in instructions(code) if step.opname != "EXTENDED_ARG"]
    read = [step.argval for step in steps if step.opname == "LOAD_GLOBAL"]
    imported = []
    for position, step in enumerate(steps):
        if step.opname == "IMPORT_NAME":
            dots = steps[position - 2].argval  # it is loaded before the list of the names to import
            imported.append("." * dots + step.argval)
    texts = [text for step in steps if step.opname == "LOAD_CONST" for text in _texts_in(step.argval)]
    attributes = [name for each in nested_codes(code) for name in each.co_names]
    attributes += filter(str.isidentifier, texts)
    return Names(_once(read), _once(imported), _once(attributes), _once(texts), _written_by(code))


def _texts_in(constant: object) -> list[str]:
    if isinstance(constant, tuple | frozenset):
        return sorted(text for entry in constant for text in _texts_in(entry))
    return [constant] if isinstance(constant, str) else []


def _once(names: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _written_by(code: CodeType) -> frozenset[str]:
    """It finds `count += 1`, `self.count = 0`, `known[key] = 1` and `seen.add(key)`, but follows no alias."""
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    local = {name for each in nested_codes(code) for name in (*each.co_varnames, *each.co_cellvars)}
    local.difference_update(arguments)
    written = set()
    # In `self.known[key]`, the loads of `self` and `known` and the subscript all start at one column.
    last_loaded: dict[object, str] = {}
    for step in instructions(code):
        start = step.positions and (step.positions.lineno, step.positions.col_offset)
        is_attribute = step.opname in ("LOAD_ATTR", "LOAD_METHOD")
        if step.opname in ("STORE_GLOBAL", "STORE_ATTR") or (
            step.opname == "STORE_DEREF" and step.argval in code.co_freevars
        ):
            written.add(step.argval)
        elif step.opname == "STORE_SUBSCR" or (is_attribute and step.argval in _CHANGING_METHODS):
            if start in last_loaded:
                written.add(last_loaded[start])
        elif step.opname.startswith(_LOADS):
            # From Python 3.13 one instruction can load two local variables.
            name = step.argval[0] if isinstance(step.argval, tuple) else step.argval
            if is_attribute or name not in local:
                last_loaded[start] = name
    return frozenset(written)
