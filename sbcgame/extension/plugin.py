"""One plugin as the registry sees it: where it came from, and the parts that it offers."""

import inspect
import os
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import TypeAlias, cast

import attrs
import pluggy

from sbcgame import hookspecs
from sbcgame.code_objects import assigned_cells
from sbcgame.errors import PluginError, excerpt, unknown_name
from sbcgame.extension.bundled import bundled_name
from sbcgame.parts import FILE_MODULE_PREFIX, Command, Model, Part, name_of
from sbcgame.text import listed

Offer: TypeAlias = Part | type[Model]

HOOKS = {
    "model": "sbcgame_models",
    "payoff rule": "sbcgame_payoff_rules",
    "welfare function": "sbcgame_welfare_functions",
    "concept": "sbcgame_concepts",
    "shortcut": "sbcgame_shortcuts",
    "filter": "sbcgame_filters",
    "game filter": "sbcgame_game_filters",
    "potential": "sbcgame_potentials",
    "feature": "sbcgame_features",
    "format": "sbcgame_formats",
    "command": "sbcgame_commands",
}


def kind_of(thing: object) -> str | None:
    """The key of `HOOKS` for a part or a model; None for anything else."""
    if isinstance(thing, Part):
        return thing.noun
    if isinstance(thing, type) and issubclass(thing, Model) and vars(thing).get("model"):
        return "model"
    return None


def _lists_parts(source: object) -> bool:
    """Whether it is a part or a list of them, and so has no hooks."""
    return bool(kind_of(source)) or isinstance(source, list | tuple)


def _top_level(namespace: object) -> Iterator[object]:
    """A module's or an object's members, and the entries of those that are lists."""
    for member in list(getattr(namespace, "__dict__", {}).values()):
        if isinstance(member, list | tuple):
            yield from member
        else:
            yield member


class _Manager(pluggy.PluginManager):
    """A manager of hooks that also finds those without `@hookimpl`."""

    def parse_hookimpl_opts(self, plugin: object, name: str) -> pluggy.HookimplOpts | None:
        """Take every function named like a hook for one, so that a forgotten decorator loses nothing."""
        options = super().parse_hookimpl_opts(plugin, name)
        named_like_hook = name.startswith("sbcgame_") and inspect.isroutine(getattr(plugin, name, None))
        return cast(pluggy.HookimplOpts, {}) if options is None and named_like_hook else options


@attrs.frozen(eq=False)
class Plugin:
    """A `source` of parts, under its `name`: a module, an object with hooks, a part or a list of parts.

    It is `installed` if an entry point named it, and else was registered. Each has a manager of its own, so
    that one failing hook cannot cost the others their results.
    """

    name: str
    source: object
    installed: bool
    manager: pluggy.PluginManager = attrs.field(init=False, factory=lambda: _Manager("sbcgame"))

    def __attrs_post_init__(self) -> None:
        self.manager.add_hookspecs(hookspecs)
        if not _lists_parts(self.source):
            self.manager.register(self.source, self.name)

    def supersedes(self, old: "Plugin", by_name: bool) -> bool:
        """Whether `old` is the same module or file, added earlier; or `by_name`, has this one's name."""
        if old.installed:
            return False
        # Single parts replace each other one by one, as a concept and a rule may have the same name.
        if by_name and old.name == self.name and not _lists_parts(self.source):
            return True
        origin = _origin(self.source)
        return origin is not None and origin == _origin(old.source)

    def misspelt_hooks(self) -> list[str]:
        """A complaint for each function that is meant as a hook, but is none."""
        strays = sorted(name for name, optional in self.unknown_hooks().items() if not optional)
        return [str(unknown_name("hook", name, HOOKS.values())) for name in strays]

    def unknown_hooks(self) -> dict[str, bool]:
        """Its hooks that this release lacks, each with whether it is marked as an `optionalhook`."""
        return {
            name: all(found.optionalhook for found in hook.get_hookimpls())
            for name, hook in vars(self.manager.hook).items()
            if name not in HOOKS.values()
        }

    def parts(self, kind: str) -> list[Offer]:
        """Its parts of one kind, from its top level and its hook. Raises PluginError for a wrong one."""
        if isinstance(self.source, list | tuple):
            found = list(self.source)
        elif kind_of(self.source):
            found = [self.source]
        else:
            found = list(_top_level(self.source))
        for result in getattr(self.manager.hook, HOOKS[kind])():
            offers = result if isinstance(result, Iterable) else [result]
            for offer in offers:
                if isinstance(offer, ModuleType):
                    found += _top_level(offer)
                elif kind_of(offer) == kind:
                    found.append(offer)
                else:
                    raise PluginError(f"{HOOKS[kind]} returned {excerpt(offer)}, which is not a {kind}")
        return [cast(Offer, part) for part in found if kind_of(part) == kind]


def added_plugin(source: object) -> Plugin:
    """The plugin for what a user gives to `register`. A file is run."""
    if isinstance(source, str | os.PathLike):
        name = Path(source).name
        source = import_file(Path(source))
    elif isinstance(source, list | tuple):
        name = listed([name_of(part) for part in source if kind_of(part)], most=3)
    elif kind_of(source):
        name = name_of(cast(Offer, source))
    else:
        name = getattr(source, "__name__", type(source).__name__)
    try:
        return Plugin(name, source, installed=False)
    except Exception as error:
        raise PluginError(f"the plugin {name}: {failure(error)}") from error


def _origin(source: object) -> tuple[str, str] | None:
    """A module's name, and for a plugin file its path, as files in two folders may have one name."""
    if not isinstance(source, ModuleType):
        return None
    return source.__name__, vars(source).get("__resolved_file__", "")


def is_redefinition(new: Offer, old: Offer) -> bool:
    """Whether one definition was run twice to make them, as in a notebook's cell or a reloaded module."""
    module, name = _place_of(new)
    # A plugin file replaces itself as a whole, by its path.
    return (module, name) == _place_of(old) and not module.startswith(FILE_MODULE_PREFIX)


def _place_of(part: Offer) -> tuple[str, str]:
    """The module and the name of the class or function that defines it."""
    code: object = part.function if isinstance(part, Part) else part
    if isinstance(part, Command) and isinstance(code, FunctionType) and bundled_name(code):
        (code,) = assigned_cells(code).values()  # it only hands out the user's function, or imports it
        if isinstance(code, str):
            return "", code
    while isinstance(code, partial):
        code = code.func
    if not hasattr(code, "__qualname__"):  # an object that can be called
        code = type(code)
    return str(code.__module__), getattr(code, "__qualname__", "")


def import_file(path: Path) -> ModuleType:
    """Run a plugin file as a new module. Raises PluginError if it cannot be read, or fails."""
    try:
        code = path.read_bytes()
    except OSError as error:
        raise PluginError(f"cannot read the plugin {path}: {error.strerror}") from None
    return module_from(f"{FILE_MODULE_PREFIX}{path.stem.replace('.', '_')}", str(path), code)


def module_from(name: str, path: str, code: bytes) -> ModuleType:
    """Run `code` as a new module. It keeps its code and travels by value, as workers cannot import it."""
    import cloudpickle

    module = sys.modules[name] = ModuleType(name)
    vars(module).update(__file__=path, __source__=code, __resolved_file__=os.path.realpath(path))
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise PluginError(f"the plugin {path} failed to load: {failure(error)}") from error
    cloudpickle.register_pickle_by_value(module)
    return module


class RemoteTraceback(Exception):
    """The cause of an exception that came from a worker: its traceback there, as text and as places."""

    def __init__(self, text: str, frames: Iterable[tuple[str, int | None]] = ()) -> None:
        super().__init__(text)
        self.frames = list(frames)


def frames_of(error: BaseException) -> list[tuple[str, int | None]]:
    """The files and lines that an exception came through, the innermost last."""
    import traceback

    here = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error.__cause__, RemoteTraceback):
        return here + error.__cause__.frames
    return here


def is_users_file(file: str) -> bool:
    """Whether it lies outside this package and the standard library."""
    import sysconfig

    if file.startswith(os.path.dirname(hookspecs.__file__) + os.sep):
        return False
    # Installed packages may lie within the folder of the standard library.
    return "-packages" in file or not file.startswith(sysconfig.get_path("stdlib") + os.sep)


def failure(error: BaseException) -> str:
    """An exception in one line, with the last place in a user's file."""
    text = " ".join(str(error).split())
    if text.startswith("BooleanAtom not"):
        text += " To count comparisons of sympy numbers, write bool(a > b)."
    place = ""
    if not isinstance(error, SyntaxError):  # whose text has the place already
        for file, line in frames_of(error):
            in_a_library = not {"pluggy", "sympy"}.isdisjoint(Path(file).parts)
            if is_users_file(file) and not file.startswith("<") and not in_a_library:
                place = f" ({Path(file).name}, line {line})"
    return f"{type(error).__name__}: {text}{place}"
