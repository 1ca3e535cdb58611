"""Noticing that a user's code may no longer do what it did, as when a global has changed."""

import gc
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, wraps
from itertools import chain
from operator import call, is_
from typing import Any, Concatenate, ParamSpec, TypeVar

from sbcgame.extension.users_code.walk import Walk, parts_named

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# To compare so many variables and entries takes about a millisecond, which each question would pay.
# Code that reaches more counts as changed at every look: that costs the caches, and never an answer.
MOST_WATCHED = 20_000
# After a change, each question pays on average for walking so many of them again. Code that fills a large
# cache of its own changes with every question, and counts as changed in between the walks.
_WALKED_PER_QUESTION = 50
_MOST_SHARED = 256  # each keeps a user's code alive
_MOST_RESULTS = 64  # one may list thousands of games


class CodeSnapshot:
    """The state of all that some functions, classes, parts or values can reach."""

    def __init__(self, *things: object) -> None:
        self.size = MOST_WATCHED
        self.is_empty = False
        """Whether nothing can change, as with bundled code."""
        self._is_complete = False
        self._outdated = True
        # Any object may refuse to be looked at, as a closed buffer does. Its code then counts as changed.
        with suppress(Exception):
            self._take(Walk(things, most=MOST_WATCHED))

    def _take(self, walk: Walk) -> None:
        """Note the present state of all that the `walk` has found, if it is complete."""
        if not walk.complete:
            return
        self._walk = walk
        self._is_complete = True
        self._readers = [variable.read for variable in walk.variables]
        self._objects = self._current_objects()
        self._measures = self._current_measures()
        self._cache_calls = self._current_cache_calls()
        self.size = walk.size
        self.is_empty = not (
            walk.variables or walk.containers or walk.namespaces or walk.arrays or walk.others
        )
        self._outdated = False

    def unchanged(self) -> bool:
        """Once it is False it stays so: results may have been worked out while the state was different."""
        if not self._outdated:
            try:
                if not self._is_as_before():
                    self._outdated = True
            except Exception:
                self._outdated = True
        return not self._outdated

    def may_look_up(self, *attributes: str) -> bool:
        """Whether the code names one of these attributes, or is too large to tell."""
        return not self._is_complete or self._walk.looks_up(*attributes)

    def _is_as_before(self) -> bool:
        """Whether all that is watched is as it was noted: the same measures, and the very same objects."""
        if self._current_measures() != self._measures:
            return False
        objects = self._current_objects()
        if len(objects) != len(self._objects) or not all(map(is_, objects, self._objects)):
            return False
        # A `functools.cache` may grow. If it was cleared, it may have held values of an earlier state.
        return not self._cache_calls or all(map(int.__ge__, self._current_cache_calls(), self._cache_calls))

    def _current_objects(self) -> list[object]:
        """What must stay the very same objects. The loops run in C, as every question pays for them."""
        walk = self._walk
        objects = [*map(call, self._readers), *chain.from_iterable(walk.containers)]
        objects += gc.get_referents(*walk.others)
        for name in walk.part_names:
            objects += parts_named(name)
        return objects

    def _current_measures(self) -> list[object]:
        """What must stay equal."""
        walk = self._walk
        measures: list[object] = [*map(len, walk.containers), *map(_attribute_count, walk.namespaces)]
        for array in walk.arrays:
            measures.append(array.tobytes())
        return measures

    def _current_cache_calls(self) -> list[int]:
        return [function.cache_info().misses for function in self._walk.cached_functions]


def _attribute_count(namespace: Mapping[str, object]) -> int:
    """Without those that Python gives a class on first use."""
    return len(namespace) - ("__slotnames__" in namespace) - ("__annotations__" in namespace)


class _Shared:
    """The latest snapshot of one function or class."""

    def __init__(self, thing: object) -> None:
        self.thing = thing  # holding it keeps its id
        self.snapshot = CodeSnapshot(thing)
        self.questions_since_change = 0


_shared: dict[int, _Shared] = {}


def snapshot_of(thing: object) -> CodeSnapshot:
    """A snapshot of a function or a class as it is now, shared by all games. It may be outdated at once."""
    shared = _shared.get(id(thing))
    if shared is not None:
        if shared.snapshot.is_empty or shared.snapshot.unchanged():
            return shared.snapshot
        shared.questions_since_change += 1
        if shared.questions_since_change < shared.snapshot.size // _WALKED_PER_QUESTION:
            return shared.snapshot
    if len(_shared) >= _MOST_SHARED:
        _shared.clear()
    shared = _shared[id(thing)] = _Shared(thing)
    return shared.snapshot


def cached_per_model(
    work: Callable[Concatenate[Any, Arguments], Result],
) -> Callable[Concatenate[Any, Arguments], Result]:
    """Keep the latest results of a function of a model's class, for as long as that code is unchanged."""

    def under(snapshot: CodeSnapshot, model: Any, *given: Any, **named: Any) -> Result:
        return work(model, *given, **named)

    remembered: Callable[..., Result] = lru_cache(maxsize=_MOST_RESULTS)(under)

    @wraps(work)
    def cached(model: Any, /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        snapshot = snapshot_of(model)
        if snapshot.is_empty or snapshot.unchanged():
            return remembered(snapshot, model, *given, **named)
        return work(model, *given, **named)

    return cached
