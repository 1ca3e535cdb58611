"""docs/api.md lists every public name and no other, and docs/commands.md every command."""

import pkgutil
import re
from importlib import import_module
from pathlib import Path

from released_interface import flags
from sbcgame import limits
from sbcgame.extension.plugin import HOOKS
from sbcgame.registry import current_registry

ROOT = Path(__file__).parent.parent
API, COMMANDS = (ROOT.joinpath("docs", name).read_text() for name in ("api.md", "commands.md"))
PACKAGES = ["sbcgame", *sorted(path.name for path in (ROOT / "plugins").glob("sbcgame_*"))]


def section(heading):
    return API.partition(f"# {heading}\n")[2].partition("\n#")[0]


def rows(text):
    """The cells of each table row that starts with code."""
    return [line.split(" | ") for line in re.findall(r"(?m)^\| (`.*)\|$", text)]


def quoted(text):
    """The names in code, without the arguments of a call."""
    return set(re.findall(r"`(\w+)(?:\([^`]*\))?`", text))


def test_the_public_names_are_stated():
    public = {"sbcgame.limits": {name for name in vars(limits) if name.startswith("MAX_")}}
    for package in PACKAGES:
        inner = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        for module in (package, *(found.name for found in inner if "__main__" not in found.name)):
            if names := getattr(import_module(module), "__all__", ()):
                public[module] = set(names)
    assert quoted(section("`sbcgame`")) == public.pop("sbcgame")
    assert {row[0].strip("`"): quoted(row[1]) for row in rows(section("Public modules"))} == public
    assert set(re.findall(r"`(sbcgame_\w+)`", section("Hooks"))) == set(HOOKS.values())


def test_every_command_is_listed_with_options_that_it_has():
    listed = {name: row for row in rows(COMMANDS) for name in re.findall(r"`([a-z]+)", row[0])}
    registry = current_registry()
    bundled = [c for p in registry.plugins if p.name != "example" for c in registry.all("command", p)]
    assert set(listed) == {command.name for command in bundled}
    for command in bundled:
        documented = set(re.findall(r"--[a-z-]+", listed[command.name][-1]))
        assert documented - flags(command.name, None).keys() == set(), command.name
