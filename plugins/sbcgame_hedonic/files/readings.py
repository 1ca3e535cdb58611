"""What the formats of this plugin do alike."""

from collections.abc import Callable

from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Grid


def read_as(grid: Grid, read: Callable[[Grid], Parameters]) -> Parameters:
    """Read with the one layout that the user has named."""
    parameters = read(grid)
    grid.reading.accept()
    return parameters


def refuse_options(source: Source, layout: str, *options: str) -> None:
    """Refuse the `options` that a layout has no use for. To ignore them would pass off another game."""
    for option in options:
        if getattr(source, option) not in (None, False, "none"):
            raise source.error(f"--{option.replace('_', '-')} does not apply to {layout}")


def has_parameter(source: Source, name: str) -> bool:
    """Whether the model that the file is read for has this parameter."""
    return any(field.name == name for field in source.model.declared())
