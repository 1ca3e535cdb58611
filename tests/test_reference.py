"""docs/api.md lists every public name and no other, and docs/commands.md every command."""

import pkgutil
import re
from importlib import import_module
from pathlib import Path

import attrs
import pytest

import sbcgame
from released_interface import flags
from sbcgame import limits
from sbcgame.extension.plugin import HOOKS
from sbcgame.registry import current_registry

ROOT = Path(__file__).parent.parent
API, COMMANDS = (ROOT.joinpath("docs", name).read_text() for name in ("api.md", "commands.md"))
PACKAGES = ["sbcgame", *sorted(path.name for path in (ROOT / "plugins").glob("sbcgame_*"))]

# Each main class, with those of its members that only the package itself uses.
CLASSES = {
    "sbcgame:Game": "agent_values coalition_values declared",
    "sbcgame:SharingGame": "",
    "sbcgame:LabelledGame": "",
    "sbcgame:Partition": "",
    "sbcgame:Deviation": "",
    "sbcgame:Unknowns": "",
    "sbcgame:Draws": "",
    "sbcgame_sbc.model:CoveringGame": "",
    "sbcgame.files:Source": "",
    "sbcgame.solver:IntegerProgram": "",
    "sbcgame.solver:Progress": "",
    "sbcgame.registry:Registry": "added_parts shortcut",
    "sbcgame.testing:Report": "",
    "sbcgame.results:Verdict": "",
    "sbcgame.results:Outcome": "",
    "sbcgame.results:Prices": "row",
    "sbcgame.results:Analysis": "HEADER aliases",
    "sbcgame.results:Run": "",
    "sbcgame.results:Step": "",
    "sbcgame.analysis.convergence:Convergence": "",
    "sbcgame.surveys.results.graph:ImplicationGraph": "caption labels layout lines proof proved status",
    "sbcgame.surveys.results.graph:Counterexample": "",
    "sbcgame.surveys.results.finding:Finding": "proof",
    "sbcgame.surveys.experiments.table:Experiment": "",
    "sbcgame.surveys.experiments.summary:Summary": "readable title",
    "sbcgame.studies.reports.study:Study": "lines sections",
    "sbcgame.studies.reports.contents:Statement": "brief details minor",
    "sbcgame.studies.reports.contents:Example": "",
}


def section(heading):
    return API.partition(f"# {heading}\n")[2].partition("\n#")[0]


def rows(text):
    """The cells of each table row that starts with code."""
    return [line.split(" | ") for line in re.findall(r"(?m)^\| (`.*)\|$", text)]


def quoted(text):
    """The names in code, without the arguments of a call."""
    return set(re.findall(r"`(\w+)(?:\([^`]*\))?`", text))


def members(cls):
    fields = [field.name for field in attrs.fields(cls)] if attrs.has(cls) else []
    return {name for name in (*dir(cls), *fields) if not name.startswith("_")}


def test_the_reference_is_complete():
    public = {"sbcgame.limits": {name for name in vars(limits) if name.startswith("MAX_")}}
    for package in PACKAGES:
        inner = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        for module in (package, *(found.name for found in inner if "__main__" not in found.name)):
            if names := getattr(import_module(module), "__all__", ()):
                public[module] = set(names)
    assert public.pop("sbcgame") - quoted(section("`sbcgame`")) == set()
    listed = rows(section("Public modules") + section("The bundled plugins"))
    assert {row[0].strip("`"): quoted(row[1]) for row in listed} == public
    assert {row[0].strip("`") for row in rows(section("Hooks"))} == set(HOOKS.values())


def test_the_top_level_names_in_the_reference_exist():
    listed = quoted(" ".join(row[0] for row in rows(section("`sbcgame`"))))
    assert listed - set(sbcgame.__all__) == set()


@pytest.mark.parametrize(("path", "internal"), CLASSES.items(), ids=list(CLASSES))
def test_the_reference_has_the_members_of(path, internal):
    cls = pkgutil.resolve_name(path)
    cells = {row[0]: row[1] for row in rows(section("Other classes"))}
    cells |= {row[0]: row[2] for row in rows(section("Answers"))}
    cells["`Game`"] = " ".join(row[0] for row in rows(section("`Game`")))
    listed = quoted(cells[f"`{cls.__name__}`"]) - {"OutOfTime"}
    bases = [base for base in (sbcgame.Game, sbcgame.SharingGame, tuple) if base in cls.__mro__[1:]]
    inherited = {name for base in bases for name in members(base)}
    assert listed == members(cls) - inherited - set(internal.split())


def test_every_command_is_listed_with_options_that_it_has():
    listed = {name: row for row in rows(COMMANDS) for name in re.findall(r"`([a-z]+)", row[0])}
    registry = current_registry()
    bundled = [c for p in registry.plugins if p.name != "example" for c in registry.all("command", p)]
    assert set(listed) == {command.name for command in bundled}
    for command in bundled:
        documented = set(re.findall(r"--[a-z-]+", listed[command.name][-1]))
        assert documented - flags(command.name, None).keys() == set(), command.name
