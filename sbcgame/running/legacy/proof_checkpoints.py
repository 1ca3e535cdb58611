"""The fingerprint by which a proof's checkpoint of version 2 says whose it is."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from types import FunctionType, ModuleType

from sbcgame.code_objects import instructions
from sbcgame.extension.bundled import bundled_name, bundled_plugins
from sbcgame.running.checkpoint import Checkpoint
from sbcgame.running.fingerprint import Pieces
from sbcgame.running.legacy.third_fingerprints import FingerprintsOfVersion3, outer_values


def earlier_fingerprint(checkpoint: Checkpoint, work: object) -> str:
    """The work's fingerprint as a checkpoint of version 2 has it. It is empty for any other version."""
    return FingerprintsOfVersion2()(work) if checkpoint.saved["version"] == 2 else ""


class FingerprintsOfVersion2(FingerprintsOfVersion3):
    """Also reads lists, dicts and sets, and what a function takes from a user's modules."""

    def _pieces(self, thing: object) -> Pieces:
        label, contents = super()._pieces(thing)
        if isinstance(thing, FunctionType) and not bundled_name(thing):
            contents += [outer_values(thing), list(_from_modules(thing))]
        elif label == "class" or (label == "instance" and not hasattr(thing, "__attrs_attrs__")):
            own = getattr(thing, "__dict__", {}).items()
            contents.append(
                {n: v for n, v in own if isinstance(v, list | dict | set | float) and n[:2] != "__"}
            )
        return label, contents


def _from_modules(function: FunctionType) -> Iterator[tuple[str, object]]:
    """What the function may take from a user's modules: each attribute whose name its code mentions."""
    steps = list(instructions(function.__code__))
    names = sorted({step.argval for step in steps if step.opname.endswith(("_ATTR", "_METHOD", "_FROM"))})
    modules = [each for _, each in sorted(outer_values(function).items()) if isinstance(each, ModuleType)]
    for name in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
        with suppress(ImportError, ValueError):
            modules += [import_module(name.partition(".")[0]), import_module(name)]
    libraries = {*sys.stdlib_module_names, *bundled_plugins(), "sbcgame", "sympy", "numpy"}
    for module in modules:  # the list grows by the submodules that are named
        if module.__name__.partition(".")[0] in libraries:
            continue
        for name in names:
            found = vars(module).get(name)
            if isinstance(found, ModuleType):
                if found not in modules:
                    modules.append(found)
            elif found is not None:
                yield name, found
