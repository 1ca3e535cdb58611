"""Errors that know their line. The loader adds the file's name."""

from sbcgame.errors import InputError


class LineError(InputError):
    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
