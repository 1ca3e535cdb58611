"""Whether a function without source, as at Python's prompt, may be run natively.

It is run again for each way through it. That is right only if its bytecode shows no way to keep state, or to
tell a stand-in from a number.
"""

import builtins
import dis
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType

from sbcgame.code_objects import instructions
from sbcgame.symbolic.tracing.values import Traced

_STORING = ("STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR")
_STATEFUL = (*_STORING, "IMPORT_NAME", "IS_OP", "MATCH_CLASS")
_FOLLOWED_OR_REFUSED = (
    "__init__",
    "__new__",
    "__call__",
    "__post_init__",
    "__attrs_post_init__",
    "__setstate__",
)
_REVEALING = frozenset(
    ["isinstance", "type", "id", "hasattr", "getattr", "callable", "memo", "CHECK_EXC_MATCH", "PUSH_EXC_INFO"]
)


def doubt(function: FunctionType, harmless: Callable[[Traced], bool], seen: set[CodeType]) -> str | None:
    """What stands against running the function or those that it calls, or None.

    `harmless` knows the functions and values that change nothing. `seen` has the code that was judged before.
    """
    if function.__code__ in seen:
        return None
    seen.add(function.__code__)
    steps = list(instructions(function.__code__))
    for step in steps:
        outer = step.opname == "STORE_DEREF" and step.argval in function.__code__.co_freevars
        name = step.argval if step.opname.startswith("LOAD_") and step.opname != "LOAD_CONST" else step.opname
        if outer or step.opname in _STATEFUL or name in _REVEALING or str(name).startswith("__"):
            return f"uses {step.argrepr or step.opname}"
    for name, thing in _outer_values(function, steps):
        if harmless(thing):
            continue
        why = doubt(thing, harmless, seen) if type(thing) is FunctionType else f"uses {name}"
        if why:
            return why
    return None


@lru_cache(maxsize=1024)
def state_in_operators(kind: type) -> str | None:
    """A sentence if a special method of a user's class, such as `__lt__`, stores something."""
    own = (base for base in kind.__mro__ if not _is_a_library(str(base.__module__)))
    for name, method in (member for base in own for member in vars(base).items()):
        if name.startswith("__") and name not in _FOLLOWED_OR_REFUSED and type(method) is FunctionType:
            code = method.__code__
            for step in instructions(code):
                if step.opname in _STORING or (
                    step.opname == "STORE_DEREF" and step.argval in code.co_freevars
                ):
                    return f"the special method {kind.__name__}.{name} keeps state in {step.argval}"
    return None


def _is_a_library(module: str) -> bool:
    return module.partition(".")[0] in {*sys.stdlib_module_names, "sbcgame", "sympy"}


def _outer_values(function: FunctionType, steps: list[dis.Instruction]) -> Iterator[tuple[str, Traced]]:
    """The globals, closure variables, members of modules and defaults that it uses, with their names."""
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    for at, step in enumerate(steps):
        if step.opname == "LOAD_GLOBAL":
            thing = function.__globals__.get(step.argval, getattr(builtins, step.argval, None))
        elif step.opname == "LOAD_DEREF" and step.argval in cells:
            thing = cells[step.argval].cell_contents
        else:
            continue
        while type(thing) is ModuleType and steps[at + 1].opname in ("LOAD_ATTR", "LOAD_METHOD"):
            at += 1
            thing = getattr(thing, steps[at].argval, None)
        yield steps[at].argval, thing
    for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
        yield "a default argument that can change", default
