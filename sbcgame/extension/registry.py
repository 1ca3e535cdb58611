"""The registry's workings: which plugins are loaded, and which part goes by which name."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import filterfalse
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, overload

from sbcgame.errors import InputError, PluginError, PluginWarning, excerpt, unknown_name
from sbcgame.extension.bundled import bundled_plugins, is_reserved
from sbcgame.extension.plugin import HOOKS, Offer, Plugin, added_plugin, failure, is_redefinition, kind_of
from sbcgame.parts import (
    ANY,
    Command,
    Concept,
    FileFormat,
    Filter,
    GameFilter,
    Model,
    Part,
    PayoffRule,
    Shortcut,
    Trait,
    WelfareFunction,
    name_of,
)

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

# `Game`, which asks the registry for its parts, and so cannot be imported here. sbcgame.registry fills it in.
G = TypeVar("G", bound=Model)
# The entry point of the core's own plugin. It is not in the package's metadata, so that it is never missing.
_CORE = "sbcgame.cli.core_plugin"
_Table: TypeAlias = dict[str, tuple[Offer, Plugin]]
"""The parts of one kind by their names and aliases in lower case, each with its plugin."""
_Scope: TypeAlias = tuple[Offer | None, ...]
"""A model, a payoff rule, a welfare function and a concept, in the order of `Shortcut.scope`."""

_MOST_SCOPES = 10_000  # each keeps its parts alive, and a loop may make new parts without end


class Registry(Generic[G]):
    """The loaded plugins, and their parts by kind and name.

    Kinds are "model", "payoff rule", "welfare function", "concept", "shortcut", "filter", "game filter",
    "potential", "feature", "format" and "command". A hook is not called until its kind is asked for.

    `installed=False` leaves out every plugin but the core's own.

    >>> Registry(installed=False).all("welfare function")
    [<welfare function 'utilitarian'>]
    """

    def __init__(self, *, installed: bool = True) -> None:
        self.plugins: list[Plugin] = []
        self.installed = installed
        self.problems: list[str] = []
        self._names: dict[str, _Table] = {}
        self._lost: set[tuple[Plugin, str]] = set()
        """Each plugin with the names that its parts have lost to others."""
        self._shortcuts: dict[tuple[object, ...], tuple[list[Shortcut], object]] = {}
        for entry in _entry_points(installed):
            try:
                plugin = Plugin(entry.name, entry.load(), installed=True)
            except (Exception, SystemExit) as error:
                self._warn(f"the plugin {entry.name} ({entry.value}) failed to load: {failure(error)}")
                continue
            self.plugins.append(plugin)
            for problem in plugin.misspelt_hooks():
                self._complain(plugin, problem)

    def _warn(self, problem: str) -> None:
        self.problems.append(problem)
        warnings.warn(problem, PluginWarning, stacklevel=2)

    def _complain(self, plugin: Plugin, problem: str) -> None:
        """Raise PluginError about a plugin that the user has just added, but only warn of an installed one.

        An installed plugin's fault must not stop all other work.
        """
        if not plugin.installed:
            raise PluginError(f"the plugin {plugin.name}: {problem}")
        self._warn(f"the plugin {plugin.name}: {problem}")

    def register(self, source: object, *, replace: bool = False) -> None:
        """Add a part, a list of parts, a module, an object with hooks or a file's path: all or nothing.

        What is defined again in the same place replaces itself. `replace` lets a part take any other's name,
        unless that is reserved, and drops an earlier plugin of this one's name.
        """
        plugin = added_plugin(source)
        for problem in plugin.misspelt_hooks():
            self._complain(plugin, problem)
        outdated = [old for old in self.plugins if plugin.supersedes(old, by_name=replace)]
        lost_before = set(self._lost)
        try:
            tables = self._tables_with(plugin, outdated, replace)
        except PluginError:
            self._lost = lost_before
            raise
        # A notebook registers its parts again and again, and each time leaves a plugin that has none left.
        emptied = _holders(self._names) - _holders(tables)
        kept = [old for old in self.plugins if old.installed or (old not in outdated and old not in emptied)]
        self.plugins = [*kept, plugin]
        self._names = tables
        self._shortcuts.clear()
        self._warn_of_idle_shortcuts(plugin)

    def _tables_with(self, plugin: Plugin, outdated: list[Plugin], replace: bool) -> dict[str, _Table]:
        """New tables of all kinds, with the parts of `plugin` and without those that they replace."""
        tables = {}
        offered = 0
        for kind in HOOKS:
            before = self._table(kind)
            table = {name: entry for name, entry in before.items() if entry[1] not in outdated}
            parts = self._parts_of(plugin, kind)
            for part in parts:
                self._make_way(part, table, replace)
            self._enter(plugin, kind, parts, table)
            self._restore_bundled(kind, before.keys() - table.keys(), table)
            offered += len(parts)
            tables[kind] = table
        if not offered and not plugin.unknown_hooks():
            self._complain(plugin, "it defines nothing; is a decorator such as @sbcgame.concept missing?")
        return tables

    def _make_way(self, part: Offer, table: _Table, replace: bool) -> None:
        """Take out a user's parts that this one replaces, with all their names."""
        for name in _names_of(part):
            if name not in table:
                continue
            old, holder = table[name]
            if old is not part and not _is_bundled(holder) and (replace or is_redefinition(part, old)):
                for old_name in [key for key, entry in table.items() if entry[0] is old]:
                    del table[old_name]
                    self._lost.add((holder, old_name))

    def _restore_bundled(self, kind: str, freed: set[str], table: _Table) -> None:
        """A bundled part gets its name back once the user's part that took it is gone."""
        if not freed:
            return
        for plugin in filter(_is_bundled, self.plugins):
            for part in self._parts_of(plugin, kind):
                for name in freed.intersection(_names_of(part)):
                    table[name] = (part, plugin)
                    self._lost.discard((plugin, name))

    def _warn_of_idle_shortcuts(self, plugin: Plugin) -> None:
        """Warn of each shortcut for a name that nothing has: it would never run, unnoticed."""
        for found in self.all("shortcut", plugin):
            for kind, named in found.scope.items():
                if isinstance(named, str) and not self.knows(kind, named):
                    why = unknown_name(kind, named, self._table(kind))
                    self._warn(f"the shortcut {found.name} is idle: {why}")

    def _table(self, kind: str) -> _Table:
        """The parts of one `kind` by name. The plugins are asked for them when the kind is first needed."""
        if kind not in self._names:
            if kind not in HOOKS:
                raise unknown_name("kind of part", kind, HOOKS)
            table: _Table = {}
            for plugin in self.plugins:
                self._enter(plugin, kind, self._parts_of(plugin, kind), table)
            self._names[kind] = table
        return self._names[kind]

    def _parts_of(self, plugin: Plugin, kind: str) -> list[Offer]:
        """What the `plugin` offers of one `kind`. If its hook fails: nothing, and a complaint."""
        try:
            return plugin.parts(kind)
        except (Exception, SystemExit) as error:
            self._complain(plugin, f"{HOOKS[kind]} failed: {failure(error)}")
            return []

    def _enter(self, plugin: Plugin, kind: str, parts: list[Offer], table: _Table) -> None:
        """Give each part its names, or none of them if another part keeps one."""
        for part in parts:
            names = _names_of(part)
            clashes = [name for name in names if name in table and table[name][0] is not part]
            taken = [name for name in clashes if not _yields(table[name][1], plugin, kind, name)]
            if taken:
                self._lost.add((plugin, names[0]))
                self._complain(plugin, _duplicate(kind, taken[0], table[taken[0]][1], plugin))
                continue
            for name in clashes:
                self._lost.add((table[name][1], name))
            for name in names:
                if name in clashes or name not in table:
                    table[name] = (part, plugin)

    @overload
    def all(self, kind: Literal["payoff rule"], plugin: Plugin | None = None) -> list[PayoffRule]: ...
    @overload
    def all(
        self, kind: Literal["welfare function"], plugin: Plugin | None = None
    ) -> list[WelfareFunction]: ...
    @overload
    def all(self, kind: Literal["concept"], plugin: Plugin | None = None) -> list[Concept]: ...
    @overload
    def all(self, kind: Literal["shortcut"], plugin: Plugin | None = None) -> list[Shortcut]: ...
    @overload
    def all(self, kind: Literal["filter"], plugin: Plugin | None = None) -> list[Filter]: ...
    @overload
    def all(self, kind: Literal["format"], plugin: Plugin | None = None) -> list[FileFormat]: ...
    @overload
    def all(self, kind: Literal["command"], plugin: Plugin | None = None) -> list[Command]: ...
    @overload
    def all(self, kind: Literal["model"], plugin: Plugin | None = None) -> list[type[G]]: ...
    @overload
    def all(self, kind: str, plugin: Plugin | None = None) -> list[Any]: ...
    def all(self, kind: str, plugin: Plugin | None = None) -> Sequence[object]:
        """The parts of one kind, from every plugin or from one."""
        found = {id(part): part for part, owner in self._table(kind).values() if plugin in (None, owner)}
        return list(found.values())

    def added_parts(self) -> list[Part | type[G]]:
        """What `register` added that a game or a concept may refer to; another process lacks these."""
        kinds = [kind for kind in HOOKS if kind not in ("command", "format")]
        return [part for p in self.plugins if not p.installed for kind in kinds for part in self.all(kind, p)]

    def knows(self, kind: str, name: str) -> bool:
        """Whether a part has this name. Any arguments after a colon are not looked at."""
        return name.strip().casefold().partition(":")[0] in self._table(kind)

    @overload
    def get(self, kind: Literal["payoff rule"], wanted: object) -> PayoffRule: ...
    @overload
    def get(self, kind: Literal["welfare function"], wanted: object) -> WelfareFunction: ...
    @overload
    def get(self, kind: Literal["concept"], wanted: object) -> Concept: ...
    @overload
    def get(self, kind: Literal["shortcut"], wanted: object) -> Shortcut: ...
    @overload
    def get(self, kind: Literal["filter"], wanted: object) -> Filter: ...
    @overload
    def get(self, kind: Literal["game filter"], wanted: object) -> GameFilter: ...
    @overload
    def get(self, kind: Literal["format"], wanted: object) -> FileFormat: ...
    @overload
    def get(self, kind: Literal["command"], wanted: object) -> Command: ...
    @overload
    def get(self, kind: Literal["model"], wanted: object) -> type[G]: ...
    @overload
    def get(self, kind: str, wanted: object) -> Any: ...
    def get(self, kind: str, wanted: object) -> object:
        """The part with this name in any letter case. A part or a model is returned as it is."""
        if kind_of(wanted) == kind:
            return wanted
        if not isinstance(wanted, str):
            hint = "; is its decorator missing?" if callable(wanted) and not isinstance(wanted, Part) else ""
            raise InputError(f"{excerpt(wanted)} is not a {kind} or the name of one{hint}")
        name, _, arguments = wanted.strip().casefold().partition(":")
        table = self._table(kind)
        if name not in table:
            raise unknown_name(kind, wanted, [name_of(part) for part in self.all(kind)])
        part = table[name][0]
        if not arguments:
            return part
        if not isinstance(part, Part):
            raise InputError(f"the model {name} takes parameters, not arguments after a colon")
        return part.using(*arguments.split(","))

    def model(self, wanted: object = None) -> type[G]:
        """The model with this name; with none, the first that calls itself the default."""
        if wanted is None:
            wanted = next((model for model in self.all("model") if vars(model).get("is_default")), None)
        if wanted is None:
            raise InputError("no model is named, and none is the default")
        return self.get("model", wanted)

    def shortcut(self, task: str, game: G, concept: Part | None = None) -> Shortcut | None:
        """The shortcut for exactly these objects, or else one for their traits. A namesake does not count."""
        if _definitions_only.get():
            return None
        scope = (type(game), game.payoff_rule, game.welfare_function, concept)
        key = (task, *map(id, scope))
        if key not in self._shortcuts:
            self._remember_shortcuts(key, self._find_shortcuts(task, scope), scope)
        for found in self._shortcuts[key][0]:
            if found.handles(game):
                return found
        return None

    def users_shortcuts(self, game: G) -> Sequence[Shortcut]:
        """The shortcuts that are not bundled and may serve this game, for any task and concept."""
        key = (type(game), id(game.payoff_rule), id(game.welfare_function))
        if key not in self._shortcuts:
            scope = (type(game), game.payoff_rule, game.welfare_function)
            found = []
            for plugin in filterfalse(_is_bundled, self.plugins):
                found += [each for each in self.all("shortcut", plugin) if self._is_for(each, plugin, scope)]
            self._remember_shortcuts(key, found, scope)
        return self._shortcuts[key][0]

    def _remember_shortcuts(self, key: tuple[object, ...], found: list[Shortcut], scope: _Scope) -> None:
        if len(self._shortcuts) > _MOST_SCOPES:
            self._shortcuts.clear()
        self._shortcuts[key] = (found, scope)  # holding the scope keeps the ids in the key

    def _find_shortcuts(self, task: str, scope: _Scope) -> list[Shortcut]:
        """The shortcuts for this `task` and `scope`, in the order in which they are tried.

        The exact one comes first; then a user's before the bundled ones, and the narrower before the wider.
        """
        ranked = []
        for found, plugin in self._table("shortcut").values():
            if isinstance(found, Shortcut) and found.task == task and self._is_for(found, plugin, scope):
                traits = [each for each in found.scope.values() if isinstance(each, Trait)]
                rank = (bool(traits), _is_bundled(plugin), traits.count(ANY), len(traits))
                ranked.append((rank, found))
        return [found.bound_to(scope[-1]) for _, found in sorted(ranked, key=itemgetter(0))]

    def _is_for(self, shortcut: Shortcut, plugin: Plugin, scope: _Scope) -> bool:
        """Whether a plugin's shortcut was declared for these objects. `scope` may leave the concept out."""
        for (kind, declared), actual in zip(shortcut.scope.items(), scope, strict=False):
            if isinstance(declared, Trait):
                meets = actual is not None and declared.declared_by(actual)
            elif isinstance(declared, str):
                name = declared.casefold()
                entry = self._table(kind).get(name)
                # A plugin whose own part has lost this name did not write its shortcut for the winner.
                meets = entry is not None and entry[0] is actual and (plugin, name) not in self._lost
            else:
                meets = declared is actual
            if not meets:
                return False
        return True


def _names_of(part: Offer) -> list[str]:
    """Its name and its aliases, as a table has them."""
    return [name.casefold() for name in (name_of(part), *getattr(part, "aliases", ()))]


def _holders(tables: dict[str, _Table]) -> set[Plugin]:
    """The plugins that have a part in any of the `tables`."""
    return {plugin for table in tables.values() for _, plugin in table.values()}


def _duplicate(kind: str, name: str, holder: Plugin, newcomer: Plugin) -> str:
    """The complaint about a name in use, with the cure."""
    problem = f"duplicate {kind} {name!r}; {holder.name} has that name"
    if newcomer.installed:
        return problem
    if _is_bundled(holder) or holder is newcomer:
        return f"{problem}. Choose another, as even replace=True cannot take it"
    return f"{problem}. Choose another, or take it over with sbcgame.register(..., replace=True)"


def _is_bundled(plugin: Plugin) -> bool:
    return plugin.installed and getattr(plugin.source, "__name__", None) in {_CORE, *bundled_plugins()}


def _yields(holder: Plugin, newcomer: Plugin, kind: str, name: str) -> bool:
    """Whether a bundled part leaves its name to a user's, who may have had it before that release."""
    return _is_bundled(holder) and not _is_bundled(newcomer) and not is_reserved(kind, name)


def _entry_points(installed: bool) -> "list[EntryPoint]":
    """The plugins to load: the core's, and if `installed` the bundled ones and then all others.

    In that order, a stranger's duplicate displaces no reserved name.
    """
    from importlib.metadata import EntryPoint, entry_points

    core = EntryPoint("sbcgame", _CORE, "sbcgame")
    if not installed:
        return [core]
    bundled = bundled_plugins()
    return [core, *sorted(entry_points(group="sbcgame"), key=lambda e: (e.value not in bundled, e.name))]


_isolated: ContextVar[Registry[Any] | None] = ContextVar("registry", default=None)
_definitions_only: ContextVar[bool] = ContextVar("definitions only", default=False)
_shared: Callable[[], Registry[Any]] = cache(Registry)


def current_registry() -> Registry[Any]:
    """The registry in use: that of the innermost `isolated_registry`, or else the shared one.

    >>> current_registry().get("concept", "IE")
    <concept 'individual'>
    """
    return _isolated.get() or _shared()


@contextmanager
def using(registry: Registry[G]) -> Iterator[None]:
    """Make this `registry` the current one within the block."""
    token = _isolated.set(registry)
    try:
        yield
    finally:
        _isolated.reset(token)


def shortcuts_apply() -> bool:
    """Whether this call is outside every `definitions_only` block."""
    return not _definitions_only.get()


@contextmanager
def definitions_only() -> Iterator[None]:
    """No shortcut applies within the block, not even to a question that a definition asks."""
    token = _definitions_only.set(True)
    try:
        yield
    finally:
        _definitions_only.reset(token)
