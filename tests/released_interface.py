"""Describes the installed sbcgame's interface as plain data.

released/interface-VERSION.json is what this printed for a release, given that release's folder of docs.
"""

import inspect
import json
import pkgutil
import re
import sys
from pathlib import Path

import attrs
import typer

from sbcgame import hookspecs
from sbcgame.registry import current_registry

KINDS = ("model", "payoff rule", "welfare function", "concept", "shortcut", "filter", "format", "command")
BUNDLED = ("sbc", "stability", "hedonic", "voting", "packing", "variants")


def arguments(function):
    """Each as `name`, `name=default`, `*name` or `**name`, between the markers `/` and `*`."""
    try:
        given = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    simple = (type(None), bool, int, float, str, tuple)
    plain = [
        p.replace(
            annotation=p.empty,
            default=p.default if type(p.default) in simple or p.default is p.empty else ...,
        )
        for p in given
    ]
    return str(inspect.Signature(plain)).replace("Ellipsis", "...")


def described(thing):
    if inspect.isclass(thing) and thing.__module__.startswith("sbcgame"):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("sbcgame")]
        names = {name for base in ours for name in vars(base)}
        names |= {field.name for field in attrs.fields(thing)} if attrs.has(thing) else set()
        special = ("__iter__", "__len__", "__getitem__", "__bool__", "__call__", "_repr_html_")
        members = {name: getattr(thing, name, None) for name in names if name[0] != "_" or name in special}
        return {"": arguments(thing)} | {
            name: arguments(member) if inspect.isroutine(member) and callable(member) else None
            for name, member in sorted(members.items())
        }
    return {"": arguments(thing) if inspect.isfunction(thing) else None}


def flags(command, model):
    function = current_registry().get("command", command)()
    app = typer.Typer(add_completion=False)
    app.command(command)(function.for_model(model) if hasattr(function, "for_model") else function)
    return {
        flag: repr(option.default)
        for option in typer.main.get_command(app).params
        for flag in (*option.opts, *option.secondary_opts)
    }


def public_names(docs):
    names = {
        f"sbcgame.limits.{name}" for name in vars(pkgutil.resolve_name("sbcgame.limits")) if name.isupper()
    }
    names |= {f"sbcgame.hookspecs.{name}" for name in vars(hookspecs) if name.startswith("sbcgame_")}
    for package in ("sbcgame", *(f"sbcgame_{name}" for name in BUNDLED)):
        inner = pkgutil.walk_packages(pkgutil.resolve_name(package).__path__, f"{package}.")
        for module in (package, *(found.name for found in inner if "__main__" not in found.name)):
            names |= {f"{module}:{name}" for name in getattr(pkgutil.resolve_name(module), "__all__", ())}
    text = "".join(page.read_text() for page in [*docs.glob("*.md"), docs.parent / "README.md"])
    mentioned = set(re.findall(r"\bsbcgame(?:_[a-z]+)?(?:\.\w+)+", text))
    for module, imported in re.findall(r"from (sbcgame\S*) import (.*)", text):
        mentioned |= {f"{module}.{name.strip()}" for name in imported.split(",")}
    for name in mentioned - {name.replace(":", ".") for name in names}:
        try:
            pkgutil.resolve_name(name)
            names.add(name)
        except (ImportError, AttributeError):
            print("not a name:", name, file=sys.stderr)
    return sorted(names)


def record(docs):
    registry = current_registry()
    models = [model.model for model in registry.all("model")]
    commands = {}
    for command in registry.all("command"):
        usual = commands[command.name] = flags(command.name, None)
        for model in models:
            if own := {
                flag: default for flag, default in flags(command.name, model).items() if flag not in usual
            }:
                commands[f"{command.name} {model}"] = own
    return {
        "names": {name: described(pkgutil.resolve_name(name)) for name in public_names(docs)},
        "parts": {kind: sorted(registry._table(kind)) for kind in KINDS},
        "commands": commands,
    }


if __name__ == "__main__":
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in section.items())
        + "\n}"
        for title, section in record(Path(sys.argv[1])).items()
    ]
    print("{" + ",\n".join(sections) + "}")
