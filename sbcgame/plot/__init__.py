"""Pictures of partitions, prices, implication graphs and runs. All but TikZ need the extra `plot`."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from sbcgame.errors import InputError, excerpt
from sbcgame.partition import PartitionLike
from sbcgame.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["draw", "require_target", "to_tikz"]


def require_target(path: str | os.PathLike[str]) -> None:
    """Raise `InputError` unless `path` has a picture's extension and what draws it is installed.

    >>> require_target("prices.jpg")
    Traceback (most recent call last):
    sbcgame.errors.InputError: cannot draw prices.jpg: the name must end in .png, .svg, .pdf or .tex
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a picture, not {excerpt(path)}")
    if _format(path) not in ("png", "svg", "pdf", "tex"):
        raise InputError(
            f"cannot draw {printable(os.fspath(path))}: the name must end in .png, .svg, .pdf or .tex"
        )
    if _format(path) != "tex":
        _require_matplotlib()


def draw(
    thing: object,
    partition: PartitionLike | None = None,
    *,
    path: str | os.PathLike[str] | None = None,
    axes: "Axes | None" = None,
) -> "Figure":
    """Draw a game or a result, and return the matplotlib figure.

    thing: a game, with its `partition`; or a result, such as a verdict, an analysis or a run.
    path: a .png, .svg or .pdf file, which gets the whole figure, or a .tex file, which gets `to_tikz`.
    axes: where to draw, if not on a new figure.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[5, 2, 4], volume=6)
    >>> draw(game, "0,1|2", path="bins.svg").axes[0].get_ylabel()
    'weight'
    """
    if path is not None:
        require_target(path)
    _require_matplotlib()

    from sbcgame.plot.figures import encoded, figure_of
    from sbcgame.plot.results import pictures_of
    from sbcgame.text.writing import write_atomically

    figure = figure_of(pictures_of(thing, partition), axes)
    if path is not None:
        kind = _format(path)
        write_atomically(path, to_tikz(thing, partition) if kind == "tex" else encoded(figure, kind))
    return figure


def to_tikz(thing: object, partition: PartitionLike | None = None) -> str:
    r"""What `draw` shows, as a `tikzpicture` that fits an article's page. It needs no matplotlib.

    >>> import sbcgame
    >>> game = sbcgame.new_game("additive", values=[[0, 3], [-1, 0]])
    >>> to_tikz(game, "0,1").count("->")
    2
    """
    from sbcgame.diagrams.tikz import tikz
    from sbcgame.plot.results import pictures_of

    # An experiment's panels are pictures of their own, so that lines and pages can break between them.
    return "\n".join(map(tikz, pictures_of(thing, partition)))


def _format(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix[1:].lower()


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib: install the extra plot, as in pip install ".[plot]"')
