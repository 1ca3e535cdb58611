"""Drawing from a hypothesis strategy, so that only the seed decides and nothing is left on disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeVar

from sbcgame.clock import tick

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")

_one_at_a_time = threading.RLock()  # what `_isolated` changes belongs to the whole process


class _Found(Exception):
    """Makes hypothesis shrink the example at hand."""


class _Stop(BaseException):
    """Passes through hypothesis, which would take an `Exception` for a failure to shrink."""


@contextmanager
def _isolated() -> Iterator[None]:
    """Keep hypothesis from depending on the process, or writing to the working folder, within the block.

    It mixes the literals of every imported local module into its draws, and has no setting against that.
    """
    from hypothesis import configuration

    with _one_at_a_time, ExitStack() as undo:
        home = configuration.storage_directory(intent_to_write=False)
        configuration.set_hypothesis_home_dir(undo.enter_context(TemporaryDirectory()))
        undo.callback(configuration.set_hypothesis_home_dir, str(getattr(home, "path", home)))
        with suppress(ImportError):  # versions that do not draw on literals lack these
            from hypothesis.internal.conjecture import providers
            from hypothesis.internal.conjecture.providers import CONSTANTS_CACHE, _get_local_constants
            from hypothesis.internal.constants_ast import Constants

            undo.callback(setattr, providers, "_get_local_constants", _get_local_constants)
            undo.callback(CONSTANTS_CACHE.cache.clear)
            vars(providers)["_get_local_constants"] = Constants
            CONSTANTS_CACHE.cache.clear()
        yield


def draw(
    strategy: "Callable[[], SearchStrategy[T]]",
    seed: int,
    count: int,
    wanted: Callable[[T], bool],
    shrink: bool = False,
) -> bool:
    """Show `wanted` up to `count` draws, and say whether it took one.

    That ends the drawing or, with `shrink`, starts a series of ever simpler draws.
    """
    import hypothesis

    errors: list[Exception] = []

    @contextmanager
    def passing_errors() -> Iterator[None]:
        """Carry an error past hypothesis, to be raised as it is at the end."""
        try:
            yield
        except Exception as error:
            errors.append(error)
            raise _Stop from None

    def visit(runner: object, drawn: T) -> None:
        with passing_errors():
            taken = wanted(drawn)
        if taken:
            raise _Found if shrink else _Stop

    # Hypothesis calls this before every draw, also before those that it then abandons.
    runner = SimpleNamespace(setup_example=passing_errors()(tick))

    settings = hypothesis.settings(
        max_examples=count,
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    with _isolated(), suppress(_Found, _Stop):
        try:
            hypothesis.seed(seed)(settings(hypothesis.given(strategy())(visit)))(runner)
        except hypothesis.errors.Unsatisfiable:
            pass
        except hypothesis.errors.Flaky:  # so it calls a draw that was stopped before its first number
            if not errors:
                raise
        if not errors:
            return False
    if errors:
        raise errors[0]
    return True
