"""Freeze the fingerprints that release 0.1.0 gives its own classes, parts and public functions.

With that release first on the path: `python record.py FOLDER`, once for each version of Python. The files
belong in sbcgame/checkpoints/released/, where migration.py reads them and describes their layout.
"""

import gzip
import hashlib
import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path
from types import FunctionType

import attrs

from sbcgame.parts import Part
from sbcgame.surveys.sweeps import checkpoint

PLUGINS = ["sbc", "stability", "hedonic", "voting", "packing", "variants"]
PACKAGES = ["sbcgame", *(f"sbcgame_{name}" for name in PLUGINS)]
LEFT_OUT = ("sbcgame.__main__", "sbcgame.plot", "sbcgame.testing")

nodes, numbers, standard, calls, original = [], {}, {}, [[]], checkpoint.fingerprint


def traced(thing, within=()):
    """The release's own function, noting how each text is put together from those of its inner calls."""
    calls.append([])
    text = original(thing, within)
    inner = calls.pop()
    inner = sorted(inner) if text.startswith("{") else inner
    digest = hashlib.sha256(text.encode()).digest()
    if digest not in numbers:
        numbers[digest] = len(nodes)
        nodes.append([text[0], *(number for _, number in inner)] if inner else text)
    if (
        isinstance(thing, type | FunctionType)
        and thing.__module__.partition(".")[0] in sys.stdlib_module_names
    ):
        standard[numbers[digest]] = f"{thing.__module__}:{thing.__qualname__}"
    calls[-1].append((text, numbers[digest]))
    return text


def node_of(thing):
    traced(thing)
    return calls[0].pop()[1]


def modules():
    for package in map(import_module, PACKAGES):
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not found.name.startswith(LEFT_OUT):
                yield import_module(found.name)


def record():
    roots, fields, bounds, public = {}, {}, {}, set()

    def add(thing, is_public):
        package = thing.__module__.partition(".")[0]
        key = f"{package}.{thing.__qualname__}"
        if package not in PACKAGES or key in public or (key in roots and not is_public):
            return
        roots[key] = node_of(thing)
        public.update([key] * is_public)
        if "__attrs_attrs__" in vars(thing):
            fields[key] = [field.name for field in attrs.fields(thing) if not field.inherited]
        for method in ("family", "strategy") if hasattr(thing, "declared") else ():
            bounds[f"{key}.{method}"] = list(inspect.signature(getattr(thing, method)).parameters)

    for module in modules():
        for name, thing in list(vars(module).items()):
            is_public = name in getattr(module, "__all__", ())
            if isinstance(thing, Part) and thing.noun not in ("command", "format", "shortcut"):
                roots[f"{thing.noun} {thing.name}"] = node_of(thing)
                add(thing.function, True)
            elif isinstance(thing, type) or (isinstance(thing, FunctionType) and is_public):
                add(thing, is_public)
    return {"nodes": nodes, "roots": roots, "standard": standard, "fields": fields, "bounds": bounds}


if __name__ == "__main__":
    checkpoint.fingerprint = traced
    target = Path(sys.argv[1], "python-{}.{}.json.gz".format(*sys.version_info))
    target.write_bytes(gzip.compress(json.dumps(record(), separators=(",", ":")).encode(), mtime=0))
