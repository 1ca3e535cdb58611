"""The variables of a function that is being followed."""

from collections.abc import Callable
from typing import TypeAlias

from sbcgame.symbolic.tracing.values import Guarded, Traced

Variables: TypeAlias = dict[str, Traced]
"""Never changed in place, so that a path can keep them while another goes on."""

UNBOUND = object()
"""The value of a variable on a path on which it has not been assigned."""


class Pending:
    """A variable's values on paths that have met. Most are never read again, so they are merged on demand."""

    def __init__(self, options: Guarded) -> None:
        self.options: Guarded | None = options
        self.value: Traced = None

    def get(self, merged: Callable[[Guarded], Traced]) -> Traced:
        """The value, which is worked out by `merged` on the first call."""
        waiting = [self]  # a long loop leaves a chain too long for recursion
        while waiting:
            options = waiting[-1].options or ()
            if earlier := [thing for _, thing in options if type(thing) is Pending and thing.options]:
                waiting += earlier
                continue
            done = waiting.pop()
            if options:
                done.value = merged(
                    [(g, thing.value if type(thing) is Pending else thing) for g, thing in options]
                )
                done.options = None
        return self.value


class Scope:
    """One call of a function, or one comprehension.

    `parent` is the scope whose variables it sees, and `caller` the one that has called it.
    """

    __slots__ = ("born", "caller", "file", "globals", "line", "outer", "parent", "variables")

    def __init__(
        self,
        variables: Variables,
        globals: Variables,
        file: str,
        born: int,
        parent: "Scope | None" = None,
        caller: "Scope | None" = None,
    ) -> None:
        self.variables = variables
        self.globals = globals
        self.file = file
        self.born = born
        self.parent = parent
        self.caller = caller
        self.line = 0
        self.outer: frozenset[str] = frozenset()  # declared nonlocal or global

    def places(self) -> list[tuple[str, int]]:
        """The file and the line at hand, then those of the callers."""
        found = []
        scope = self
        while scope.caller:
            found.append((scope.file, scope.line))
            scope = scope.caller
        return found
