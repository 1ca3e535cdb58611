"""What has been worked out about a game, a space or a family stays with that object, and goes with it.

A function whose first argument is the owner is decorated, and then runs once for each owner and each set of
further arguments. For a table that is filled bit by bit, decorate a function that returns the empty table.

A cached result must be the same whenever it is asked for. What a search has reached so far is not, so that is
kept as *progress*, which a question without a time limit neither sees nor leaves behind.
"""

from collections.abc import Callable, Hashable
from contextvars import ContextVar
from functools import wraps
from types import FunctionType
from typing import Any, Concatenate, ParamSpec, TypeAlias, TypeVar

__all__ = ["cached_per_game", "progress_per_game"]

Owner = TypeVar("Owner")
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

Cache: TypeAlias = dict[Hashable, Any]
"""Results by their function and its arguments. Only this module looks inside."""

_WRAPPING_MODULES = (__name__, "sbcgame.games.guard")
_KEY = "the cached results"  # no attribute can have this name, so it displaces none of a user's model
_own_progress: ContextVar[Cache | None] = ContextVar("the progress of one question", default=None)


def cached_per_owner(
    work: Callable[Concatenate[Owner, Arguments], Result],
) -> Callable[Concatenate[Owner, Arguments], Result]:
    """Keep each result of `work` with its first argument. The others must be hashable.

    An error is not kept. A game's results are not compared, copied or saved with it, and a question drops
    them if anything has changed that the code of the game, or of a concept asked about, reads.

    >>> import sbcgame
    >>> @cached_per_game
    ... def total_size(game):
    ...     print("adding")
    ...     return sum(game.sizes)
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> total_size(game), total_size(game)
    adding
    (5, 5)
    """

    @wraps(work)
    def cached(owner: Owner, /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        cache = cache_of(owner)
        key: Hashable = (cached, given)
        if named:
            key = (cached, given, frozenset(named.items()))
        if key not in cache:
            cache[key] = work(owner, *given, **named)
        result: Result = cache[key]
        return result

    return cached


# The name at a function says whose life its results share.
cached_per_game = cached_per_owner
cached_per_space = cached_per_owner
cached_per_family = cached_per_owner


def cache_of(owner: object) -> Cache:
    """The results that are kept with `owner`. The first call makes the empty cache."""
    try:
        cache: Cache = owner.__dict__[_KEY]
    except KeyError:
        cache = owner.__dict__[_KEY] = {}
    return cache


def use_cache(owner: object, cache: Cache) -> None:
    """Let `owner` keep its results in `cache`, which it may share with others."""
    owner.__dict__[_KEY] = cache


def drop_cache(owner: object) -> None:
    """Forget all results of `owner`. Work that is under way writes to the old cache, which nobody reads."""
    owner.__dict__.pop(_KEY, None)


def progress_per_game(
    start: Callable[Concatenate[Owner, Arguments], Result],
) -> Callable[Concatenate[Owner, Arguments], Result]:
    """As `cached_per_game`, for the state of a search: its best solution, its seeds, what it has learnt.

    Questions with a time limit share it, so each goes on where the last one stopped. A question without one
    gets a state of its own, so that its answer does not depend on earlier questions.

    >>> import sbcgame
    >>> @progress_per_game
    ... def tried(game):
    ...     return []
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> tried(game).append("first fit")
    >>> tried(game)
    ['first fit']
    """
    shared = cached_per_owner(start)

    @wraps(start)
    def progress(owner: Owner, /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        own = _own_progress.get()
        if own is None:
            return shared(owner, *given, **named)
        key = (progress, id(owner), given, frozenset(named.items()))
        if key not in own:
            own[key] = (start(owner, *given, **named), owner)  # holding the owner keeps its id in use
        state: Result = own[key][0]
        return state

    return progress


class FromScratch:
    """Within the block all progress starts afresh. Entered again, it goes on with what it has."""

    def __init__(self) -> None:
        self._progress: Cache = {}

    def __enter__(self) -> None:
        self._token = _own_progress.set(self._progress)

    def __exit__(self, *error: object) -> None:
        _own_progress.reset(self._token)


def is_caching(function: FunctionType) -> bool:
    """Whether one of this module's decorators has made it."""
    return function.__globals__.get("__name__") == __name__ and hasattr(function, "__wrapped__")


def without_wrapper(function: FunctionType) -> FunctionType:
    """The function under the core's own decorators, such as `cached_per_game`, which change no result."""
    while function.__globals__.get("__name__") in _WRAPPING_MODULES and hasattr(function, "__wrapped__"):
        if not isinstance(function.__wrapped__, FunctionType):
            break
        function = function.__wrapped__
    return function
