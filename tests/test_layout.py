"""No import cycles, however late or only for types, and no internal names in plugins.

import-linter holds the layers.
"""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FILES = {
    ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): file
    for package in [ROOT / "sbcgame", *(ROOT / "plugins").glob("sbcgame_*")]
    for file in package.rglob("*.py")
}


def imported(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            for alias in node.names:
                yield inner if (inner := f"{node.module}.{alias.name}") in FILES else node.module


def test_there_is_no_import_cycle():
    graph = {name: set(imported(file.read_bytes())) for name, file in FILES.items()}
    TopologicalSorter(graph).prepare()
    graph["sbcgame.errors"] = set(imported("def late():\n    from sbcgame import registry"))
    with pytest.raises(CycleError):
        TopologicalSorter(graph).prepare()


def internal_names(code, package):
    """What the code takes from sbcgame's other packages, though no `__all__` has it."""
    tree, modules, used = ast.parse(code), {}, set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            modules |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
            used |= {(node.module, alias.name) for alias in node.names}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            used.add((modules.get(node.value.id), node.attr))

    def is_public(module, name):
        if f"{module}.{name}" in FILES:  # a module, whose own names are looked at in their turn
            return True
        if module == "sbcgame.limits":
            return name.startswith("MAX_")
        return name in getattr(import_module(module), "__all__", ())

    foreign = [(module, name) for module, name in used if module in FILES and module.split(".")[0] != package]
    return {f"{module}.{name}" for module, name in foreign if not is_public(module, name)}


def test_bundled_plugins_use_public_names_alone():
    code = "from sbcgame import clock\nfrom sbcgame.exact import number, welfare\nclock.lifted, clock.tick"
    assert internal_names(code, "mine") == {"sbcgame.clock.lifted", "sbcgame.exact.welfare"}
    found = {
        name: internal
        for name, file in FILES.items()
        if (package := name.split(".")[0]) != "sbcgame"
        and (internal := internal_names(file.read_bytes(), package))
    }
    assert found == {}


def test_each_quick_test_exists():
    """A test that is renamed or moved would drop out of the quick check unseen."""
    for line in (ROOT / "tests" / "quick.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            file, _, name = line.partition("::")
            function = name.partition("[")[0] or "test_"
            assert f"def {function}" in (ROOT / "tests" / file).read_text(), line
