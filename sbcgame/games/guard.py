"""The guard against remembered answers: a game forgets what it has cached once a user's code has changed.

Each public question is `@guarded`. On entry it compares the code that the game's caches rest on with its
snapshots: the model, the payoff rule, the welfare, parameters that are functions, a user's shortcuts, and
every concept that was asked about. While that question runs, no other on the same game looks again. So a part
that counts its own calls only costs the caches between questions, and never those of a search under way.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache, cached_property, wraps
from operator import is_
from typing import Any, ParamSpec, TypeVar, cast

import attrs

from sbcgame.caching import drop_cache
from sbcgame.extension.bundled import bundled_name, is_bundled_module
from sbcgame.extension.registry import current_registry
from sbcgame.extension.users_code.snapshot import MOST_WATCHED, CodeSnapshot, snapshot_of
from sbcgame.extension.users_code.walk import functions_of
from sbcgame.games.caches import is_stand_in, renew_caches
from sbcgame.games.definition import Definition, declared_fields
from sbcgame.parts import Part
from sbcgame.progress import shows_progress

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
T = TypeVar("T")

_KEY = "the watch on its code"  # no attribute can have this name
# Every question compares them all, so a loop that makes a concept in each round must start afresh at times.
_MOST_SNAPSHOTS = 32
_FROZEN = frozenset([int, bool, Fraction, type(None)])

_being_asked: ContextVar[tuple[int, ...]] = ContextVar("the games being asked, by id", default=())


class _Watch:
    """Snapshots of the user's code that one game's caches rest on. Bundled code needs none."""

    def __init__(self, game: Definition) -> None:
        self.given = set(vars(game))
        """The attributes that the game had when it was made, or first asked."""
        self.of_game = _snapshots_of_definition(game)
        self.of_parts: list[CodeSnapshot] = []
        self.functions: dict[int, object] = {}
        """Those of the parts, bundled or not, by id."""
        self.shortcuts: Sequence[Part] | None = None
        self.memo: list[object] = []

    def add(self, functions: list[object]) -> None:
        for function in functions:
            if id(function) not in self.functions:
                self.functions[id(function)] = function
                snapshot = snapshot_of(function)
                if not snapshot.is_empty:
                    self.of_parts.append(snapshot)

    def refresh(self, game: Definition) -> None:
        """Drop the caches that may be out of date. A concept's change leaves the payoffs as they are."""
        shortcuts = current_registry().users_shortcuts(game)
        if shortcuts is self.shortcuts and not self.of_game and not self.of_parts:
            return  # all is bundled
        if is_stand_in(game):
            return
        memo_changed = "memo" in game.__dict__ and self._memo_changed(game.__dict__["memo"])
        game_changed = bool(self.of_game) and (memo_changed or not _all_unchanged(self.of_game))
        parts_changed = bool(self.of_parts) and (memo_changed or not _all_unchanged(self.of_parts))
        if self.shortcuts is None:  # the first question
            self._start_afresh(shortcuts)
        if game_changed:
            self.of_game = _snapshots_of_definition(game)
            self._forget_definition(game)
        if (
            game_changed
            or parts_changed
            or shortcuts != self.shortcuts
            or len(self.of_parts) > _MOST_SNAPSHOTS
        ):
            drop_cache(game)
            self._start_afresh(shortcuts)
        self.shortcuts = shortcuts  # perhaps an equal list, which the next question then knows at a glance

    def _start_afresh(self, shortcuts: Sequence[Part]) -> None:
        self.of_parts = []
        self.functions = {}
        self.shortcuts = shortcuts
        for shortcut in shortcuts:
            self.add(functions_of(shortcut))

    def _memo_changed(self, memo: dict[Hashable, object]) -> bool:
        """`game.memo` is the user's, and is never cleared. But a part may read a setting from it."""
        if 2 * len(memo) > MOST_WATCHED:
            return True
        before = self.memo
        self.memo = [*memo, *memo.values()]
        return len(before) != len(self.memo) or not all(map(is_, before, self.memo))

    def _forget_definition(self, game: Definition) -> None:
        """Drop the cached properties, the payoffs and the allowed coalitions."""
        for name, is_bundled in _cached_properties(cast(type, type(game))):
            # A constructor may have set a value in place of a bundled property, as for `player_count`.
            if not (is_bundled and name in self.given):
                vars(game).pop(name, None)
        renew_caches(game)


def _all_unchanged(snapshots: list[CodeSnapshot]) -> bool:
    return all(map(CodeSnapshot.unchanged, snapshots))


def _snapshots_of_definition(game: Definition) -> list[CodeSnapshot]:
    """Those of the user's code in the model, its rule, its welfare and its parameters."""
    code: list[object] = [*functions_of(game.payoff_rule), *functions_of(game.welfare_function)]
    model: type = type(game)
    values = [game.__dict__.get(field.name) for field in declared_fields(model)]
    if is_bundled_module(model.__module__):  # its parameters are frozen, unless they are functions
        code += filter(callable, values)
        snapshots = list(map(snapshot_of, code))
    else:
        snapshots = list(map(snapshot_of, [model, *code]))
        if not all(map(_is_frozen, values)):
            snapshots.append(CodeSnapshot(*values))
    return [snapshot for snapshot in snapshots if not snapshot.is_empty]


def _is_frozen(value: object) -> bool:
    """Whether it is made of plain numbers, as most parameters are. To see that is quicker than a walk."""
    if type(value) is tuple:
        return _FROZEN.issuperset(map(type, value)) or all(map(_is_frozen, value))
    return type(value) in _FROZEN


@cache
def _cached_properties(model: type) -> list[tuple[str, bool]]:
    """Each name, with whether a bundled class defines it."""
    found = {}
    for base in reversed(model.__mro__):
        for name, member in vars(base).items():
            if isinstance(member, cached_property) and name not in ("memo", *attrs.fields_dict(model)):
                found[name] = bool(bundled_name(base))
    return list(found.items())


def start_watching(game: Definition) -> None:
    """Call it before the game caches anything that a user's code has worked out."""
    if _KEY not in game.__dict__ and not is_stand_in(game):
        game.__dict__[_KEY] = _Watch(game)


def _watch_of(game: Definition) -> _Watch:
    watch: _Watch = game.__dict__[_KEY]
    return watch


def guard(game: Definition, *parts: Part) -> None:
    """Make sure that the game's caches fit the code as it is now, and from now on watch `parts` too."""
    if _KEY not in game.__dict__:
        if is_stand_in(game):
            return
        start_watching(game)
    watch: _Watch = game.__dict__[_KEY]
    if id(game) not in _being_asked.get():
        watch.refresh(game)
    for part in parts:
        watch.add(functions_of(part))


@contextmanager
def asking(game: Definition) -> Iterator[None]:
    """The block is one question: the game is guarded at its start, and not again within it."""
    guard(game)
    token = _being_asked.set((*_being_asked.get(), id(game)))
    try:
        yield
    finally:
        _being_asked.reset(token)


def guarded(question: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a function whose first argument is a game as with `asking`, and so each step of an iterator.

    If it takes long, it shows its progress.
    """
    question_with_progress = shows_progress(question)

    @wraps(question)
    def guarded_question(*given: Arguments.args, **named: Arguments.kwargs) -> Result:
        game = given[0] if given else named.get("game")
        others = _being_asked.get()
        if id(game) in others or not isinstance(game, Definition):  # the question names a wrong argument
            return question(*given, **named)
        # This is `asking`, whose generator would add a tenth to the time of a quick `check`.
        guard(game)
        token = _being_asked.set((*others, id(game)))
        try:
            answer = question_with_progress(*given, **named)
        finally:
            _being_asked.reset(token)
        if hasattr(answer, "__next__") and _runs_users_code(game):
            return cast(
                Result,
                _guarded_steps(game, cast(Iterator[Any], answer), list(_watch_of(game).functions.values())),
            )
        return answer

    return guarded_question


def _runs_users_code(game: Definition) -> bool:
    watch: _Watch | None = game.__dict__.get(_KEY)
    return watch is not None and bool(watch.of_game or watch.of_parts)


def _guarded_steps(game: Definition, steps: Iterator[T], functions: list[object]) -> Iterator[T]:
    """The steps go on with the question that made them, so they drop nothing."""
    while True:
        _watch_of(game).add(functions)  # a question in between may have started afresh
        token = _being_asked.set((*_being_asked.get(), id(game)))
        try:
            step = next(steps)
        except StopIteration:
            return
        finally:
            _being_asked.reset(token)
        yield step
