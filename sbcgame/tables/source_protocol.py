"""What the readers of rows need from a `Source`. They cannot import it, since it calls them."""

from collections.abc import Sequence
from typing import Protocol

from sbcgame.games.game import Game


class SourceLike(Protocol):
    data: bytes
    instance: int | str | None
    column: int | str | None
    decimal: str | None

    @property
    def model(self) -> type[Game]: ...
    @property
    def text(self) -> str: ...
    def choose(self, names: Sequence[str], noun: str = ...) -> int: ...
    def warn(self, doubt: str, line: int | None = ...) -> None: ...
