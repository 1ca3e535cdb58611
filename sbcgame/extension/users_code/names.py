"""The names that a function's bytecode reads and writes."""

from functools import lru_cache
from types import CodeType
from typing import Literal, NamedTuple

from sbcgame.code_objects import instructions, nested_codes

_LOADS = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST", "LOAD_ATTR", "LOAD_METHOD")
_ADDING_METHODS = ("add", "append", "appendleft", "extend", "insert", "setdefault", "update")
_CHANGING_METHODS = (*_ADDING_METHODS, "clear", "discard", "pop", "popitem", "remove")


class Written(NamedTuple):
    """Something that code assigns, or whose contents it changes. A variable is a global or in a closure."""

    kind: Literal["variable", "argument", "attribute"]
    name: str


class Names(NamedTuple):
    """Those of one function with the functions inside it, each once and in the order of the code."""

    globals: tuple[str, ...]
    imports: tuple[str, ...]
    """A relative one begins with its dots."""
    attributes: tuple[str, ...]
    """Whatever may be looked up on an object. A string counts too, as `getattr` may take it."""
    texts: tuple[str, ...]
    written: frozenset[Written]
    members: frozenset[str]
    """What it looks up after a dot."""


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> Names:
    """The globals, imports, attributes and strings that the `code` may use, and the names that it writes.

    They are read from its bytecode and that of the functions within it. A string that could be a name counts
    as an attribute too, as it may be given to `getattr`.
    """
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
    members = frozenset(step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD"))
    return Names(_once(read), _once(imported), _once(attributes), _once(texts), _written_by(code), members)


def _texts_in(constant: object) -> list[str]:
    if isinstance(constant, tuple | frozenset):
        return sorted(text for entry in constant for text in _texts_in(entry))
    if isinstance(constant, str):
        return [constant]
    return []


def _once(names: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _written_by(code: CodeType) -> frozenset[Written]:
    """It finds `count += 1`, `self.count = 0`, `known[key] = 1` and `seen.add(key)`, but follows no alias.

    What is done to a local object does not count, as it would hide a setting of the same name.
    """
    arguments = _unassigned_arguments(code)
    local = {name for each in nested_codes(code) for name in (*each.co_varnames, *each.co_cellvars)}
    written = set()
    # In `self.known[key]`, the loads of `self` and `known` and the subscript all start at one column.
    last_loaded: dict[object, Written] = {}
    of_local_objects = set()
    for step in instructions(code):
        start = step.positions and (step.positions.lineno, step.positions.col_offset)
        is_attribute = step.opname in ("LOAD_ATTR", "LOAD_METHOD")
        if step.opname == "STORE_GLOBAL" or (
            step.opname == "STORE_DEREF" and step.argval in code.co_freevars
        ):
            written.add(Written("variable", step.argval))
        elif start in of_local_objects:
            continue
        elif step.opname == "STORE_ATTR":
            written.add(Written("attribute", step.argval))
        elif step.opname == "STORE_SUBSCR" or (is_attribute and step.argval in _CHANGING_METHODS):
            if start in last_loaded:
                written.add(last_loaded[start])
        elif is_attribute:
            last_loaded[start] = Written("attribute", step.argval)
        elif step.opname.startswith(_LOADS):
            # From Python 3.13 one instruction can load two local variables.
            name = step.argval[0] if isinstance(step.argval, tuple) else step.argval
            if name in arguments:
                last_loaded[start] = Written("argument", name)
            elif name in local:
                of_local_objects.add(start)
            else:
                last_loaded[start] = Written("variable", name)
    return frozenset(written)


def _unassigned_arguments(code: CodeType) -> set[str]:
    """The arguments that stay the caller's objects, unlike `fees` after `fees = dict(fees)`."""
    arguments = set(code.co_varnames[: code.co_argcount + code.co_kwonlyargcount])
    for step in instructions(code):
        if step.opname.startswith(("STORE_FAST", "STORE_DEREF")):
            names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            arguments.discard(names[0])
            if step.opname == "STORE_FAST_STORE_FAST":
                arguments.discard(names[1])
    return arguments
